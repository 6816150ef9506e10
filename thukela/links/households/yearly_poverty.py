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
    rows: dict[tuple[int, str], list[Row]] = {(year, name): [] for year in years for name in names}
    gaps: list[Row] = []

    def measure(year: int, pair: Mapping[str, Year]) -> None:
        """Add the second scenario's differences from the first, and the levels of either that are not there yet."""
        both, wanted = list(pair), [not rows[year, name] for name in pair]
        for suffix in pair[both[0]]:
            sides = (each[suffix]() for each in pair.values())
            measured = dict(map(partial(_with_errors, inputs, wanted), *sides))
            for label in inputs.regions:
                *levels, gap = measured[label]
                for name, level in zip(both, levels, strict=True):
                    rows[year, name] += [
                        (name, year, label, key + suffix, EVERYONE, *it) for key, *it in level
                    ]
                gaps.extend((both[-1], both[0], year, label, key + suffix, *it) for key, *it in gap)

    for step, year in enumerate(years):
        first = {names[0]: year_of[names[0]](step)}
        for name in names[1:]:
            measure(year, first | {name: year_of[name](step)})
        if len(names) == 1:
            measure(year, first)
    for place, against in enumerate(names[1:-1], 1):
        first = {against: year_of[against](-1)}
        for name in names[place + 1 :]:
            measure(years[-1], first | {name: year_of[name](-1)})
    return [row for each in rows.values() for row in each], gaps


def _with_errors(
    inputs: PovertyInputs, wanted: list[bool], *found: Found
) -> tuple[str, list[list[tuple[str, float, float]]]]:
    """A region's wanted levels in one or two scenarios, and then any differences between them."""
    se = inputs.regions[found[0].region].design.se
    parts = [each.estimates if on else {} for each, on in zip(found, wanted, strict=True)]
    parts.append(differences(found[1].estimates, found[0].estimates) if found[1:] else {})
    return found[0].region, [[(key, it.value, se(it)) for key, it in each.items()] for each in parts]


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
