"""What a change in poverty is owed to, and who wins and loses by it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.compiled import Codes, Floats
from microsim.design import Key
from microsim.gini import gini
from microsim.incidence import followed_bands
from microsim.indices import poverty
from microsim.influence import Estimate
from microsim.measures import Measures, differences, domains, indices, with_errors
from microsim.ranks import Ranking
from microsim.sample import Sample, require_same_households

NOTICEABLE = 0.001
"""A winner's welfare rises, and a loser's falls, by more than this share."""
POPULATION = "population"


def subsets(parts: Sequence[str]) -> Iterator[frozenset[str]]:
    for size in range(len(parts) + 1):
        yield from map(frozenset, combinations(parts, size))


def shapley(
    parts: Sequence[str], outcome: Callable[[frozenset[str]], Mapping[Key, Estimate]]
) -> dict[str, dict[Key, Estimate]]:
    """Each part's effect on each estimate, averaged over every order of adding the parts. They add up."""
    effects: dict[str, dict[Key, Estimate]] = {part: {} for part in parts}
    for present in subsets(parts):
        for name, estimate in outcome(present).items():
            for part, found in effects.items():
                others = len(present - {part})
                term = estimate * (
                    (1 if part in present else -1) / (len(parts) * comb(len(parts) - 1, others))
                )
                found[name] = found[name] + term if name in found else term
    return effects


def split_between(
    sample: Sample, old: Mapping[str, Floats], new: Mapping[str, Floats], group: Codes, rows: Codes | slice
) -> dict[str, dict[str, Estimate]]:
    """The Shapley part in poverty and the Gini index of each factor that differs.

    "population" multiplies each group's weights, and the others each row's welfare. The sample is the `rows`
    of the survey that `group` and the factors are for.
    """

    def mixed(present: frozenset[str]) -> Sample:
        factors = {part: (new if part in present else old)[part] for part in old}
        weight, welfare = sample.weight * factors.pop(POPULATION)[group[rows]], sample.welfare.copy()
        for factor in factors.values():
            welfare *= factor[rows]
        return replace(sample, welfare=welfare, weight=weight)

    def outcome(present: frozenset[str]) -> dict[str, Estimate]:
        remade = sample.design.remade
        return remade(lambda: poverty(mixed(present))) | remade(lambda: {"gini": gini(mixed(present))})

    same_people = np.array_equal(old[POPULATION], new[POPULATION])
    return shapley([part for part in old if part != POPULATION or not same_people], outcome)


def split_change(
    before: Sample,
    factors: Mapping[str, Floats],
    by: ArrayLike | None = None,
    *,
    orders: Sequence[float] = (),
) -> Measures:
    """The indices after welfare is multiplied by all `factors`, their changes, and each factor's Shapley part.

    The indicators are named as in `p0_after`, `p0_change` and `p0_change_prices`. Errors are paired.
    """
    parts, sets = list(factors), list(subsets(list(factors)))
    ones = np.ones(before.welfare.size)
    samples = [
        before.times(np.prod([ones, *(factors[it] for it in parts if it in each)], axis=0)) for each in sets
    ]

    def statistic(*each: Sample) -> dict[str, Estimate]:
        found = {present: indices(sample, orders) for present, sample in zip(sets, each, strict=True)}
        tables = {"after": found[sets[-1]], "change": differences(found[sets[-1]], found[sets[0]])}
        tables |= {f"change_{part}": effect for part, effect in shapley(parts, found.__getitem__).items()}
        return {
            f"{name}_{suffix}": table[name] for name in found[sets[0]] for suffix, table in tables.items()
        }

    rows = []
    for group, each in domains(samples, by):
        critical = each[0].design.critical_value(0.95)
        rows += [
            (group, name, value, se, value - critical * se, value + critical * se)
            for name, (value, se) in with_errors(statistic, each).items()
        ]
    return Measures(pd.DataFrame(rows, columns=["group", "indicator", "value", "se", "low", "high"]), ())


def winners_and_losers(before: Sample, after: Sample, bands: int = 10) -> pd.DataFrame:
    """By band of welfare in `before`, poorest first: band, growth of the mean, se, winners, losers.

    Winners and losers are the shares of the band's persons whose welfare moves by over 0.1%.
    """
    require_same_households(before, after)
    wins = after.welfare > before.welfare + NOTICEABLE * np.abs(before.welfare)
    loses = after.welfare < before.welfare - NOTICEABLE * np.abs(before.welfare)
    ranking, rows = Ranking(before), []
    for band, ratio in enumerate(followed_bands(ranking, after, bands)):
        inside, weight = ranking.between(band / bands, (band + 1) / bands)
        shares = weight @ wins[inside] / weight.sum(), weight @ loses[inside] / weight.sum()
        rows.append((band + 1, ratio.value - 1, before.design.se(ratio), *shares))
    return pd.DataFrame(rows, columns=["band", "growth", "se", "winners", "losers"])
