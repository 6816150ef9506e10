"""A system compiled under one closure, for every year, scenario and draw."""

import weakref
from collections.abc import Iterable

import numpy as np
from scipy import sparse

from cge.engine import diagnosis
from cge.engine.closure import fixed_by
from cge.engine.derivatives import Derivatives
from cge.engine.first_jacobian import FirstJacobian
from cge.engine.inverse import Inverse, factorise
from cge.engine.newton import Work, newton
from cge.engine.system import System
from surveys.errors import InputError, ThukelaError

_SMALLEST_STRIDE = 2**-9


class NoEquilibriumError(ThukelaError):
    """The equations have no solution that could be found. A result that did not converge is never a value."""

    exit_status = 3


class Solver:
    """Solves a system for the variables that a list of swaps leaves free.

    Everything that is fixed, elasticities included, is read from the state that `solve` is given. `like` is the
    same closure's solver of the system that this one was recalibrated from.
    """

    def __init__(self, system: System, swaps: Iterable[str] = (), like: "Solver | None" = None) -> None:
        self.system = system
        self.swaps = tuple(swaps)
        self.fixed: np.ndarray = like.fixed if like else fixed_by(system, self.swaps)
        defined = system.flags("role") == "defined"
        self.free = np.flatnonzero(~self.fixed & ~defined)
        self._targets = np.flatnonzero(self.fixed & defined)
        equations = system.size + np.arange(sum(equation.size for equation in system.equations))
        self._rows = np.concatenate([equations, self._targets])
        if len(self._rows) != len(self.free):
            raise InputError(
                f"The model has {len(self._rows)} equations for {len(self.free)} unknowns. Give each new "
                "unknown an equation, and drop one for each unknown that a block gives a formula or a value."
            )
        self._derivatives: Derivatives = like._derivatives if like else Derivatives(system, self.fixed)
        solver = weakref.proxy(self)  # With no cycle, a draw's Jacobians are freed when it ends.
        self._first = FirstJacobian(
            system, lambda state: solver.jacobian(solver.unknowns(state), state), not like
        )
        logs, scale = system.flags("positive") & (system.base > 0), system.flags("scale")
        self._logs, self._ratios = logs[self.free], logs[self._targets]
        self._units = np.where(self._logs, system.base[self.free], scale[self.free])
        self._levels = np.flatnonzero(~self._logs)
        self._target_scale = scale[self._targets]
        self._state = self._evaluated = system.base
        self._wanted, self._sizes = np.zeros(len(self.free)), np.ones(len(self.free))

    def work(self, base: np.ndarray | None = None) -> Work:
        """A fresh start from the base year's Jacobian, so that no result depends on what was solved before.

        `base` is the base year with other elasticities. A closure that leaves the system singular is refused.
        """
        factorised = (None if base is None else self._first.under(base)) or self._first.own
        if factorised is None:
            raise InputError(diagnosis.singular(self._first.matrix, *self.names(), self.swaps))
        return Work(Inverse(factorised, len(self.free)))

    def solve(
        self,
        given: np.ndarray,
        start: np.ndarray | None = None,
        work: Work | None = None,
        *,
        guess: np.ndarray | None = None,
    ) -> np.ndarray:
        """The equilibrium state whose fixed elements are those of `given`.

        `start` is a nearby equilibrium (by default the base year), from which a shock that fails at once is
        taken in steps. `guess` is a better first try, in the units of `unknowns`.
        """
        start = self.system.base if start is None else start
        work = self.work() if work is None else work
        with np.errstate(all="ignore"):
            _, error = self._newton(self.unknowns(start) if guess is None else guess, given, work)
            if not error < work.tolerance:
                error = self._in_steps(start, given, work)
        work.residual = max(work.residual, error)
        return self._evaluated[: self.system.size].copy()  # The point that was tried last is the solution.

    def unknowns(self, states: np.ndarray) -> np.ndarray:
        """The free variables as Newton sees them: logs of their ratios to the base where they are positive."""
        x = states[..., self.free] / self._units
        return np.log(x, out=x, where=self._logs)

    def residual(self, x: np.ndarray, given: np.ndarray) -> np.ndarray:
        """The system's equations, then one for each defined variable that is fixed."""
        self._load(given)
        return self._residual(x)

    def jacobian(self, x: np.ndarray, given: np.ndarray) -> np.ndarray | sparse.csc_array:
        """Exact derivatives of the residuals by the unknowns: sparse if the system is large."""
        self._load(given)
        return self._jacobian(x)

    def orientation(self, state: np.ndarray) -> float:
        """The sign of the Jacobian's determinant. Between equilibria of opposite signs lies a singular point."""
        jacobian = self.jacobian(self.unknowns(state), state)
        return float(
            np.linalg.slogdet(jacobian if isinstance(jacobian, np.ndarray) else jacobian.toarray())[0]
        )

    def names(self) -> tuple[list[str], list[str]]:
        """Those of the unknowns, and those of the residuals."""
        system = self.system
        equations = [it.element(position) for it in system.equations for position in range(it.size)]
        targets = [f"fixed {system.element(place)}" for place in self._targets]
        return [system.element(place) for place in self.free], equations + targets

    def _load(self, given: np.ndarray) -> None:
        # A positive target is met as a ratio; any other is measured against its variable's usual size.
        self._state, wanted = self.system.load(given), given[self._targets]
        first = len(self.free) - len(wanted)
        self._wanted[first:], self._sizes[first:] = wanted, np.where(self._ratios, wanted, self._target_scale)

    def _move_to(self, x: np.ndarray) -> np.ndarray:
        levels = np.exp(x)
        levels[self._levels] = x[self._levels]
        levels *= self._units
        self._state[self.free] = levels
        return levels

    def _residual(self, x: np.ndarray) -> np.ndarray:
        self._move_to(x)
        self._evaluated = self.system.evaluate()
        return (self._evaluated[self._rows] - self._wanted) / self._sizes

    def _jacobian(self, x: np.ndarray) -> np.ndarray | sparse.csc_array:
        return self._derivatives.jacobian(np.where(self._logs, self._move_to(x), self._units), self._sizes)

    def _newton(self, x: np.ndarray, given: np.ndarray, work: Work) -> tuple[np.ndarray, float]:
        self._load(given)
        return newton(self._residual, self._jacobian, x, work)

    def _in_steps(self, start: np.ndarray, given: np.ndarray, work: Work) -> float:
        x, done, stride = self.unknowns(start), 0.0, 0.5
        slope = np.zeros_like(x)
        while done < 1:
            reach = min(1.0, done + stride)
            work.inverse = None
            partial = given if reach == 1 else start + reach * (given - start)
            trial, error = self._newton(x + slope * (reach - done), partial, work)
            if error < work.tolerance:
                slope = (trial - x) / (reach - done)
                x, done, stride = trial, reach, stride * 1.5
            elif (stride := (reach - done) / 3) < _SMALLEST_STRIDE:
                raise NoEquilibriumError(self._failure(x, start, given, done))
        return error

    def _failure(self, x: np.ndarray, start: np.ndarray, given: np.ndarray, done: float) -> str:
        """Explains a solve that got as far as `x`, a part `done` of the way from `start` to `given`."""
        unknowns, equations = self.names()
        part = min(done, 0.99)  # So that none is rounded to the whole.
        reached, nudge = start + done * (given - start), 1e-6
        if factorised := factorise(self.jacobian(x, reached)):
            # What moves fastest here, in logs, and would be gone within a few more steps has run out.
            slope = -factorised(self.residual(x, reached + nudge * (given - start))) / nudge
            fastest = int(np.abs(slope).argmax())
            limit = self.system.limits.get(unknowns[fastest].partition("[")[0])
            if limit and slope[fastest] * 10 * _SMALLEST_STRIDE < -1:
                return f"No equilibrium was found beyond {part:.0%} of the change. {limit}"
        moved = x - self.unknowns(start)
        return diagnosis.failure(self.residual(x, given), moved, unknowns, equations, part)
