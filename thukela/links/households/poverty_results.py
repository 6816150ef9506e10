"""Poverty and inequality in every scenario, year and region, and why they change."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from microsim import change, incidence
from microsim.attribution import winners_and_losers
from microsim.combined_link import CombinedLink
from microsim.group_paths import Spending
from microsim.indices import poverty
from microsim.measures import measure
from microsim.sample import EVERYONE, Sample
from thukela.links.households.link_tables import link_tables
from thukela.links.households.linked_survey import PovertyInputs, prepare
from thukela.links.households.yearly_poverty import Row, every_year

__all__ = ["PovertyInputs", "StageResults", "last_year_poverty", "poverty_results", "prepare"]

ROW_COLUMNS = ["scenario", "year", "region", "indicator", "group", "value", "se"]
DIFFERENCE_COLUMNS = ["scenario", "against", "year", "region", "indicator", "value", "se"]
# In the column `against`: the comparison is with the base year, not with another scenario.
BASE_YEAR = "base year"
# The columns that tell a table's pieces apart, where these are not just the scenario and the region.
_KEYS = {
    "poverty_measures": ["region", "year"],
    **{
        title: ["region", "against"]
        for title in ("poverty_by_line", "growth_redistribution", "within_between", "poverty_movers")
    },
    **{title: ["against"] for title in ("poverty_split", "winners_and_losers", "jobs_moved")},
}

Piece = tuple[str, tuple[Any, ...], pd.DataFrame]
"""A table's title, the values of its keys, and some of its rows."""


@dataclass(frozen=True, eq=False)
class StageResults:
    """Rows for results.csv, and further tables for the report."""

    rows: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    notices: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


def last_year_poverty(inputs: PovertyInputs, spending: Spending) -> pd.DataFrame:
    """P0, P1 and P2 by region, without standard errors. Only the first and last years are used."""
    rates = inputs.rates(spending, slice(-1, None))[0]
    return pd.DataFrame(rates, pd.Index(inputs.regions, name="region"), ["p0", "p1", "p2"])


def poverty_results(inputs: PovertyInputs, spending: Mapping[str, Spending], reference: str) -> StageResults:
    """Scenarios are set against `reference` and against the base year, with few samples held at a time."""
    order = list(dict.fromkeys([reference, *spending]))
    rows, gaps = every_year(inputs, {name: spending[name] for name in order})
    pieces = [
        (title, (name, *key), table)
        for name in spending
        for title, key, table in _last_year(inputs, spending, name, reference)
    ]
    return _results(rows, gaps, pieces)


def brief_results(inputs: PovertyInputs, spending: Mapping[str, Spending], reference: str) -> StageResults:
    """Only what the report's brief reads: the whole survey's P0, its last gaps, and who gains."""
    link, years = inputs.link, spending[reference].years
    whole = replace(inputs, regions={EVERYONE: inputs.regions[EVERYONE]})
    other = link.sample_in(spending[reference], -1)
    rows: list[Row] = []
    gaps, pieces = [], []
    for name, path in spending.items():
        rates = whole.rates(path)[:, 0, 0]
        rows += [
            (name, year, EVERYONE, "p0", EVERYONE, p0, np.nan) for year, p0 in zip(years, rates, strict=True)
        ]
        last = link.sample_in(path, -1)
        if len(years) > 1:
            curve = incidence.growth_incidence(
                link.sample_in(path, 0), last, years[-1] - years[0], inputs.section.bands
            )
            pieces.append(("growth_incidence", (name, EVERYONE), curve))
        if name != reference:
            gap = poverty(last)["p0"] - poverty(other)["p0"]
            gaps.append((name, reference, years[-1], EVERYONE, "p0", gap.value, last.design.se(gap)))
            if isinstance(link, CombinedLink):
                pieces.append(("winners_and_losers", (name, reference), winners_and_losers(other, last)))
    return _results(rows, gaps, pieces)


def _results(rows: Sequence[Row], gaps: Sequence[Row], pieces: Iterable[Piece]) -> StageResults:
    parts: dict[str, dict[tuple[Any, ...], pd.DataFrame]] = {}
    for title, key, table in pieces:
        parts.setdefault(title, {})[key] = table
    tables = {}
    for title, by_key in parts.items():
        keys = ["scenario", *_KEYS.get(title, ["region"])]
        tables[title] = pd.concat(by_key, names=keys).reset_index(keys).reset_index(drop=True)
    if gaps:
        tables["poverty_differences"] = pd.DataFrame(gaps, columns=DIFFERENCE_COLUMNS)
    return StageResults(pd.DataFrame(rows, columns=ROW_COLUMNS), tables)


def _last_year(
    inputs: PovertyInputs, spending: Mapping[str, Spending], name: str, reference: str
) -> Iterator[Piece]:
    """A scenario's tables: against its base year, and against the reference."""
    link, own = inputs.link, spending[name]
    first, last = own.years[0], own.years[-1]
    own_in, reference_in = link.by_year(own), link.by_year(spending[reference])
    for label, region in inputs.regions.items():
        after = before = region.of(own_in(-1))
        if name != reference:
            before = region.of(reference_in(-1))
        against_reference = (
            [] if name == reference else list(_comparisons(inputs, label, reference, before, after))
        )
        yield "poverty_by_line", (label, reference), change.poverty_by_line(before, after)
        if last > first:
            before = after  # Frees the reference's sample before the next is made.
            before = region.of(own_in(0))
            yield from _comparisons(inputs, label, BASE_YEAR, before, after)
            # Before the curve, which leaves each sample holding its order.
            pro_poor = incidence.pro_poor_growth(before, after, last - first)
            yield (
                "growth_incidence",
                (label,),
                incidence.growth_incidence(before, after, last - first, inputs.section.bands),
            )
            yield "pro_poor_growth", (label,), pro_poor
        yield from against_reference
        yield "poverty_measures", (label, last), _measures(after)
        if last > first and name == reference:
            yield "poverty_measures", (label, first), _measures(before)
        del before, after
    if isinstance(link, CombinedLink):
        against, then = (BASE_YEAR, (own, 0)) if name == reference else (reference, (spending[reference], -1))
        for title, table in link_tables(link, inputs.group_link, inputs.regions, then, (own, -1)).items():
            yield title, (against,), table


def _measures(sample: Sample) -> pd.DataFrame:
    return measure(sample, lorenz=[step / 20 for step in range(1, 20)]).table.drop(columns="group")


def _comparisons(
    inputs: PovertyInputs, region: str, against: str, before: Sample, after: Sample
) -> Iterator[Piece]:
    groups = pd.Categorical.from_codes(inputs.link.group[inputs.regions[region].rows], inputs.link.groups)
    race = pd.Categorical(inputs.groups.get("race", [""] * len(inputs.groups)))
    races = race[groups.codes] if len(race.categories) > 1 and "" not in race.categories else None
    yield "growth_redistribution", (region, against), change.growth_and_redistribution(before, after)
    yield "within_between", (region, against), change.within_and_between(before, after, groups)
    yield "poverty_movers", (region, against), change.poverty_movers(before, after, races)
