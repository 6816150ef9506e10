"""Merging and splitting accounts. Both keep a balanced SAM balanced."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from cge.sam.doubts import ALTERNATIVES
from cge.sam.matrix import FACTORS, MARGINS, Sam
from surveys.errors import InputError, did_you_mean, listing


def merge_values(values: pd.DataFrame, mapping: Mapping[str, str]) -> pd.DataFrame:
    """Add up the rows and columns that share a new label. Labels that the mapping leaves out stay."""
    unknown = [label for label in mapping if label not in values.index]
    if unknown:
        raise InputError(
            *(f'There is no account "{x}". {did_you_mean(x, values.index)}' for x in unknown[:10])
        )
    position, labels = pd.factorize(pd.Index([mapping.get(label, label) for label in values.index]))
    merger = np.zeros((len(labels), len(values)))
    merger[position, np.arange(len(values))] = 1
    return pd.DataFrame(merger @ values.to_numpy() @ merger.T, index=labels, columns=labels)


def aggregate(sam: Sam, mapping: Mapping[str, str]) -> Sam:
    """Merge accounts of one kind under new labels. An attribute survives where the members agree on it."""
    values = merge_values(sam.values, mapping)
    members = sam.accounts.groupby([mapping.get(label, label) for label in sam.accounts.index], sort=False)
    accounts = members.first().where(members.nunique() == 1, "")
    if ALTERNATIVES in accounts:
        accounts[ALTERNATIVES] = members[ALTERNATIVES].agg(
            lambda kinds: " ".join(dict.fromkeys(" ".join(kinds).split()))
        )
    problems = []
    for label in accounts.index[accounts["kind"] == ""]:
        kinds = members.get_group(label)["kind"]
        if set(kinds) <= set(MARGINS):
            accounts.loc[label, "kind"] = "margin"
        elif set(kinds) <= set(FACTORS) - {"labour"}:
            accounts.loc[label, "kind"] = "capital"
        else:
            mixed = listing(f"{member} ({kind})" for member, kind in kinds.drop_duplicates().items())
            problems.append(f'"{label}" would merge accounts of different kinds: {mixed}. Keep them apart.')
    if problems:
        raise InputError(*problems)
    renamed = accounts["group"].isin([old for old, new in mapping.items() if old != new]) | (
        accounts["group"] == ""
    )
    unnamed = (accounts["name"] == "") | (accounts["name"] == accounts["group"])
    accounts["group"] = accounts["group"].mask(renamed, accounts.index.to_series())
    accounts["name"] = accounts["name"].mask(unnamed, accounts["group"])
    return replace(sam, values=values, accounts=accounts.loc[values.index])


def split(sam: Sam, parts: pd.DataFrame, shares: pd.DataFrame) -> Sam:
    """Replace accounts by parts, in proportion in both rows and columns.

    `shares` is parts by the accounts that they replace, and each of its columns adds up to 1. `parts`
    describes the new accounts.
    """
    old = sam.values.index
    kept = old[~old.isin(shares.columns)]
    if len(taken := parts.index[parts.index.isin(kept) | parts.index.duplicated()]):
        raise InputError(f"The labels {listing(taken)} are already in use. Rename those accounts.")
    at = min(old.get_indexer(shares.columns))
    labels = kept[:at].append(parts.index).append(kept[at:])
    splitter = np.zeros((len(labels), len(old)))
    splitter[labels.get_indexer(kept), old.get_indexer(kept)] = 1
    splitter[np.ix_(labels.get_indexer(shares.index), old.get_indexer(shares.columns))] = shares.to_numpy()
    accounts = pd.concat([sam.accounts.loc[kept], parts]).fillna("").loc[labels]
    values = pd.DataFrame(splitter @ sam.values.to_numpy() @ splitter.T, index=labels, columns=labels)
    return replace(sam, values=values, accounts=accounts)


def memberships(parents: pd.Series, weights: np.ndarray) -> pd.DataFrame:
    """Shares for `split` where each part has one parent, in proportion to the weights."""
    position, labels = pd.factorize(parents)
    shares = np.zeros((len(parents), len(labels)))
    shares[np.arange(len(parents)), position] = weights
    return pd.DataFrame(shares / shares.sum(axis=0), index=parents.index, columns=labels)
