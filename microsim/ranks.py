"""Statistics of ranks: quantiles, the Lorenz curve and shares of welfare."""

import math
from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np

from microsim.compiled import Codes, Floats
from microsim.influence import Estimate
from microsim.sample import Sample
from surveys.kernels import kernel

# A cumulative share that reaches p but for rounding counts as reaching it, whatever the weights' scale.
ROUNDING = 1e-12


@kernel
def shortfall_by_psu(values: Floats, edge: float, weight: Floats, psu: Codes, psus: int) -> Floats:
    sums = np.zeros(psus)
    for row in range(values.size):
        sums[psu[row]] += weight[row] * max(edge - values[row], 0.0)
    return sums


class Ranking:
    """A sample in order of welfare."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.reached = sample.weight[sample.order]
        np.cumsum(self.reached, out=self.reached)
        self.reached /= self.reached[-1]

    def quantile(self, share: float) -> float:
        """The smallest welfare whose cumulative share of persons reaches `share`."""
        place = self.reached.searchsorted(max(share * (1 - ROUNDING), math.ulp(0)))
        return float(self.sample.welfare[self.sample.order[place]])

    def quantile_interval(self, below: float, margin: float) -> tuple[float, float]:
        """Woodruff's interval: that of the share at or below a quantile, read off the distribution."""
        low, high = (
            self.quantile(end) if 0 <= end <= 1 else math.nan for end in (below - margin, below + margin)
        )
        return low, high

    def bands(self, count: int) -> Codes:
        """Each row's place, from 0, among `count` equal parts of the population."""
        return np.searchsorted([self.quantile(band / count) for band in range(1, count)], self.sample.welfare)

    def between(self, low: float, high: float) -> tuple[Codes, Floats]:
        """The rows between two shares of persons, and the weight of each that is. Rows tied at an edge share alike."""
        (start, inner_start, outside), (inner_end, end, inside) = self._edge(low), self._edge(high)
        part = np.zeros(end - start)
        part[: inner_end - start], part[inner_end - start :] = 1, inside
        part[: inner_start - start] -= outside
        rows = self.sample.order[start:end]
        return rows, part * self.sample.weight[rows]

    def _edge(self, share: float) -> tuple[int, int, float]:
        """Where the rows tied at a quantile start and end, and the part of them that is below `share`."""
        edge, welfare = self.quantile(share), self.sample.welfare.__getitem__
        first, last = (find(self.sample.order, edge, key=welfare) for find in (bisect_left, bisect_right))
        before = self.reached[first - 1] if first else 0.0
        return first, last, (share - before) / (self.reached[last - 1] - before)

    def held_by_poorest(self, share: float, logs: bool = False) -> Estimate:
        """The generalised Lorenz curve: the integral of the quantile function, or of its log, to `share`.

        It equals q p - mean(max(q - y, 0)), whose slope in q is zero at the quantile. So the
        quantile's own sampling error drops out, and no density has to be estimated.
        """
        sample, design, edge = self.sample, self.sample.design, self.quantile(share)
        welfare, weight, edge = sample.welfare, sample.weight, math.log(edge) if logs else edge

        def shortfall() -> Floats:
            values = np.log(welfare) if logs else welfare
            return shortfall_by_psu(values, edge, weight, design.psu, design.stratum.size)

        mean = design.summed(shortfall) / sample.persons
        return Estimate(edge * share - mean.value, -mean.moves)

    def band_means(self, bands: int) -> list[Estimate]:
        """Mean welfare in each of `bands` equal parts of the population, poorest first."""
        held = [self.held_by_poorest(band / bands) for band in range(bands + 1)]
        return [(upper - lower) * bands for lower, upper in pairwise(held)]
