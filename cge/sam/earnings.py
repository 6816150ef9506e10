"""Fitting the earnings of finer labour types into the activities' value added."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cge.sam.entropy import least_change, sums
from cge.sam.matrix import FACTORS, Sam
from cge.sam.regroup import memberships, split
from surveys.errors import InputError

# The labour types' pay is scaled to the SAM's; a scale further than this from 1 earns a notice.
NOTABLE_SCALING = 0.01


def fit_earnings(sam: Sam, types: pd.DataFrame, pay: pd.DataFrame, bills: pd.Series) -> Sam:
    """Replace labour accounts by finer types.

    `types` describes the new accounts, and its column `parent` names the account that each is part of.
    `pay`, types by activities, is a first guess at their earnings, and `bills` are the known totals of
    some types. Cross-entropy then keeps each activity's value added, and each factor's earnings in each
    national industry, so that regions differ in labour intensity and still add up to the nation.
    """
    activities, parents = sam.labels("activity"), list(types["parent"].unique())
    others = [factor for factor in sam.labels(*FACTORS) if factor not in parents]
    old = sam.values.loc[[*parents, *others], activities].to_numpy()
    guess = pay.loc[types.index, activities].to_numpy()
    guess = guess * old[: len(parents)].sum(axis=0) / np.where(guess.any(axis=0), guess.sum(axis=0), 1)
    prior = np.vstack([guess, old[len(parents) :]])
    parent = np.concatenate(
        [pd.Index(parents).get_indexer(types["parent"]), np.arange(len(parents), len(old))]
    )
    industry, industries = pd.factorize(sam.accounts.loc[activities, "group"])
    national = old @ np.eye(len(industries))[industry]
    known, notices = _scaled_bills(types, bills, pd.Series(old[: len(parents)].sum(axis=1), parents))
    bill = np.concatenate([known.index.get_indexer(types.index), np.full(len(others), -1)])

    row, column = np.nonzero(prior)
    national_cell = parent[row] * len(industries) + industry[column]
    fit = least_change(
        prior[row, column],
        sums(national_cell, column, bill[row], sizes=(national.size, len(activities), len(known))),
        np.concatenate([national.ravel(), old.sum(axis=0), known.to_numpy()]),
    )
    if not fit.converged:
        raise InputError(
            "These workers and wages do not fit into the activities' value added. Check each region's wage "
            "bill against its GDP, and that every activity has workers of some type."
        )
    block = np.zeros(prior.shape)
    block[row, column] = fit.cells
    earnings = block[: len(types)].sum(axis=1)
    result = split(sam, types.drop(columns="parent"), memberships(types["parent"], earnings))
    labels, cells = result.values.index, result.values.to_numpy(copy=True)
    cells[np.ix_(labels.get_indexer([*types.index, *others]), labels.get_indexer(activities))] = block
    return replace(result, values=pd.DataFrame(cells, labels, labels), notices=(*sam.notices, *notices))


def _scaled_bills(types: pd.DataFrame, bills: pd.Series, totals: pd.Series) -> tuple[pd.Series, list[str]]:
    """Where all the parts of an account have a wage bill, the bills must add up to its earnings."""
    bills, notices = bills.reindex(types.index), []
    for parent, labels in types.groupby("parent").groups.items():
        if bills[labels].notna().all():
            scale = totals[parent] / bills[labels].sum()
            bills[labels] *= scale
            if abs(scale - 1) > NOTABLE_SCALING:
                notices.append(
                    f"Wages were multiplied by {scale:.3g} to add up to the SAM's account {parent}."
                )
    return bills.dropna(), notices


def workers_by_pay(sam: Sam, totals: pd.Series) -> pd.DataFrame:
    """Each labour type's workers, spread over activities as its pay is."""
    pay = sam.values.loc[totals.index, sam.labels("activity")].abs()
    return pay.mul(totals / pay.sum(axis=1), axis=0)


def average_wages(sam: Sam, employment: pd.DataFrame) -> pd.Series:
    """Each labour type's pay per worker."""
    return sam.values.loc[employment.index, employment.columns].abs().sum(axis=1) / employment.sum(axis=1)
