"""Sampling error: strata and primary sampling units (PSUs)."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.compiled import ROW, Codes, Floats
from microsim.influence import ByPsu, Deferred, Estimate
from microsim.replicates import Replicates
from surveys.errors import InputError, listing
from surveys.kernels import kernel

FEW_PSUS = 2**15
"""Up to this many, or a sixteenth of the rows, influences are kept as arrays."""

Key = TypeVar("Key")
Values = Callable[[], np.ndarray]
"""Makes a value for each row, the same whenever it is called."""


@kernel
def between_psu_variance(
    influence: Floats, stratum: Codes, sampled: Floats, unsampled: Floats, all_sampled: float
) -> float:
    """The variance of a total. PSUs that were sampled but are not listed count as zeros."""
    centre = np.zeros(sampled.size)
    unlisted = sampled.copy()
    overall = 0.0
    for psu in range(influence.size):
        centre[stratum[psu]] += influence[psu]
        unlisted[stratum[psu]] -= 1
        overall += influence[psu]
    factor = unsampled.copy()
    variance = 0.0
    for each in range(sampled.size):
        if sampled[each] > 1:
            centre[each] /= sampled[each]
            factor[each] *= sampled[each] / (sampled[each] - 1)
            variance += factor[each] * unlisted[each] * centre[each] ** 2
        else:
            centre[each] = overall / all_sampled
    for psu in range(influence.size):
        variance += factor[stratum[psu]] * (influence[psu] - centre[stratum[psu]]) ** 2
    return variance


@kernel
def products_by_psu(weight: Floats, values: np.ndarray | None, psu: Codes, psus: int) -> Floats:
    sums = np.zeros(psus)
    for row in range(weight.size):
        sums[psu[row]] += weight[row] if values is None else weight[row] * values[row]
    return sums


@dataclass(frozen=True, eq=False)
class Design:
    """How the rows of a survey, or of a subgroup of it, were sampled."""

    psu: Codes
    """Of each row."""
    stratum: Codes
    """Of each PSU that has rows."""
    sampled: Floats
    """PSUs in each stratum, in the whole survey."""
    all_sampled: float
    unsampled: Floats
    """The share of each stratum's PSUs that were not drawn: 1 with no finite population correction."""
    notices: tuple[str, ...] = ()
    replicates: Replicates | None = None
    """With these, each row is its own PSU."""
    defers: bool = False
    """Whether PSUs are so many that an influence is better made again than kept."""

    @classmethod
    def from_labels(
        cls,
        rows: int,
        strata: ArrayLike | None = None,
        psu: ArrayLike | None = None,
        fpc: Floats | None = None,
    ) -> Design:
        """Without PSUs each row is its own. A PSU's label need be unique only within its stratum."""
        row_stratum: Codes
        row_stratum, names = np.zeros(rows, np.intp), pd.Index(["all"])
        if strata is not None:
            row_stratum, names = label_codes(strata, rows, "stratum")
        notices = []
        if psu is None:
            row_psu, stratum = np.arange(rows), row_stratum
        else:
            codes, labels = label_codes(psu, rows, "PSU")
            row_psu, pairs = pd.factorize(row_stratum * len(labels) + codes)
            stratum = pairs // len(labels)
            if len(pairs) > len(labels):
                notices.append(
                    "Some PSU labels occur in more than one stratum. They are taken as different PSUs."
                )
        sampled = np.bincount(stratum).astype(float)
        unsampled = np.ones(sampled.size) if fpc is None else _unsampled(fpc, row_stratum, sampled, names)
        if len(stratum) == 1:
            notices.append("The survey has one PSU, so it gives no standard errors.")
        elif (lonely := names[(sampled == 1) & (unsampled > 0)]).size:
            notices.append(
                f"Strata with one PSU: {listing(lonely)}. Each such PSU is measured from the mean of all "
                "PSUs, which tends to overstate standard errors. To avoid this, merge it with a like stratum."
            )
        places, count = (row_psu.astype(ROW), stratum.astype(ROW)), len(stratum)
        defers = count > max(FEW_PSUS, rows // 16)
        return cls(*places, sampled, float(count), unsampled, tuple(notices), defers=defers)

    def within(self, rows: Codes, every_psu: bool = False) -> Design:
        """A subgroup's design. It keeps the count of all PSUs, as its own size is a matter of chance.

        With `every_psu` it lists them all, for an estimate that rows outside the subgroup move too.
        """
        if every_psu:
            return replace(self, psu=self.psu[rows])
        psu, kept = pd.factorize(self.psu[rows])
        stratum, strata = pd.factorize(self.stratum[kept])
        replicates = self.replicates and self.replicates.within(rows)
        return Design(
            psu.astype(ROW),
            stratum.astype(ROW),
            self.sampled[strata],
            self.all_sampled,
            self.unsampled[strata],
            self.notices,
            replicates,
            self.defers and kept.size > FEW_PSUS,
        )

    @classmethod
    def unknown(cls, rows: int) -> Design:
        """No standard errors, for rows that were not sampled, such as points on a fitted distribution."""
        return cls(np.zeros(rows, ROW), np.zeros(1, ROW), np.ones(1), 1.0, np.ones(1))

    @cached_property
    def occupied(self) -> tuple[int, int]:
        """How many PSUs, and how many strata, have rows."""
        strata = self.stratum[np.bincount(self.psu, minlength=self.stratum.size) > 0]
        return strata.size, int(np.count_nonzero(np.bincount(strata)))

    @property
    def degrees_of_freedom(self) -> int:
        """PSUs with rows, less strata with rows; less one where every stratum has a single such PSU."""
        psus, strata = self.occupied
        return len(self.replicates.factors) - 1 if self.replicates else (psus - strata) or psus - 1

    def by_psu(self, amounts: Floats, times: Values | None = None) -> Floats:
        return products_by_psu(amounts, times and times(), self.psu, self.stratum.size)

    def summed(self, by_psu: ByPsu) -> Estimate:
        """The total of sums that can be made again, so nothing that they are made of may change."""
        sums = by_psu()
        return Estimate(float(sums.sum()), Deferred({by_psu: 1.0}) if self.defers else sums)

    def remade(self, make: Callable[[], Mapping[Key, Estimate]]) -> dict[Key, Estimate]:
        """What `make` gives. Where influences are deferred, not even the sample that it made is kept."""
        if not self.defers:
            return dict(make())

        def again(key: Key) -> Floats:
            return make()[key].influence

        return {key: Estimate(it.value, Deferred({partial(again, key): 1.0})) for key, it in make().items()}

    def total(self, amounts: Floats, times: Values | None = None) -> Estimate:
        """The sum of amounts that are already weighted, each `times` a value."""
        return self.summed(partial(self.by_psu, amounts, times))

    def se(self, estimate: Estimate) -> float:
        """The standard error, which is unknown (NaN) with fewer than two PSUs."""
        if self.occupied[0] < 2:
            return math.nan
        if self.replicates:  # To first order: `measure` and `compare` estimate each replicate afresh.
            return float(self.replicates.se(self.replicates.factors @ estimate.influence))
        counts = self.sampled, self.unsampled, self.all_sampled
        return math.sqrt(between_psu_variance(estimate.influence, self.stratum, *counts))

    def critical_value(self, level: float) -> float:
        """Standard errors either side of an estimate in an interval of this level (Student's t)."""
        from scipy.special import stdtrit

        return float(stdtrit(self.degrees_of_freedom, (1 + level) / 2))


def _unsampled(fpc: Floats, row_stratum: Codes, sampled: Floats, names: pd.Index) -> Floats:
    """As in Stata and R, values up to 1 are sampling fractions, and others the strata's numbers of PSUs."""
    given = np.empty(sampled.size)
    given[row_stratum] = fpc
    if (torn := np.unique(row_stratum[given[row_stratum] != fpc])).size:
        raise InputError(
            f"The finite population correction differs within stratum {listing(names[torn])}. "
            "Give each stratum one value: its number of PSUs, or the fraction of them that were drawn."
        )
    fraction = given if given.max() <= 1 else sampled / given
    if (over := names[fraction > 1]).size:
        raise InputError(
            f"Stratum {listing(over)} has more PSUs in the sample than its finite population correction. "
            "Give numbers of PSUs for all strata, or fractions for all."
        )
    return 1 - fraction


def label_codes(labels: ArrayLike, rows: int, what: str) -> tuple[Codes, pd.Index]:
    """Each row's place among the sorted labels, and those labels."""
    column = pd.Series(labels, copy=False)
    if len(column) != rows:
        raise InputError(f"There are {len(column):,} {what} labels for {rows:,} rows. Give one for each row.")
    codes, names = pd.factorize(column, sort=True)
    if (codes < 0).any():
        raise InputError(
            f"The {what} is missing at {listing(column.index[codes < 0])}. Fill it in, or remove those rows."
        )
    return codes, names
