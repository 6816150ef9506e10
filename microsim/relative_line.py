"""A poverty line that is a share of the median, and so has a sampling error of its own."""

from dataclasses import replace

import numpy as np

from microsim.indices import density_at_line, without_zeros
from microsim.influence import Estimate
from microsim.ranks import Ranking
from microsim.sample import Sample
from surveys.errors import InputError


def with_relative_line(sample: Sample, share: float) -> Sample:
    """The sample with its line at this share of the median person's welfare.

    Subgroups keep the whole sample's line, and so do samples made by `changed`: the line is anchored.
    """
    median = Ranking(sample).quantile(0.5)
    if not (share > 0 and median > 0):
        raise InputError(
            f"A line at {share:.0%} of a median of {median:g} is not above zero. Give an amount."
        )
    rows, design = sample.welfare.size, sample.design
    line = np.full(rows, share * median)
    if replicates := design.replicates:
        medians = [Ranking(sample.replicate(each)).quantile(0.5) for each in range(len(replicates.factors))]
        replicates = replace(replicates, line_factors=np.array(medians) / median)
        return replace(sample, line=line, design=replace(design, replicates=replicates))
    # A PSU that adds to the share below the median lowers the median, by that over the density.
    density = density_at_line(replace(sample, line=np.full(rows, median)))
    below = sample.mean_of(sample.welfare <= median)
    return replace(sample, line=line, line_error=-below.influence / (density or np.inf))


def with_error_of_line(sample: Sample, rates: dict[str, Estimate]) -> dict[str, Estimate]:
    """FGT indices, `poor` and `watts`, with what each PSU does to them through the line (Deville 1999)."""
    if sample.line_error is None or not sample.weight.any():
        return rates
    density, positive = density_at_line(sample), without_zeros(sample)
    slopes = {
        "p0": density,
        "poor": density * sample.persons.value,
        "watts": positive.mean_of(positive.poor).value,
    }
    poor = sample.poor
    ratio, weight = sample.welfare[poor] / sample.line[poor], sample.weight[poor] / sample.persons.value
    for name in rates.keys() - slopes.keys():
        order = float(name.removeprefix("p"))
        slopes[name] = order * float(weight @ ((1 - ratio) ** (order - 1) * ratio))
    return {
        name: Estimate(rate.value, rate.moves + slopes[name] * sample.line_error)
        for name, rate in rates.items()
    }
