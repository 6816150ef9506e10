"""Indices of poverty and inequality, each with its influence by PSU."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from microsim.compiled import Codes, Floats
from microsim.gini import gini
from microsim.influence import Estimate
from microsim.sample import BELOW, Sample
from surveys.kernels import kernel


@kernel
def gaps_by_psu(welfare: Floats, weight: Floats, line: Floats, psu: Codes, psus: int, power: int) -> Floats:
    """Weighted sums over the poor of their gap to the power 0, 1 or 2."""
    sums = np.zeros(psus)
    for row in range(welfare.size):
        poor = weight[row] * (welfare[row] < line[row] * BELOW)
        if power:
            gap = (line[row] - welfare[row]) / line[row]
            poor = poor * gap if power == 1 else poor * gap * gap
        sums[psu[row]] += poor
    return sums


def poverty(sample: Sample) -> dict[str, Estimate]:
    """P0, P1, P2 and the number of poor."""
    design = sample.design
    columns = sample.welfare, sample.weight, sample.line, design.psu, design.stratum.size
    totals = [design.summed(partial(gaps_by_psu, *columns, power)) for power in range(3)]
    return {f"p{order}": total / sample.persons for order, total in enumerate(totals)} | {"poor": totals[0]}


@kernel
def _deprivation(welfare: Floats, line: Floats, order: float) -> Floats:
    gaps = np.zeros(welfare.size)
    for row in range(welfare.size):
        if welfare[row] < line[row] * BELOW:
            gap = (line[row] - welfare[row]) / line[row]
            gaps[row] = 1.0 if order == 0 else gap if order == 1 else gap * gap if order == 2 else gap**order
    return gaps


def deprivation(sample: Sample, order: float) -> Floats:
    """Each row's relative gap to the line, to a power; zero at or above the line."""
    return _deprivation(sample.welfare, sample.line, float(order))


def fgt(sample: Sample, order: float) -> Estimate:
    """The Foster-Greer-Thorbecke index of any order."""
    return sample.mean_of(partial(deprivation, sample, order))


def density_at_line(sample: Sample) -> float:
    """Of log welfare, by a normal kernel with Silverman's bandwidth. Only standard errors use it."""
    positive = (sample.welfare > 0) & (sample.weight > 0)
    if not positive.any():
        return 0.0
    weight = sample.weight * positive
    logs = _logs(np.divide(sample.welfare, sample.line, out=np.ones(positive.size), where=positive))
    middle, persons = weight @ logs / weight.sum(), weight.sum()
    spread = math.sqrt(weight @ (logs - middle) ** 2 / persons)
    if spread == 0:
        return 0.0
    width = 0.9 * spread * np.count_nonzero(positive) ** -0.2
    logs *= logs / (-2 * width**2)
    return float(weight @ np.exp(logs, out=logs) / (width * math.sqrt(2 * math.pi) * sample.persons.value))


def without_zeros(sample: Sample) -> Sample:
    """For measures that take logs: rows with no welfare leave the numerator and the denominator."""
    positive = sample.welfare > 0
    if positive.all():
        return sample
    welfare = np.where(positive, sample.welfare, sample.line)
    return replace(sample, welfare=welfare, weight=sample.weight * positive)


def log_indices(sample: Sample) -> dict[str, Estimate]:
    """Watts' index, Theil's T and Theil's L (the mean log deviation), on positive welfare."""
    sample = without_zeros(sample)
    welfare, line = sample.welfare, sample.line
    mean = sample.mean
    return {
        "watts": sample.mean_of(lambda: _logs(np.maximum(line / welfare, 1))),
        "theil_t": sample.mean_of(lambda: np.log(welfare) * welfare) / mean - mean.log(),
        "theil_l": mean.log() - sample.mean_of(lambda: np.log(welfare)),
    }


def _logs(values: Floats) -> Floats:
    return np.log(values, out=values)


def poverty_and_gini(sample: Sample) -> dict[str, Estimate]:
    return poverty(sample) | {"gini": gini(sample)}
