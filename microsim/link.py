"""The group link: each survey household follows its model household, commodity by commodity."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.amounts import checked_amounts, mean_change
from microsim.compiled import ROW, Floats, share_out
from microsim.design import label_codes
from microsim.group_paths import GroupPaths, Spending
from microsim.sample import Sample
from microsim.tiles import Changes, Tiles, lay_out, padded, sum_tiles


class Link:
    """Passes a model's results down to a survey.

    `groups` names each row's model household. `items` is the rows' spending by commodity, in any unit:
    only each row's shares are used. Without it, the budget shares of the row's group stand in.
    """

    def __init__(self, sample: Sample, groups: ArrayLike, items: pd.DataFrame | None = None) -> None:
        size = sample.welfare.size
        self.sample = sample
        group, self.groups = label_codes(groups, size, "household group")
        self.group = group.astype(ROW)
        self.commodities = pd.Index([]) if items is None else items.columns
        self.persons = np.bincount(self.group, sample.weight)
        self._items = checked_amounts(items, size)

    def samples(self, spending: Spending, net_health: bool = False) -> list[Sample]:
        """The survey in each year; with `net_health`, less the health spending that the epidemic causes."""
        samples = self.stream(spending)
        return list(map(self.net_of, samples, self.health_share(spending)) if net_health else samples)

    def net_of(self, sample: Sample, share: Floats) -> Sample:
        """One year's survey, less a share of each group's spending."""
        return replace(sample, welfare=sample.welfare * (1 - share)[self.group])

    def sample_in(self, spending: Spending, step: int) -> Sample:
        """The survey in one year, counted from 0 for the base year, or back from -1 for the last."""
        return self.by_year(spending)(step)

    def stream(self, spending: Spending) -> Iterator[Sample]:
        """The survey a year at a time, so that only one need be held."""
        return map(self.by_year(spending), range(len(spending.years)))

    def by_year(self, spending: Spending) -> Callable[[int], Sample]:
        """`sample_in` for one scenario, whose changes are worked out once."""
        return self._by_year(self.paths(spending))

    def poverty(self, spending: Spending) -> pd.DataFrame:
        """P0, P1, P2 and the number of poor in each year, without standard errors and in one pass."""
        persons, gaps = self.gaps_by_group(spending)
        rates = gaps.sum(axis=1) / persons.sum(axis=1, keepdims=True)
        table = pd.DataFrame(rates, pd.Index(spending.years, name="year"), ["p0", "p1", "p2"])
        return table.assign(poor=gaps[..., 0].sum(axis=1))

    def gaps_by_group(self, spending: Spending, years: slice = slice(None)) -> tuple[Floats, Floats]:
        """Persons, years by groups; and their summed poverty gaps, years by groups by powers 0-2."""
        paths = self.paths(spending)
        factor = paths.population[years]
        return self.persons * factor, self._gaps(paths, years) * factor[..., None]

    def rates(self, spending: Spending, inside: Floats, years: slice = slice(None)) -> Floats:
        """P0, P1 and P2 of sets of groups: years by sets by powers. `inside` is sets by groups, 1 or 0."""
        persons, gaps = self.gaps_by_group(spending, years)
        return (inside @ gaps) / (inside @ persons[..., None])

    def standing(self) -> Floats:
        """For each row, the log of its group's mean welfare in the survey."""
        spent = np.bincount(self.group, self.sample.weight * self.sample.welfare)
        return np.log(spent / self.persons)[self.group]

    def health_share(self, spending: Spending) -> Floats:
        """Years by groups."""
        return self.paths(spending).health_share()

    def paths(self, spending: Spending) -> GroupPaths:
        """The scenario as changes since the base year, in this survey's order of groups and items."""
        return GroupPaths(spending, *self._labels)

    def _by_year(self, paths: GroupPaths) -> Callable[[int], Sample]:
        growth, moved = paths.item_growth(), partial(mean_change, self._items, self.group)
        return lambda step: self._grown(paths, step, np.maximum(1 + moved(growth[step]), 0))

    def _grown(self, paths: GroupPaths, step: int, factor: Floats) -> Sample:
        weight = self.sample.weight * paths.population[step][self.group]
        return replace(self.sample, welfare=self.sample.welfare * factor, weight=weight)

    def _gaps(self, paths: GroupPaths, years: slice) -> Floats:
        """At the base year's weights."""
        growth, nothing = padded(paths.item_growth()[years]), np.empty((0, 0, 0))
        return self._sums(self._items, Changes(growth, nothing, nothing, nothing), np.ones(growth.shape[:2]))

    def _sums(self, sources: Floats, changes: Changes, scale: Floats, weight: Floats | None = None) -> Floats:
        """Years by groups by powers of the poverty gap; or, with another `weight`, by the sum of welfare."""
        tiles, sample = self._tiles, self.sample
        sums = np.empty((len(tiles.group), scale.shape[1], 3 if weight is None else 1))
        columns = sample.welfare, sample.weight if weight is None else weight, sample.line
        steps = sample.welfare.size * scale.shape[1] * changes.sources.shape[2] // 16
        share_out(sum_tiles, len(sums), steps, tiles, columns, sources, self._items, changes, scale, sums)
        order = np.argsort(tiles.group, kind="stable")
        first_tiles = np.searchsorted(tiles.group[order], np.arange(len(self.groups)))
        return np.add.reduceat(sums[order], first_tiles).transpose(1, 0, 2)

    @cached_property
    def _labels(self) -> tuple[pd.Index, pd.Index]:
        """As plain objects, which every draw looks up several times as fast."""
        return self.groups.astype(object), self.commodities.astype(object)

    @cached_property
    def _tiles(self) -> Tiles:
        return lay_out(self.group)
