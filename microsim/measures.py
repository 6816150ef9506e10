"""Tables of poverty and inequality, for a whole survey and its subgroups."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.design import Key
from microsim.gini import gini
from microsim.indices import fgt, log_indices, poverty
from microsim.influence import Estimate
from microsim.ranks import Ranking
from microsim.relative_line import with_error_of_line
from microsim.sample import EVERYONE, Sample, line_notices, require_same_households, subgroups
from surveys.errors import InputError, listing

COLUMNS = ["group", "indicator", "value", "se", "low", "high"]
QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
MOST_GROUPS = 2000

Statistic = Callable[..., Mapping[str, Estimate]]
"""Estimates by name, from one or more samples of the same households."""


@dataclass(frozen=True, eq=False)
class Measures:
    """Estimates with their standard errors and intervals, and what the user should know about them."""

    table: pd.DataFrame
    """Columns group, indicator, value, se, low and high. The group "all" comes first."""
    notices: tuple[str, ...]


def measure(
    sample: Sample,
    by: ArrayLike | None = None,
    *,
    orders: Sequence[float] = (),
    quantiles: Sequence[float] = QUANTILES,
    lorenz: Sequence[float] = (),
    level: float = 0.95,
) -> Measures:
    """Poverty, inequality, quantiles and decile shares.

    `orders` adds FGT indices beyond 0, 1 and 2, and `lorenz` the Lorenz curve at these shares of persons.
    """
    check_options(orders, [*quantiles, *lorenz], level)
    rows = []
    parts = list(domains([sample], by))
    for name, (part,) in parts:
        rows += _rows(name, lambda each: estimates(each, orders, lorenz), [part], level, share="p0")
        rows += [(name, *row) for row in _quantiles(part, quantiles, level)]
    notices = (
        *sample.design.notices,
        *line_notices(sample),
        *zero_notices(sample),
        *group_notices(parts),
    )
    return Measures(pd.DataFrame(rows, columns=COLUMNS), notices)


def compare(
    before: Sample,
    after: Sample,
    by: ArrayLike | None = None,
    *,
    orders: Sequence[float] = (),
    level: float = 0.95,
) -> Measures:
    """`after` minus `before`, with paired standard errors: both are measured on the same households."""
    check_options(orders, (), level)
    require_same_households(before, after)

    def changes(old: Sample, new: Sample) -> dict[str, Estimate]:
        return differences(estimates(new, orders), estimates(old, orders))

    parts = list(domains([before, after], by))
    rows = [row for name, pair in parts for row in _rows(name, changes, pair, level)]
    notices = (*before.design.notices, *zero_notices(before), *zero_notices(after), *group_notices(parts))
    return Measures(pd.DataFrame(rows, columns=COLUMNS), tuple(dict.fromkeys(notices)))


def differences(new: Mapping[Key, Estimate], old: Mapping[Key, Estimate]) -> dict[Key, Estimate]:
    return {name: new[name] - old[name] for name in new}


def with_errors(statistic: Statistic, samples: Sequence[Sample]) -> dict[str, tuple[float, float]]:
    """Each estimate and its standard error: linearised, or from estimating again with replicate weights."""
    found, design = statistic(*samples), samples[0].design
    if design.replicates is None:
        return {name: (estimate.value, design.se(estimate)) for name, estimate in found.items()}
    again = [
        [estimate.value for estimate in statistic(*(sample.replicate(number) for sample in samples)).values()]
        for number in range(len(design.replicates.factors))
    ]
    errors = design.replicates.se(np.array(again)).tolist()
    return {name: (found[name].value, se) for name, se in zip(found, errors, strict=True)}


def _rows(
    group: str, statistic: Statistic, samples: Sequence[Sample], level: float, share: str = ""
) -> list[tuple[object, ...]]:
    critical = samples[0].design.critical_value(level)
    return [
        (group, name, value, se, *interval(value, critical * se, share=name == share))
        for name, (value, se) in with_errors(statistic, samples).items()
    ]


def _quantiles(sample: Sample, shares: Sequence[float], level: float) -> Iterator[tuple[object, ...]]:
    names = {f"quantile_{100 * share:g}": share for share in shares}
    if not sample.weight.any():
        yield from ((name, *[math.nan] * 4) for name in names)
        return
    ranking, critical = Ranking(sample), sample.design.critical_value(level)
    edges = {name: ranking.quantile(share) for name, share in names.items()}
    below = with_errors(
        lambda each: {n: each.mean_of(partial(np.less_equal, each.welfare, at)) for n, at in edges.items()},
        [sample],
    )
    for name, (reached, se) in below.items():
        low, high = ranking.quantile_interval(reached, critical * se)
        yield name, edges[name], (high - low) / (2 * critical), low, high


def indices(sample: Sample, orders: Sequence[float] = ()) -> dict[str, Estimate]:
    """The mean, and the indices of poverty and inequality."""
    rates, logs = poverty(sample), log_indices(sample)
    poor = rates.pop("poor")
    rates |= {f"p{order:g}": fgt(sample, order) for order in orders if order not in (0, 1, 2)}
    rates = with_error_of_line(sample, rates | {"poor": poor, "watts": logs.pop("watts")})
    return {"mean": sample.mean, **rates, "gini": gini(sample), **logs}


def estimates(sample: Sample, orders: Sequence[float], lorenz: Sequence[float] = ()) -> dict[str, Estimate]:
    found = indices(sample, orders)
    mean = found["mean"]
    ranking = Ranking(sample) if sample.weight.any() else None
    held = {
        share: ranking.held_by_poorest(share) / mean if ranking else mean.undefined()
        for share in (*(rank / 10 for rank in range(11)), *lorenz)
    }
    return {
        **found,
        "population": sample.persons,
        **{f"decile_share_{rank}": held[rank / 10] - held[(rank - 1) / 10] for rank in range(1, 11)},
        **{f"lorenz_{100 * share:g}": held[share] for share in lorenz},
    }


def interval(value: float, margin: float, share: bool = False) -> tuple[float, float]:
    """A share's interval is formed on the logit scale, which keeps it between 0 and 1."""
    if share and 0 < value < 1:
        odds = math.exp(min(margin / (value * (1 - value)), 700))
        return value / (value + (1 - value) * odds), value / (value + (1 - value) / odds)
    return value - margin, value + margin


def domains(samples: Sequence[Sample], by: ArrayLike | None) -> Iterator[tuple[str, list[Sample]]]:
    """The samples whole, then in each group. Rows with no weight are outside, as other groups' rows are."""
    size = samples[0].welfare.size
    groups = [] if by is None else list(subgroups(by, size))
    if len(groups) > MOST_GROUPS:
        raise InputError(
            f"There are {len(groups):,} groups, and the most is {MOST_GROUPS:,}. "
            "Group by a column of categories, not by an amount or an id."
        )
    counted = np.zeros(size, bool)
    for sample in samples:
        counted |= sample.weight > 0
    for name, rows in [(EVERYONE, None if counted.all() else np.arange(size)), *groups]:
        if rows is None:
            yield name, list(samples)
            continue
        rows = rows[counted[rows]] if counted[rows].any() else rows
        first = samples[0].within(rows)
        yield name, [first, *(sample.within(rows, first.design) for sample in samples[1:])]


def check_options(orders: Sequence[float], quantiles: Sequence[float], level: float) -> None:
    problems = [
        f"An FGT order must be 0 or more, not {order}." for order in orders if not 0 <= order < math.inf
    ]
    problems += [
        f"A quantile or share is a fraction between 0 and 1, such as 0.5, not {share}."
        for share in quantiles
        if not 0 < share < 1
    ]
    if not 0 < level < 1:
        problems.append(f"The level of an interval is a fraction between 0 and 1, such as 0.95, not {level}.")
    if problems:
        raise InputError(*problems)


def zero_notices(sample: Sample) -> Iterator[str]:
    if zeros := np.count_nonzero((sample.welfare == 0) & (sample.weight > 0)):
        share = sample.weight[sample.welfare == 0].sum() / sample.weight.sum()
        yield (
            f"Rows with zero welfare: {zeros:,}, or {share:.1%} of persons. They count as poor. "
            "The Watts and Theil indices take logs, and leave them out."
        )
    if losses := np.count_nonzero((sample.welfare < 0) & (sample.weight > 0)):
        yield (
            f"Rows with negative welfare: {losses:,}. Their poverty gaps exceed 1, as the Gini index can. "
            "The Watts and Theil indices leave them out."
        )
    if weightless := np.count_nonzero(sample.weight == 0):
        yield f"Rows with a weight of zero: {weightless:,}. They count in no estimate."


def group_notices(parts: Sequence[tuple[str, list[Sample]]]) -> Iterator[str]:
    single = [name for name, samples in parts if samples[0].design.occupied[0] < 2]
    if single and parts[0][1][0].design.all_sampled > 1:
        yield f"Groups that lie in one PSU, and so have no standard errors: {listing(single)}."
