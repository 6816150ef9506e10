"""Why poverty differs between two years or scenarios, on the same households."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.compiled import ROW, Codes, Floats
from microsim.design import label_codes, products_by_psu
from microsim.indices import density_at_line, deprivation, poverty
from microsim.influence import Estimate
from microsim.sample import BELOW, EVERYONE, Sample, require_same_households, subgroups
from surveys.errors import InputError

ORDERS = {"p0": 0, "p1": 1, "p2": 2}
MULTIPLES = tuple(step / 10 for step in range(3, 31))


def growth_and_redistribution(before: Sample, after: Sample) -> pd.DataFrame:
    """Datt and Ravallion's decomposition in Shapley form: indicator, component, value, se.

    "growth" moves the mean with the Lorenz curve held, and "redistribution" the reverse. Each is averaged
    over both orders, so they add up to "total" with no residual.
    """
    require_same_households(before, after)
    log_growth = (after.mean / before.mean).log()
    old, new = poverty(before), poverty(after)
    grown, shrunk = poverty_if_scaled(before, log_growth), poverty_if_scaled(after, log_growth * -1)
    parts = {
        name: {
            "growth": (grown[name] - old[name] + new[name] - shrunk[name]) * 0.5,
            "redistribution": (shrunk[name] - old[name] + new[name] - grown[name]) * 0.5,
            "total": new[name] - old[name],
        }
        for name in ORDERS
    }
    return components(before, parts)


def poverty_if_scaled(sample: Sample, log_factor: Estimate) -> dict[str, Estimate]:
    """FGT indices with all welfare scaled by a factor that has a sampling error of its own."""
    if math.isnan(log_factor.value):
        return dict.fromkeys(ORDERS, log_factor)
    scaled = partial(sample.times, math.exp(log_factor.value))
    rates = sample.design.remade(lambda: poverty(scaled()))
    p0, p1, p2 = (rates[name].value for name in ORDERS)
    slopes = {"p0": -density_at_line(scaled()), "p1": p1 - p0, "p2": 2 * (p2 - p1)}
    return {
        name: Estimate(rates[name].value, rates[name].moves + slope * log_factor.moves)
        for name, slope in slopes.items()
    }


def within_and_between(before: Sample, after: Sample, by: ArrayLike) -> pd.DataFrame:
    """Huppi and Ravallion's decomposition: indicator, component, group, value, se.

    "within" changes the groups' rates at the first population shares, "between" the shares at the first
    rates, and "interaction" is their product. Each group's part follows the group "all", without an se.
    """
    require_same_households(before, after)
    group, names = label_codes(by, before.welfare.size, "group")
    group, tables = group.astype(ROW), []
    for name, order in ORDERS.items():
        old, new = GroupRates(before, group, order), GroupRates(after, group, order)
        # A group with no one in it has no rate of its own: it keeps the one from the other sample.
        old.rate, new.rate = np.where(old.share, old.rate, new.rate), np.where(new.share, new.rate, old.rate)
        start, end = old.at_shares_of(old), new.at_shares_of(new)
        new_rates, new_shares = new.at_shares_of(old), old.at_shares_of(new)
        parts = {
            "within": (new_rates - start, old.share * (new.rate - old.rate)),
            "between": (new_shares - start, (new.share - old.share) * old.rate),
            "interaction": (
                end - new_rates - new_shares + start,
                (new.share - old.share) * (new.rate - old.rate),
            ),
            "total": (end - start, new.share * new.rate - old.share * old.rate),
        }
        for component, (whole, by_group) in parts.items():
            tables.append((name, component, EVERYONE, whole.value, before.design.se(whole)))
            tables += [(name, component, str(g), v, math.nan) for g, v in zip(names, by_group, strict=True)]
    return pd.DataFrame(tables, columns=["indicator", "component", "group", "value", "se"])


class GroupRates:
    """Each group's share of the population, and its FGT index."""

    def __init__(self, sample: Sample, group: Codes, order: float) -> None:
        self.sample, self.group = sample, group
        self.gaps = partial(deprivation, sample, order)
        persons = np.bincount(group, sample.weight)
        self.share: np.ndarray = persons / persons.sum()
        self.per_person = np.divide(1, persons, out=np.zeros(persons.size), where=persons > 0)
        self.rate: np.ndarray = (
            products_by_psu(sample.weight, self.gaps(), group, persons.size) * self.per_person
        )

    def at_shares_of(self, other: "GroupRates") -> Estimate:
        """Poverty with these rates and the other's population shares."""
        through_shares = other.sample.mean_of(lambda: self.rate[self.group])

        def errors() -> Floats:
            found = self.gaps()
            found -= self.rate[self.group]
            found *= (other.share * self.per_person)[self.group]
            return found

        through_rates = self.sample.design.total(self.sample.weight, errors)
        return Estimate(through_shares.value, through_shares.moves + through_rates.moves)


def poverty_movers(before: Sample, after: Sample, by: ArrayLike | None = None) -> pd.DataFrame:
    """Who crosses the line, counted with the weights of `after`: group, move, share, se, persons."""
    require_same_households(before, after)
    was_poor, poor, design = before.poor, after.poor, after.design
    moves = {
        "leave": was_poor & ~poor,
        "enter": ~was_poor & poor,
        "poor_in_both": was_poor & poor,
        "poor_in_neither": ~was_poor & ~poor,
    }
    groups: list[tuple[str, Codes | slice]] = [(EVERYONE, slice(None))]
    groups += [] if by is None else subgroups(by, poor.size)
    rows = []
    for name, at in groups:
        own, weight = design if isinstance(at, slice) else design.within(at), after.weight[at]
        persons = own.total(weight)
        for move, who in moves.items():
            movers = own.total(weight, partial(who.__getitem__, at))
            share = movers / persons
            rows.append((name, move, share.value, own.se(share), movers.value))
    return pd.DataFrame(rows, columns=["group", "move", "share", "se", "persons"])


def poverty_by_line(before: Sample, after: Sample, multiples: Sequence[float] = MULTIPLES) -> pd.DataFrame:
    """The headcount of `after` at multiples of the line, and its paired difference from `before`."""
    require_same_households(before, after)
    if not all(multiple > 0 for multiple in multiples):
        raise InputError("Every multiple of the poverty line must be above zero.")
    se = after.design.se
    rows = []
    for multiple in multiples:
        old, new = (sample.mean_of(partial(_below, sample, multiple)) for sample in (before, after))
        rows.append((multiple, new.value, se(new), new.value - old.value, se(new - old)))
    return pd.DataFrame(rows, columns=["multiple", "p0", "se", "difference", "difference_se"])


def _below(sample: Sample, multiple: float) -> np.ndarray:
    return sample.welfare < multiple * BELOW * sample.line


def components(sample: Sample, parts: dict[str, dict[str, Estimate]]) -> pd.DataFrame:
    rows = [
        (indicator, component, estimate.value, sample.design.se(estimate))
        for indicator, estimates in parts.items()
        for component, estimate in estimates.items()
    ]
    return pd.DataFrame(rows, columns=["indicator", "component", "value", "se"])
