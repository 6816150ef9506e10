"""A distribution of welfare, as a survey measures it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.compiled import ROW, Codes, Floats
from microsim.design import Design, Values, label_codes
from microsim.influence import Estimate
from microsim.replicates import Replicates
from surveys.errors import InputError, listing
from surveys.kernels import kernel

EVERYONE = "all"
BELOW = 1 - 1e-12
"""Poor means below this multiple of the line, since 6.60 / 3 is a hair under 2.20 in binary."""
_FOUR_BYTE_ROUNDING = 2.0**-23


@dataclass(frozen=True, eq=False)
class Sample:
    """Households' welfare, with their weights, poverty lines and sampling design."""

    welfare: Floats
    """Per person, or per adult equivalent."""
    weight: Floats
    """The persons that each row stands for."""
    line: Floats
    design: Design
    line_error: Floats | None = None
    """Each PSU's influence on the log of a line that is itself estimated from the sample."""

    @classmethod
    def from_columns(
        cls,
        welfare: ArrayLike,
        line: ArrayLike,
        *,
        weight: ArrayLike = 1.0,
        strata: ArrayLike | None = None,
        psu: ArrayLike | None = None,
        fpc: ArrayLike | None = None,
        replicates: ArrayLike | None = None,
        replication: str = "",
        negative: bool = False,
    ) -> Sample:
        """Check a survey's columns. `line` and `weight` are one number, or one for each row.

        `fpc` is each row's stratum's number of PSUs, or its sampling fraction. `replicates` is rows by
        replicate weights, in place of strata and PSUs, and `replication` their method: jackknife, brr,
        fay=RHO, bootstrap or sdr. `negative` lets welfare be below zero.
        """
        columns = checked_columns(welfare, weight, line, negative)
        rows = len(columns[0])
        if replicates is not None:
            if any(part is not None for part in (strata, psu, fpc)):
                raise InputError("Replicate weights stand for the strata, PSUs and fpc. Give them alone.")
            found = Replicates.of(columns[1], replicates, replication)
            return cls(*columns, replace(Design.from_labels(rows), replicates=found))
        if fpc is not None:
            problems: list[str] = []
            fpc = numbers(fpc, rows, "The finite population correction", problems, positive=True)
            if problems:
                raise InputError(*problems)
        return cls(*columns, Design.from_labels(rows, strata, psu, fpc))

    def changed(self, welfare: ArrayLike, weight: ArrayLike | None = None) -> Sample:
        """The same households in another year or scenario."""
        if np.shape(welfare) != self.welfare.shape:
            raise InputError(f"Give one welfare value for each of the {self.welfare.size:,} rows.")
        weight = self.weight if weight is None else weight
        welfare, weight, _ = checked_columns(welfare, weight, 1.0, bool(self.welfare.min() < 0))
        return replace(self, welfare=welfare, weight=weight)

    def times(self, factor: Floats | float) -> Sample:
        return replace(self, welfare=self.welfare * factor)

    def within(self, rows: Codes, design: Design | None = None, line: Floats | None = None) -> Sample:
        """A subgroup. `design` and `line` spare working out again those of the same rows."""
        design = design or self.design.within(rows, every_psu=self.line_error is not None)
        line = self.line[rows] if line is None else line
        part = Sample(self.welfare[rows], self.weight[rows], line, design, self.line_error)
        if "order" in vars(self) and 16 * rows.size > self.welfare.size:  # Quicker than sorting again.
            vars(part)["order"] = order_within(self.order, rows)
        return part

    def replicate(self, number: int) -> Sample:
        """The sample under one of its design's replicate weights."""
        replicates = self.design.replicates
        assert replicates is not None
        weight, line = self.weight * replicates.factors[number], self.line * replicates.line_factors[number]
        found = replace(self, weight=weight, line=line)
        vars(found)["order"] = self.order
        return found

    @cached_property
    def order(self) -> Codes:
        """The rows from poorest to richest."""
        return np.argsort(self.welfare).astype(ROW)

    @cached_property
    def persons(self) -> Estimate:
        return self.design.total(self.weight)

    @property
    def poor(self) -> np.ndarray:
        """Which rows are strictly below their line."""
        return self.welfare < self.line * BELOW

    @property
    def mean(self) -> Estimate:
        return self.mean_of(lambda: self.welfare)

    def mean_of(self, values: np.ndarray | Values) -> Estimate:
        """Given a function that makes the values, a design with many PSUs need keep no array."""
        if callable(values):
            return self.design.total(self.weight, values) / self.persons
        return Estimate.of_sums(self.design.by_psu(self.weight * np.asarray(values))) / self.persons


@kernel
def order_within(order: Codes, rows: Codes) -> Codes:
    place = np.full(order.size, -1, np.int32)
    for number in range(rows.size):
        place[rows[number]] = number
    found, count = np.empty(rows.size + 1, np.int32), 0
    for row in order:
        found[count] = place[row]
        count += place[row] >= 0
    return found[:count]


def onto_line(welfare: Floats, amounts: Floats, line: Floats | float) -> Floats:
    """Welfare, put on the line where only a four-byte float's rounding keeps it under, as with Stata's 2.10.

    `amounts` is the column that welfare came from. Whole cents were stored exactly, and are left alone.
    """
    line = np.broadcast_to(line, welfare.shape)
    near = np.flatnonzero((welfare < line) & (welfare >= line * (1 - _FOUR_BYTE_ROUNDING)))
    rounded = near[(amounts[near].round(2) != amounts[near]) | (line[near].round(2) != line[near])]
    welfare = welfare.copy()
    welfare[rounded] = line[rounded]
    return welfare


def subgroups(by: ArrayLike, rows: int) -> Iterator[tuple[str, Codes]]:
    """Each label of `by` in order, with its rows."""
    codes, names = label_codes(by, rows, "group")
    if EVERYONE in map(str, names):
        raise InputError(f'A group is called "{EVERYONE}", which is the name of the total. Rename it.')
    members = np.split(np.argsort(codes, kind="stable").astype(ROW), np.cumsum(np.bincount(codes))[:-1])
    return zip(map(str, names), members, strict=True)


def require_same_households(before: Sample, after: Sample) -> None:
    """Refuse to pair two samples that were not drawn together."""
    first, second = before.design, after.design
    if first is not second and not (
        np.array_equal(first.psu, second.psu) and np.array_equal(first.stratum, second.stratum)
    ):
        raise InputError(
            "The two samples must hold the same households in the same order. "
            "Make the second from the first with Sample.changed."
        )


def line_notices(sample: Sample) -> tuple[str, ...]:
    """Name a line that makes everyone, or no one, poor."""
    counted = sample.weight > 0
    poor, welfare = sample.poor[counted], sample.welfare[counted]
    if poor.all():
        finding = f"everyone poor: the highest welfare is {welfare.max():,.6g}"
    elif not poor.any():
        finding = f"no one poor: the lowest welfare is {welfare.min():,.6g}"
    elif not (poor & (welfare > 0)).any():
        finding = f"no one poor but those with nothing: the next lowest has {welfare[~poor].min():,.6g}"
    else:
        return ()
    return (
        f"The poverty line of {np.median(sample.line):,.6g} makes {finding}. Most likely the line and "
        "welfare differ in period (a month or a year) or in unit (a person or a household, the currency).",
    )


def checked_columns(
    welfare: ArrayLike, weight: ArrayLike, line: ArrayLike, negative: bool = False
) -> tuple[Floats, Floats, Floats]:
    """Welfare, weights and lines as arrays of one length, or an error that lists all their faults."""
    if np.ndim(welfare) != 1 or np.size(welfare) == 0:
        raise InputError("Welfare must be one column with at least one row.")
    rows = np.size(welfare)
    problems: list[str] = []
    columns = (
        numbers(welfare, rows, "Welfare", problems, signed=negative),
        numbers(weight, rows, "The weight", problems),
        numbers(line, rows, "The poverty line", problems, positive=True),
    )
    if not problems and not columns[1].any():
        problems.append("Every weight is zero. Give at least one row a positive weight.")
    if problems:
        raise InputError(*problems)
    return columns


def numbers(
    given: ArrayLike, rows: int, what: str, problems: list[str], positive: bool = False, signed: bool = False
) -> Floats:
    """One finite number for each row, none negative unless `signed`. Faults are added to `problems`."""
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        values = pd.to_numeric(pd.Series(given), errors="coerce").to_numpy(float, na_value=np.nan)
    if values.shape not in ((), (rows,)):
        problems.append(f"{what} has {values.size:,} values for {rows:,} rows. Give one for each row.")
        return values
    floor = np.finfo(float).min if signed else np.finfo(float).smallest_subnormal if positive else 0
    if not (values.min() >= floor and values.max() < np.inf):
        kind = "infinite" if signed else "not above zero" if positive else "negative"
        fault = f"is missing, not a number, or {kind}"
        if values.ndim:
            bad = np.flatnonzero(~np.isfinite(values) | (values < floor))
            places = given.index[bad] if isinstance(given, pd.Series) else bad
            problems.append(f"{what} {fault} at {listing(places)}. Correct or remove those rows.")
        else:
            problems.append(f"{what} {fault}: {given!r}. Correct it.")
    # Kernels are compiled for writable arrays, and would be compiled again for pandas' read-only views.
    return np.require(values, requirements=["C", "W"]) if values.ndim else np.full(rows, values)
