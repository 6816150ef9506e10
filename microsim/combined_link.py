"""Links through each household's own incomes, prices and jobs, alone or together."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.amounts import checked_amounts, mean_change
from microsim.attribution import POPULATION
from microsim.compiled import Floats
from microsim.group_paths import GroupPaths, Spending, positions
from microsim.indices import gaps_by_psu
from microsim.jobs import Moves, Workforce
from microsim.link import Link
from microsim.sample import Sample
from microsim.tiles import Changes, padded
from surveys.errors import InputError

Prices = Literal["first-order", "substitution"]
Keep = Literal["groups", "nation", "nothing"]


class CombinedLink(Link):
    """Welfare is multiplied by a factor for incomes and one for jobs, and divided by a price index.

    `incomes` has a column for each source of `Spending.incomes`. `prices` gives each household the index of
    its own `items`, in which the `home_grown` ones earn what they cost. `jobs` moves its members. Where one
    is left out, the household follows its group in that respect. Welfare is then scaled to `keep` the model's
    real spending per person, in each group or in the nation. `needs` is adult equivalents per member, if
    welfare is per adult equivalent.
    """

    def __init__(
        self,
        sample: Sample,
        groups: ArrayLike,
        items: pd.DataFrame | None = None,
        *,
        incomes: pd.DataFrame | None = None,
        prices: Prices | None = None,
        home_grown: Collection[str] = (),
        jobs: Workforce | None = None,
        keep: Keep = "groups",
        needs: Floats | None = None,
    ) -> None:
        super().__init__(sample, groups, items)
        _check_choices(items, incomes, prices, jobs, keep)
        self.sources = None if incomes is None else incomes.columns
        self.prices, self.jobs, self.keep = prices, jobs, keep
        self._incomes = checked_amounts(incomes, sample.welfare.size, signed=True)
        self._home_grown = positions(pd.Index(list(home_grown)), self.commodities, "home-grown item")
        self._spenders = sample.weight if needs is None else sample.weight * needs
        self._spent = np.bincount(self.group, self._spenders * sample.welfare)

    @property
    def names(self) -> list[str]:
        """The links that are on, in words."""
        prices = "own prices, with substitution" if self.prices == "substitution" else "own prices"
        chosen = {"incomes by source": self.sources is not None, "jobs": self.jobs, prices: self.prices}
        return [name for name, on in chosen.items() if on]

    def factors(self, spending: Spending, step: int) -> dict[str, Floats]:
        """What multiplies each household's welfare in one year (incomes, prices, any jobs), and each group's size.

        Incomes take in the scaling, which stands for taxes, saving and what the survey does not record.
        """
        paths = self.paths(spending)
        return self._factors(paths, self._changes(paths), step) | {POPULATION: paths.population[step]}

    def moves(self, spending: Spending, step: int) -> Moves:
        """Who works where in one year, under a link with jobs."""
        return self._moves(self.paths(spending), step)

    def _by_year(self, paths: GroupPaths) -> Callable[[int], Sample]:
        changes = self._changes(paths)
        return lambda step: self._grown(paths, step, _product(self._factors(paths, changes, step).values()))

    def _factors(self, paths: GroupPaths, changes: Changes, step: int) -> dict[str, Floats]:
        def mean(amounts: Floats, change: Floats) -> Floats:
            return mean_change(amounts, self.group, np.ascontiguousarray(change))

        index = (paths.outlay[step] / paths.real[step])[self.group]
        if self.prices:
            index = 1 + mean(self._items, changes.prices[:, step])
        if self.prices == "substitution":
            free, logs = mean(self._items, changes.free[:, 0]), mean(self._items, changes.log_prices[:, step])
            index += free * np.expm1(np.divide(logs, free, out=np.zeros(free.size), where=free > 0))
        if not index.min() > 0:
            raise InputError(
                'Prices move too far for the demand system of some households. Use "first-order".'
            )
        factors = {
            "incomes": np.maximum(1 + mean(self._incomes, changes.sources[:, step]), 0),
            "prices": 1 / index,
        }
        if self.jobs:
            factors["jobs"] = self._moves(paths, step).factor
        if self.keep != "nothing":
            spent = np.bincount(
                self.group, self._spenders * (self.sample.welfare * _product(factors.values()))
            )
            factors["incomes"] *= self._scale(spent, paths.real[step], paths.population[step])[self.group]
        return factors

    def _moves(self, paths: GroupPaths, step: int) -> Moves:
        assert self.jobs is not None
        growth = paths.job_growth(self.jobs.sectors, self.jobs.skills)[step]
        return self.jobs.move(growth, paths.population[step][self.group])

    def _changes(self, paths: GroupPaths) -> Changes:
        sources = paths.outlay[..., None] - 1 if self.sources is None else paths.income_growth(self.sources)
        by_item = [np.empty((0, len(self.groups), 0))] * 3
        if self.prices:
            fixed, logs, free = paths.price_changes(self.prices == "substitution")
            fixed[..., self._home_grown] = logs[..., self._home_grown] = free[..., self._home_grown] = 0
            by_item = [fixed, logs, free] if self.prices == "substitution" else [fixed, *by_item[1:]]
        return Changes(*map(padded, (sources, *by_item)))

    def _scale(self, spent: np.ndarray, real: Floats, population: Floats) -> Floats:
        """What brings each group's spending, at base weights, to the model's. Groups are the last axis."""
        wanted = self._spent * real
        if self.keep == "nation":
            wanted, spent = ((each * population).sum(axis=-1, keepdims=True) for each in (wanted, spent))
        if ((spent == 0) & (wanted > 0)).any():
            raise InputError(
                "The links leave a household group with nothing, so it cannot keep the model's spending. "
                "Merge small groups, or keep only the nation's."
            )
        return np.divide(wanted, spent, out=np.ones(spent.shape), where=spent > 0) * np.ones(real.shape)

    def _gaps(self, paths: GroupPaths, years: slice) -> Floats:
        if self.jobs:
            base, count = self.sample, len(self.groups)
            samples = map(self._by_year(paths), range(len(paths.real))[years])
            columns = base.weight, base.line, self.group, count
            gaps = [[gaps_by_psu(it.welfare, *columns, power) for power in range(3)] for it in samples]
            return np.array(gaps).transpose(0, 2, 1)
        whole = self._changes(paths)
        sources, prices, logs = (np.ascontiguousarray(part[:, years]) for part in whole[:3])
        changes = Changes(sources, prices, logs, whole.free)
        real = paths.real[years]
        scale = np.ones(real.shape) if self.prices else real / paths.outlay[years]
        if self.keep != "nothing":
            spent = self._sums(self._incomes, changes, scale.T.copy(), self._spenders)[..., 0]
            scale = scale * self._scale(spent, real, paths.population[years])
        return self._sums(self._incomes, changes, scale.T.copy())


def _product(factors: Iterable[Floats]) -> Floats:
    first, *others = factors
    for other in others:
        first = first * other
    return first


def _check_choices(
    items: pd.DataFrame | None, incomes: pd.DataFrame | None, prices: str | None, jobs: object, keep: str
) -> None:
    problems = []
    if prices not in (None, "first-order", "substitution"):
        problems.append(f'prices is "first-order" or "substitution", not "{prices}".')
    if keep not in ("groups", "nation", "nothing"):
        problems.append(f'keep is "groups", "nation" or "nothing", not "{keep}".')
    if prices and items is None:
        problems.append("Households' own prices need their spending by item. Add the items.")
    if jobs and incomes is None and keep == "nothing":
        problems.append(
            "Without incomes by source, a group's change already includes its jobs, which would count twice. "
            'Add the incomes, or keep the totals of "groups" or the "nation".'
        )
    if problems:
        raise InputError(*problems)
