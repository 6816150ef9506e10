"""Tables that set the links through incomes, prices and jobs beside the group link."""

from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from microsim.attribution import split_between, winners_and_losers
from microsim.combined_link import CombinedLink
from microsim.group_paths import Spending
from microsim.indices import poverty_and_gini
from microsim.influence import Estimate
from microsim.link import Link
from microsim.measures import differences
from thukela.links.households.survey_regions import Found, Region, by_region

Moment = tuple[Spending, int]
"""A scenario, and a year of it counted from 0."""

SPLIT_COLUMNS = ["region", "indicator", "part", "value", "se"]


def link_tables(
    link: CombinedLink, group_link: Link, regions: Mapping[str, Region], before: Moment, after: Moment
) -> dict[str, pd.DataFrame]:
    """The change in poverty and its parts by region; winners and losers; and the jobs that moved."""
    split = _split(link, group_link, regions, before, after)
    tables = {
        "poverty_split": split.assign(links="; ".join(link.names)),
        "winners_and_losers": winners_and_losers(link.sample_in(*before), link.sample_in(*after)),
    }
    if link.jobs:
        tables["jobs_moved"] = link.moves(*after).table.reset_index()
    return tables


def _split(
    link: CombinedLink, group_link: Link, regions: Mapping[str, Region], before: Moment, after: Moment
) -> pd.DataFrame:
    rows: dict[str, dict[str, list[tuple[object, ...]]]] = {label: {} for label in regions}

    def note(label: str, parts: Mapping[str, Mapping[str, Estimate]]) -> None:
        for part, estimates in parts.items():
            for name, estimate in estimates.items():
                row = label, name, part, estimate.value, regions[label].design.se(estimate)
                rows[label].setdefault(name, []).append(row)

    def note_own(old: Found, new: Found) -> None:
        change = differences(new.estimates, old.estimates)
        note(old.region, {"before": old.estimates, "after": new.estimates, "change": change})

    def note_group(old: Found, new: Found) -> None:
        note(old.region, {"group_link": differences(new.estimates, old.estimates)})

    def pair(link: Link, noting: Callable[[Found, Found], None]) -> None:
        found = (by_region(regions, partial(link.sample_in, *it), poverty_and_gini) for it in (before, after))
        list(map(noting, *found))  # A loop's variables would hold each region while the next is made.

    pair(link, note_own)
    factors = link.factors(*before), link.factors(*after)
    for label, region in regions.items():
        note(label, split_between(region.of(link.sample), *factors, link.group, region.rows))
    del factors
    pair(group_link, note_group)
    ordered = [row for by_name in rows.values() for parts in by_name.values() for row in parts]
    return pd.DataFrame(ordered, columns=SPLIT_COLUMNS)
