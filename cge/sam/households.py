"""Replacing a SAM's households by the groups of a survey."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cge.sam.entropy import Vector, fit_table, least_change, sums
from cge.sam.matrix import Sam
from cge.sam.regroup import split
from surveys.errors import InputError, did_you_mean, listing

# Assumed elasticities of flows per person to spending per person, by the kind of the other account.
# They decide what the SAM's own households cannot show.
INCOME_FROM = {"government": 0.2, "enterprise": 1.4, "capital": 1.4}
OUTLAY_TO = {"direct_tax": 1.4, "government": 1.4, "saving": 1.4, "activity": 0.5}
# Pay from a type that earns e times the average wage has an elasticity higher by this much.
WAGE_GRADIENT = 0.5
# The weight of a link between accounts that differ in race or region, where one that agrees has 1.
MISMATCH = 0.01
# A group resembles the SAM's households within about this distance in log spending per person.
RESEMBLANCE = 0.35
MOST_FROM_LABOUR = 0.9


@dataclass(frozen=True)
class HouseholdSplit:
    """The new SAM, and the share of each new group (columns) drawn from each old household (rows)."""

    sam: Sam
    origins: pd.DataFrame


def split_households(
    sam: Sam,
    groups: pd.DataFrame,
    *,
    population: pd.Series | None = None,
    income_elasticities: pd.Series | None = None,
    wages: pd.Series | None = None,
    outlay_shares: Mapping[str, Mapping[str, float]] | None = None,
) -> HouseholdSplit:
    """Give each group its share of consumption in the survey, and the income to pay for it.

    `groups` has the numbers `population` and `spending`; its text columns (`region`, `race`, ...) become
    attributes. `population` is that of the SAM's own households, `wages` are by labour account, and
    `outlay_shares` gives, for an account such as saving, its share of households' income in each region.
    Summed over households, every flow stays as it was. A region's labour pays only its own households.
    """
    old = sam.labels("household")
    described = groups.select_dtypes(exclude="number").astype(str).assign(kind="household")
    defaults = {"region": "", "group": groups.index, "name": groups.index}
    described = described.assign(**{key: value for key, value in defaults.items() if key not in described})
    _check(sam, groups, described)
    bought = sam.values.loc[sam.labels("commodity", "activity"), old].to_numpy().sum(axis=0)
    consumption, notices = _consumption(sam, groups["spending"].to_numpy(float), described, bought.sum())
    level = np.log(consumption / groups["population"].to_numpy(float))
    old_level = np.full(len(old), consumption @ level / consumption.sum())
    if population is not None and len(old) > 1:
        own = np.log(np.maximum(bought, 1e-12) / population[old].to_numpy(float))
        old_level += own - bought @ own / bought.sum()
    # A heavy-tailed kernel, so that every old household can be placed whatever the survey shows.
    likeness = (1 + ((old_level[:, None] - level) / RESEMBLANCE) ** 2 / 4) ** -2.5
    likeness *= _agreement(sam.accounts.loc[old], described, ("race", "region"))
    weights = np.maximum(bought, 1e-9 * bought.sum())
    origins, _ = fit_table(likeness * np.outer(weights, consumption) / weights.sum(), weights, consumption)
    shares = origins / origins.sum(axis=1, keepdims=True)
    origins = origins / origins.sum(axis=0)
    result = split(sam, described, pd.DataFrame(shares.T, groups.index, old))

    tilt = level - old_level @ origins
    labels, cells = result.values.index, result.values.to_numpy(copy=True)
    new, kinds = labels.get_indexer(groups.index), result.accounts["kind"]
    rest = np.flatnonzero(kinds != "household")
    to = kinds.map(OUTLAY_TO).fillna(income_elasticities if income_elasticities is not None else 1.0)
    outlays = cells[np.ix_(rest, new)]
    cells[np.ix_(rest, new)], scaled = _outlays(
        _tilted(outlays, to.fillna(1.0).to_numpy(float)[rest], tilt),
        result.accounts.iloc[rest],
        consumption,
        described["region"],
        outlay_shares or {},
    )
    source = kinds.map(INCOME_FROM).fillna(_pay_elasticities(result, wages)).fillna(1.0).to_numpy(float)
    payers = result.accounts.iloc[rest]
    is_labour = (payers["kind"] == "labour").to_numpy()[:, None]
    away = _agreement(payers, described, ("region",)) < 1
    reach = np.where(is_labour, _agreement(payers, described, ("race",)) * ~away, 1.0)
    incomes = cells[np.ix_(new, rest)].T
    needed = cells[:, new].sum(axis=0) - cells[np.ix_(new, new)].sum(axis=1)
    incomes, fit = fit_table(_tilted(incomes, source[rest], tilt, reach), incomes.sum(axis=1), needed)
    if not fit.converged:
        raise InputError(
            "The SAM's incomes cannot be shared out so as to pay for the survey's spending. Check the regions' "
            "shares of GDP against their shares of spending in the survey."
        )
    cells[np.ix_(new, rest)] = incomes.T
    balanced = replace(
        result, values=pd.DataFrame(cells, labels, labels), notices=(*sam.notices, *notices, *scaled)
    )
    return HouseholdSplit(balanced, pd.DataFrame(origins, old, groups.index))


def _check(sam: Sam, groups: pd.DataFrame, described: pd.DataFrame) -> None:
    problems = []
    if not sam.labels("household"):
        problems.append("The SAM has no households. Set the kinds in a table of accounts.")
    if len(empty := groups.index[~((groups["population"] > 0) & (groups["spending"] > 0))]):
        problems.append(f"The groups {listing(empty)} have no people or no spending. Use fewer groups.")
    working = set(sam.accounts.loc[sam.labels("labour"), "region"]) - {""}
    living = set(described["region"]) - {""}
    if working and living and working != living:
        problems.append(
            f"The economy's regions are {listing(sorted(working), 12)}, but the survey's are "
            f"{listing(sorted(living), 12)}. Recode the survey's regions to match."
        )
    if problems:
        raise InputError(*problems)


def _agreement(first: pd.DataFrame, second: pd.DataFrame, keys: tuple[str, ...]) -> Vector:
    """1 for each pair of accounts, less for every attribute that both have and differ in."""
    weight = np.ones((len(first), len(second)))
    for key in keys:
        if key in first and key in second:
            ours, theirs = first[key].to_numpy(str)[:, None], second[key].to_numpy(str)
            weight *= np.where((ours != theirs) & (ours != "") & (theirs != ""), MISMATCH, 1.0)
    return weight


def _consumption(sam: Sam, spending: Vector, groups: pd.DataFrame, total: float) -> tuple[Vector, list[str]]:
    """The survey's spending at the SAM's level, raised in any region that could not hold its own wages."""
    labour, households = sam.labels("labour"), sam.labels("household")
    income = sam.values.loc[households].to_numpy().sum()
    wages = (
        sam.values.loc[households, labour].sum().groupby(sam.accounts.loc[labour, "region"]).sum() / income
    )
    region, regions = pd.factorize(groups["region"])
    surveyed = np.bincount(region, spending) / spending.sum()
    earned = wages.reindex(regions.where(regions != "")).fillna(0.0).to_numpy()
    least = earned / max(MOST_FROM_LABOUR, earned.sum())
    share, raised = surveyed, np.zeros(len(regions), dtype=bool)
    while (short := share < least - 1e-12).any():
        raised |= short
        share = np.where(
            raised, least, surveyed * (1 - least[raised].sum()) / max(surveyed[~raised].sum(), 1e-300)
        )
    notices = [
        f"{regions[r]} has {surveyed[r]:.1%} of the survey's spending, too little for the wages earned there. "
        f"It was given {share[r]:.1%} of the SAM's consumption."
        for r in np.flatnonzero(raised)
    ]
    return total * spending / spending.sum() * (share / surveyed)[region], notices


def _tilted(flows: Vector, elasticities: Vector, tilt: Vector, reach: Vector | float = 1.0) -> Vector:
    """Move each row towards richer or poorer groups, keeping its total."""
    moved = flows * np.exp(np.outer(elasticities - 1, tilt)) * reach
    for sign in (1, -1):
        before, after = (np.where(sign * x > 0, x, 0).sum(axis=1, keepdims=True) for x in (flows, moved))
        moved = np.where(sign * moved > 0, moved * before / np.where(after == 0, 1, after), moved)
    return moved


def _pay_elasticities(sam: Sam, wages: pd.Series | None) -> pd.Series | float:
    if wages is None:
        return 1.0
    pay = sam.values.loc[wages.index].sum(axis=1)
    return 1 + WAGE_GRADIENT * np.log(wages * (pay / wages).sum() / pay.sum())


def _outlays(
    prior: Vector,
    accounts: pd.DataFrame,
    consumption: Vector,
    regions: pd.Series,
    outlay_shares: Mapping[str, Mapping[str, float]],
) -> tuple[Vector, list[str]]:
    """Accounts by groups, with the nation's totals, each group's consumption and the regions' shares."""
    region, names = pd.factorize(regions)
    paid = accounts.index[prior.any(axis=1)]
    problems = [
        f'Households pay nothing to "{x}". {did_you_mean(x, paid)}' for x in outlay_shares if x not in paid
    ]
    problems += [
        f"The shares of {label} are for {listing(shares)}. Give one for each of {listing(names, 12)}."
        for label, shares in outlay_shares.items()
        if set(shares) != set(names)
    ]
    problems += [
        f"The shares of {label} must be fractions other than 0: write 0.02 for 2%."
        for label, shares in outlay_shares.items()
        if not all(0 < abs(share) < 1 for share in shares.values())
    ]
    if problems:
        raise InputError(*problems)
    totals, chosen = (
        prior.sum(axis=1),
        accounts.index.get_indexer(pd.Index(list(outlay_shares), dtype=object)),
    )
    rates = np.array([[shares[name] for name in names] for shares in outlay_shares.values()])
    rates = rates.reshape(len(chosen), len(names))
    row, column = np.nonzero(prior)
    target = np.full(len(prior), -1)
    target[chosen] = np.arange(len(chosen))
    constraints = sums(
        row,
        np.where(accounts["kind"].isin(["commodity", "activity"]).to_numpy()[row], column, -1),
        np.where(target[row] >= 0, target[row] * len(names) + region[column], -1),
        sizes=(len(prior), len(consumption), rates.size),
    )
    cells = prior[row, column]
    # The shares are of income, which moves a little as they are met.
    for _ in range(3 if len(chosen) else 1):
        wanted = rates * np.bincount(region[column], cells)
        scale = totals[chosen] / wanted.sum(axis=1)
        fit = least_change(
            cells, constraints, np.concatenate([totals, consumption, (wanted.T * scale).T.ravel()])
        )
        if not fit.converged:
            raise InputError(
                "Households' outlays cannot meet these shares of income. Check their signs and sizes."
            )
        cells = fit.cells
    outlays = np.zeros(prior.shape)
    outlays[row, column] = cells
    notices = [
        f"The shares of income that go to {label} were multiplied by {factor:.3g}, to add up to the SAM's total."
        for label, factor in zip(outlay_shares, scale, strict=True)
        if abs(factor - 1) > 0.02
    ]
    return outlays, notices
