"""Who gains from growth: growth-incidence curves and the rate of pro-poor growth."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from microsim.compiled import Floats
from microsim.design import products_by_psu
from microsim.indices import without_zeros
from microsim.influence import Estimate, Moves, worked_out
from microsim.ranks import Ranking
from microsim.sample import Sample, require_same_households
from surveys.errors import InputError


def growth_incidence(before: Sample, after: Sample, years: float = 1, bands: int = 20) -> pd.DataFrame:
    """Yearly growth of mean welfare in equal bands of the population: ranking, percentile, growth, se.

    The ranking "anonymous" sorts each sample afresh; "base" follows the persons of each band of `before`.
    The percentile is the band's middle. Growth is NaN in a band that has nothing.
    """
    require_span(before, after, years)
    if not 1 <= bands <= 1000:
        raise InputError(f"A growth-incidence curve has 1 to 1,000 bands, not {bands}.")
    later = Ranking(after).band_means(bands)
    first = Ranking(before)
    anonymous = [new / old for old, new in zip(first.band_means(bands), later, strict=True)]
    ratios = {"base": followed_bands(first, after, bands), "anonymous": anonymous}
    rows = []
    for ranking, curve in ratios.items():
        for band, ratio in enumerate(curve):
            growth = yearly(ratio.log(), years)
            rows.append((ranking, 100 * (band + 0.5) / bands, growth.value, before.design.se(growth)))
    return pd.DataFrame(rows, columns=["ranking", "percentile", "growth", "se"])


def followed_bands(first: Ranking, after: Sample, bands: int) -> Iterator[Estimate]:
    """Later over earlier welfare of the persons who began in each band."""
    before = first.sample
    design = before.design

    def totals(low: float, high: float) -> list[Estimate]:
        """Persons, and their earlier and later welfare."""
        rows, weight = first.between(low, high)

        def by_psu(welfare: Floats | None) -> Floats:
            values = None if welfare is None else welfare[rows]
            return products_by_psu(weight, values, design.psu[rows], design.stratum.size)

        return [design.summed(partial(by_psu, each)) for each in (None, before.welfare, after.welfare)]

    below: Moves = np.zeros(design.stratum.size)
    at_edge = np.zeros(2)
    for band in range(1, bands + 1):
        low, high = (band - 1) / bands, band / bands
        persons, *held = totals(low, high)
        # An edge is itself estimated. A sample with too many persons below it pushes out those
        # at the edge, whose welfare is taken from the nearest half band.
        under = worked_out(below)  # Or each band would make all the lower ones again.
        below = under + persons.moves
        pushed_in, pushed_out = under - low * before.persons.moves, below - high * before.persons.moves
        at_start, at_edge = at_edge, np.zeros(2)
        if band < bands:
            near, *theirs = (total.value for total in totals(high - 0.25 / bands, high + 0.25 / bands))
            at_edge = np.array(theirs) / near
        old, new = (
            Estimate(total.value, total.moves + start * pushed_in - end * pushed_out)
            for total, start, end in zip(held, at_start, at_edge, strict=True)
        )
        yield new / old


def pro_poor_growth(before: Sample, after: Sample, years: float = 1) -> pd.DataFrame:
    """Yearly growth of the poor and of the mean: measure, value, se.

    "poor" is Ravallion and Chen's rate: the mean growth of the quantiles below the first headcount. It
    takes logs, so rows with no welfare are left out of it. "excess" is "poor" less "mean".
    """
    require_span(before, after, years)
    mean = yearly((after.mean / before.mean).log(), years)
    old = without_zeros(in_lines(before))
    headcount = old.mean_of(lambda: old.poor)
    poor = mean.undefined()
    if headcount.value > 0 and ((after.weight > 0) & (after.welfare > 0)).any():
        share = min(headcount.value, 1.0)
        first, first_edge = _log_area(old, share)
        last, last_edge = _log_area(without_zeros(in_lines(after)), share)
        area = last - first
        area = Estimate(area.value, area.moves + math.log(last_edge / first_edge) * headcount.moves)
        poor = yearly(area / headcount, years)
    rates = {"poor": poor, "mean": mean, "excess": poor - mean}
    rows = [(name, rate.value, before.design.se(rate)) for name, rate in rates.items()]
    return pd.DataFrame(rows, columns=["measure", "value", "se"])


def _log_area(sample: Sample, share: float) -> tuple[Estimate, float]:
    """The integral of the log quantile function up to `share`, and the quantile there."""
    ranking = Ranking(sample)
    return ranking.held_by_poorest(share, logs=True), ranking.quantile(share)


def in_lines(sample: Sample) -> Sample:
    """Welfare as a multiple of each row's line, so that the poor rank first where lines differ."""
    if sample.line.min() == sample.line.max():
        return sample
    ones = np.broadcast_to(1.0, sample.line.shape)
    return Sample(sample.welfare / sample.line, sample.weight, ones, sample.design)


def yearly(log_change: Estimate, years: float) -> Estimate:
    return (log_change * (1 / years)).expm1()


def require_span(before: Sample, after: Sample, years: float) -> None:
    require_same_households(before, after)
    if not years > 0:
        raise InputError(f"Growth needs a span of years above zero, not {years}.")
