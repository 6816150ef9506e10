"""Engel curves: how budget shares change with total spending, and the income elasticities that follow."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from microsim.amounts import checked_amounts
from microsim.compiled import Floats
from microsim.design import Design, label_codes
from microsim.influence import Estimate
from microsim.sample import numbers
from surveys.errors import InputError, listing

# A linear expenditure system has no inferior goods: its marginal budget shares must be positive.
LEAST_ELASTICITY = 0.05


@dataclass(frozen=True, eq=False)
class EngelCurves:
    """Working-Leser curves: share = a + slope x log(spending per person) + c x log(household size)."""

    table: pd.DataFrame
    """By commodity: share (of all spending), slope, slope_se, elasticity, se."""
    by_group: pd.DataFrame
    """Elasticities at each group's own budget shares: commodities by groups."""
    group_shares: pd.DataFrame
    notices: tuple[str, ...]

    def income_elasticities(self, budgets: pd.DataFrame | None = None) -> pd.DataFrame:
        """Elasticities for a linear expenditure system: commodities by groups, positive and adding up.

        `budgets` is the model's spending, commodities by household groups; by default the survey's. A
        group that the survey lacks takes the overall elasticities, and a commodity that it lacks takes 1.
        Each group's are then scaled so that their mean, weighted by its budget, is 1 (Engel aggregation).
        """
        budgets = self.group_shares if budgets is None else budgets
        overall = self.table["elasticity"]
        columns = {group: self.by_group.get(group, overall) for group in budgets.columns}
        found = pd.DataFrame(columns).reindex(budgets.index).fillna(1.0).clip(lower=LEAST_ELASTICITY)
        return found / ((found * budgets).sum() / budgets.sum()).fillna(1.0)


def engel_curves(
    items: pd.DataFrame,
    *,
    size: ArrayLike = 1.0,
    weight: ArrayLike = 1.0,
    strata: ArrayLike | None = None,
    psu: ArrayLike | None = None,
    by: ArrayLike | None = None,
) -> EngelCurves:
    """Fit a curve to each column of `items`, the households' spending. `weight` is per household.

    Every curve has the same regressors and weights, so the slopes add up to zero and the elasticities,
    1 + slope / share, average 1 over any group's budget.
    """
    from statsmodels.regression.linear_model import WLS

    rows = len(items)
    if rows < 4 or items.shape[1] < 2:
        raise InputError(
            "Engel curves need spending on at least two commodities by at least four households."
        )
    amounts = checked_amounts(items, rows)
    problems: list[str] = []
    size = numbers(size, rows, "Household size", problems, positive=True)
    weight = numbers(weight, rows, "The weight", problems)
    if problems:
        raise InputError(*problems)
    design = Design.from_labels(rows, strata, psu)

    total = amounts.sum(axis=1)
    weight = weight * (total > 0)
    total = np.where(total > 0, total, 1.0)
    regressors = _regressors(total, size, weight)
    shares = amounts / total[:, None]
    fit = WLS(shares, regressors, weights=weight).fit()
    slopes, residuals = fit.params[1], shares - regressors @ fit.params
    leverage = weight * (regressors @ fit.normalized_cov_params[1])

    everything = design.total(weight * total)
    found = []
    for column, slope_value in enumerate(slopes):
        slope = Estimate(slope_value, design.by_psu(leverage * residuals[:, column]))
        share = design.total(weight * amounts[:, column]) / everything
        excess = slope / share
        found.append((share.value, slope.value, design.se(slope), 1 + excess.value, design.se(excess)))
    table = pd.DataFrame(found, items.columns, ["share", "slope", "slope_se", "elasticity", "se"])

    group, names = label_codes(["all"] * rows if by is None else by, rows, "group")
    spent = pd.DataFrame(weight[:, None] * amounts, columns=items.columns).groupby(group).sum().T
    group_shares = (spent / spent.sum()).set_axis(names, axis=1)
    by_group = 1 + group_shares.where(group_shares > 0).rdiv(table["slope"], axis=0)
    empty = int(np.count_nonzero(~amounts.any(axis=1)))
    return EngelCurves(table, by_group, group_shares, (*design.notices, *_notices(table, by_group, empty)))


def _regressors(total: Floats, size: Floats, weight: Floats) -> Floats:
    """A constant, log spending per person, and log size where it varies."""
    used = weight > 0
    columns = [np.ones(total.size), np.log(total / size)]
    if used.any() and np.ptp(size[used]) > 0:
        columns.append(np.log(size))
    regressors = np.column_stack(columns)
    if used.sum() <= len(columns) or np.linalg.matrix_rank(regressors[used]) < len(columns):
        raise InputError(
            "Spending per person does not vary enough between households to give Engel curves. "
            "Check that the items are amounts, not shares."
        )
    return regressors


def _notices(table: pd.DataFrame, by_group: pd.DataFrame, empty: int) -> list[str]:
    notices = []
    if empty:
        notices.append(f"Households that spent nothing, and are left out of the Engel curves: {empty:,}.")
    if (unbought := table.index[table["share"] == 0]).size:
        notices.append(f"No household bought {listing(unbought)}, so there is no elasticity for it.")
    if (inferior := by_group.index[(by_group < LEAST_ELASTICITY).any(axis=1)]).size:
        notices.append(
            f"The income elasticity of {listing(inferior)} is below {LEAST_ELASTICITY} in some groups. "
            "A linear expenditure system has no inferior goods, so there it is raised to that."
        )
    return notices
