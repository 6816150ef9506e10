"""Each year's poverty and Gini index with standard errors, for two scenarios at a time."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial

from microsim.group_paths import Spending
from microsim.indices import poverty, poverty_and_gini
from microsim.measures import Statistic, differences
from microsim.sample import EVERYONE, Sample
from thukela.links.households.linked_survey import PovertyInputs
from thukela.links.households.survey_regions import Found, by_region

Row = tuple[object, ...]
Year = dict[str, Callable[[], Iterable[Found]]]
"""By the suffix of their indicators, what gives one scenario's estimates in one year."""


def every_year(inputs: PovertyInputs, spending: Mapping[str, Spending]) -> tuple[list[Row], list[Row]]:
    """Levels, and differences from the first scenario; in the last year, between every two."""
    names, years = list(spending), next(iter(spending.values())).years
    has_health = any(path.health_share is not None for path in spending.values())
    year_of = {name: _years(inputs, path, has_health) for name, path in spending.items()}
    rows: list[Row] = []
    gaps: list[Row] = []

    def add(
        name: str, own: Year, year: int, levels: bool, against: str = "", other: Year | None = None
    ) -> None:
        for suffix, found in own.items():
            sides = [found()] if other is None else [found(), other[suffix]()]
            measured = dict(map(partial(_with_errors, inputs, levels), *sides))
            for label in inputs.regions:
                level, gap = measured[label]
                rows.extend((name, year, label, key + suffix, EVERYONE, *it) for key, it in level.items())
                gaps.extend((name, against, year, label, key + suffix, *it) for key, it in gap.items())

    for step, year in enumerate(years):
        add(names[0], first := year_of[names[0]](step), year, True)
        for name in names[1:]:
            add(name, year_of[name](step), year, True, names[0], first)
    for place, against in enumerate(names[1:-1], 1):
        first = year_of[against](-1)
        for name in names[place + 1 :]:
            add(name, year_of[name](-1), years[-1], False, against, first)
    return rows, gaps


def _with_errors(
    inputs: PovertyInputs, levels: bool, found: Found, other: Found | None = None
) -> tuple[str, list[dict[str, tuple[float, float]]]]:
    """A region's levels, and its differences from the other scenario."""
    se = inputs.regions[found.region].design.se
    both = found.estimates if levels else {}, differences(found.estimates, other.estimates) if other else {}
    return found.region, [{key: (it.value, se(it)) for key, it in each.items()} for each in both]


def _years(inputs: PovertyInputs, spending: Spending, has_health: bool) -> Callable[[int], Year]:
    """With few PSUs, a year's estimates are kept while the year is. With many, they are made again for each use."""
    link, health, defers = inputs.link, inputs.link.health_share(spending), inputs.link.sample.design.defers
    own, by_group = link.by_year(spending), inputs.group_link.by_year(spending)

    def estimates(make: Callable[[], Sample], statistic: Statistic) -> Callable[[], Iterable[Found]]:
        found = partial(by_region, inputs.regions, make, statistic)
        return found if defers else list(found()).copy

    def year(step: int) -> Year:
        sample: Callable[[], Sample] = partial(own, step) if defers else cache(partial(own, step))
        found = {"": estimates(sample, poverty_and_gini)}
        if health[step].any():
            found["_net_health"] = estimates(lambda: link.net_of(sample(), health[step]), poverty_and_gini)
        elif has_health:
            found["_net_health"] = found[""]
        if link is not inputs.group_link:
            found["_group_link"] = estimates(partial(by_group, step), poverty)
        return found

    return year
