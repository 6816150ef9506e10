"""Sums, spreads and the one CES nest, on vectors of expressions."""

from functools import cached_property

import casadi as ca
import numpy as np

from cge.engine.system import Labels, Vector

_MANY_MEMBERS = 300  # With fewer, a sum that is quick to evaluate is not worth its longer build.


def constant(values: np.ndarray) -> Vector:
    """A column of numbers, to stand in an expression."""
    return ca.DM(values.tolist()) if len(values) else ca.DM(0, 1)


def times(matrix: np.ndarray | Vector, vector: Vector) -> Vector:
    """A matrix, of numbers or of parameters, times a vector of expressions, skipping zero cells."""
    if isinstance(matrix, np.ndarray):
        columns, rows = np.nonzero(matrix.T)
        matrix = ca.DM(pattern(matrix.shape, rows, columns), matrix[rows, columns].astype(float).tolist())
    zeros = ca.MX.zeros(matrix.shape[0], 1)
    return ca.mac(matrix, vector, zeros) if matrix.nnz() else zeros


def pattern(shape: tuple[int, ...], rows: np.ndarray, columns: np.ndarray) -> ca.Sparsity:
    """Where a matrix has cells. They are given column by column."""
    return ca.Sparsity(*shape, np.searchsorted(columns, np.arange(shape[1] + 1)).tolist(), rows.tolist())


def table(cells: Vector, rows: Vector) -> Vector:
    """A variable with two dimensions as a matrix, with a row for each element of `rows`."""
    return ca.reshape(cells, rows.shape[0], -1)


def outer(column: Vector, row: Vector) -> Vector:
    """Each element of one vector times each of another."""
    return column @ row.T


def pick(vector: Vector, positions: np.ndarray) -> Vector:
    """The elements at these positions, which may repeat."""
    return vector[positions.tolist(), 0] if len(positions) else ca.MX(0, 1)


def relabelled(vector: Vector, labels: Labels, wanted: Labels) -> Vector:
    """For each wanted label, the sum of the elements whose label is a part of it, or of which it is a part."""
    have, want = ([{it} if isinstance(it, str) else set(it) for it in side] for side in (labels, wanted))
    agree = np.array([[old <= new or new <= old for old in have] for new in want], dtype=float)
    if not agree.any():
        raise ValueError("by(set, variable): the variable has none of that set's labels.")
    return times(agree, vector)


def total(vector: Vector) -> Vector:
    """The sum of all elements; zero if there are none."""
    return ca.sum1(vector) if vector.shape[0] else ca.MX.zeros(1)


def part(numerator: np.ndarray, denominator: np.ndarray | float) -> np.ndarray:
    """A base-year ratio, zero where there is nothing to divide by."""
    shape = np.broadcast(numerator, denominator).shape
    return np.divide(numerator, denominator, out=np.zeros(shape), where=np.not_equal(denominator, 0))


class Groups:
    """Members that each belong to one of `count` groups."""

    def __init__(self, group: np.ndarray, count: int) -> None:
        self.group = np.asarray(group, dtype=int)
        self.count = count
        self._one_each = len(self.group) == count and bool((self.group == np.arange(count)).all())

    def spread(self, by_group: Vector) -> Vector:
        """Each member's group's value."""
        return by_group if self._one_each else pick(by_group, self.group)

    def sum(self, by_member: Vector) -> Vector:
        """Each group's total."""
        if self._one_each:
            return by_member
        if len(self.group) < _MANY_MEMBERS:
            return times(self._membership, by_member)
        # The transpose of spreading. CasADi adds that in place, three times as fast as it multiplies by a matrix.
        by_group = ca.MX.sym("by_group", self.count)
        return ca.densify(ca.reverse([self.spread(by_group)], [by_group], [[ca.MX(by_member)]])[0][0])

    def demand(self, quantity: Vector, price: Vector, member_price: Vector, elasticity: Vector) -> Vector:
        """Each member's quantity in a CES nest at least cost or, for a negative elasticity, at most revenue."""
        return self.spread(quantity) * (self.spread(price) / member_price) ** self.spread(elasticity)

    def add_up(self, by_member: np.ndarray) -> np.ndarray:
        """Each group's total, of numbers."""
        return np.bincount(self.group, by_member, self.count)

    @cached_property
    def _membership(self) -> Vector:
        size = len(self.group)
        return ca.MX.ones(pattern((self.count, size), self.group, np.arange(size)))


class Nest(Groups):
    """CES aggregates in calibrated share form: prices and quantities are indices, 1 in the base year.

    A negative elasticity makes it a CET frontier.
    """

    def __init__(self, group: np.ndarray, count: int, base_value: np.ndarray) -> None:
        super().__init__(group, count)
        self.base_value = self.add_up(base_value)
        self.base_share = base_value / self.base_value[self.group]

    @cached_property
    def share(self) -> Vector:
        """The base year's shares, as they stand in an expression."""
        return constant(self.base_share)

    def price(self, member_price: Vector, elasticity: Vector) -> Vector:
        """Unit cost, or unit revenue, of each aggregate."""
        return ca.exp(self.log_price(ca.log(member_price), elasticity))

    def log_price(self, member_log_price: Vector, elasticity: Vector) -> Vector:
        """The same in logs, which is cheaper where one nest stands on another."""
        return log_power_mean(self, self.share, member_log_price, 1 - elasticity)

    def quantity(self, member_quantity: Vector, elasticity: Vector) -> Vector:
        """Each aggregate's quantity, for an elasticity above zero."""
        return ca.exp(log_power_mean(self, self.share, ca.log(member_quantity), 1 - 1 / elasticity))


def log_power_mean(groups: Groups, share: Vector, logs: Vector, exponent: Vector) -> Vector:
    """The log of each group's (sum of share * member ** exponent) ** (1 / exponent), from its members' logs."""
    # expm1 and log1p keep every digit near zero, so with a vanishing offset one formula is also exactly
    # Cobb-Douglas. Centring on the geometric mean keeps it accurate at any price level.
    exponent = exponent + 1e-100
    centre = groups.sum(share * logs)
    excess = groups.sum(share * ca.expm1(groups.spread(exponent) * (logs - groups.spread(centre))))
    return centre + ca.log1p(excess) / exponent
