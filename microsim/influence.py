"""Estimates that carry their influence: how much each primary sampling unit (PSU) moves them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from microsim.compiled import Floats
from surveys.kernels import kernel

ByPsu = Callable[[], Floats]


@dataclass(frozen=True, eq=False)
class Deferred:
    """An influence kept as a weighted sum of arrays that can be made again. It adds and scales as an array does.

    In a census every household is a PSU, and a table's hundred influences would outweigh the census itself.
    """

    terms: Mapping[ByPsu, float]
    __array_ufunc__ = None
    """Makes numpy leave its side of an operation to us."""

    def __add__(self, other: Moves) -> Deferred:
        terms = dict(self.terms)
        for make, factor in (other.terms if isinstance(other, Deferred) else {lambda: other: 1.0}).items():
            terms[make] = terms.get(make, 0.0) + factor
        return Deferred(terms)

    def __mul__(self, factor: float) -> Deferred:
        return Deferred({make: own * factor for make, own in self.terms.items()})

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Moves) -> Deferred:
        return -(-self + other)

    def __rsub__(self, other: Floats) -> Deferred:
        return -self + other

    def __neg__(self) -> Deferred:
        return self * -1.0

    def __truediv__(self, divisor: float) -> Deferred:
        return self * (1 / divisor)


Moves = Floats | Deferred


def worked_out(moves: Moves) -> Floats:
    """Two arrays are held at a time, however many terms there are."""
    if not isinstance(moves, Deferred):
        return moves
    (make, factor), *others = moves.terms.items()
    total = make() * factor
    for make, factor in others:
        _add_times(total, make(), factor)
    return total


@kernel
def _add_times(total: Floats, part: Floats, factor: float) -> None:
    for psu in range(total.size):
        total[psu] += factor * part[psu]


@dataclass(frozen=True, eq=False)
class Estimate:
    """A statistic, and how much each PSU moves it.

    Arithmetic applies the chain rule to the influence. So a ratio, or the difference between two
    scenarios on the same households, has the right standard error with no formula of its own.
    """

    value: float
    moves: Moves

    @classmethod
    def of_sums(cls, by_psu: Floats) -> Estimate:
        return cls(float(by_psu.sum()), by_psu)

    @property
    def influence(self) -> Floats:
        return worked_out(self.moves)

    def __add__(self, other: Estimate) -> Estimate:
        return Estimate(self.value + other.value, self.moves + other.moves)

    def __sub__(self, other: Estimate) -> Estimate:
        return Estimate(self.value - other.value, self.moves - other.moves)

    def __mul__(self, factor: float) -> Estimate:
        return Estimate(self.value * factor, self.moves * factor)

    def __truediv__(self, other: Estimate) -> Estimate:
        if other.value == 0:
            return self.undefined()
        ratio = self.value / other.value
        return Estimate(ratio, (self.moves - ratio * other.moves) / other.value)

    def log(self) -> Estimate:
        if not self.value > 0:
            return self.undefined()
        return Estimate(math.log(self.value), self.moves / self.value)

    def expm1(self) -> Estimate:
        return Estimate(math.expm1(self.value), self.moves * math.exp(self.value))

    def undefined(self) -> Estimate:
        return self * np.nan
