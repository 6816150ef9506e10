"""From a table of payments to a `Sam` with the accounts that the standard model expects."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cge.sam.balancing import close_rounding_gaps
from cge.sam.doubts import ALTERNATIVES, in_words, possible_kinds
from cge.sam.kinds import infer_kinds
from cge.sam.layouts import standard_form
from cge.sam.matrix import BELONGS_TO, Sam
from surveys.errors import InputError, did_you_mean, listing


def make_sam(values: pd.DataFrame, accounts: pd.DataFrame | None = None) -> Sam:
    """A balanced, typed SAM from a square table in which rows receive and columns pay.

    `accounts` may give `kind`, `region`, `group`, `name` and other attributes for any of the labels; kinds
    that it leaves out are inferred. Gaps of rounding size are closed, and larger ones refused. Other
    layouts are mapped to the standard one, with notices.
    """
    values = values.astype(float).fillna(0.0)
    described = describe(values.index, accounts)
    values, notices = without_empty_accounts(values)
    values, closed = close_rounding_gaps(values)
    values, emptied = without_empty_accounts(values)
    typed = with_kinds(values, described)
    doubts = possible_kinds(typed.accounts)
    uncertain = [f"The kind of some accounts is uncertain. {'; '.join(in_words(doubts))}."] * bool(doubts)
    sam = standard_form(
        Sam(values, typed.accounts, (*notices, *closed, *emptied, *typed.notices, *uncertain))
    )
    return replace(sam, absorbed={label: kinds for label, kinds in doubts.items() if label not in sam.values})


def describe(labels: pd.Index, accounts: pd.DataFrame | None = None) -> pd.DataFrame:
    """A full table of accounts: what is given, and defaults for the rest. Kinds may still be empty."""
    given = pd.DataFrame(index=labels[:0]) if accounts is None else accounts
    if unknown := [label for label in given.index if label not in labels]:
        raise InputError(
            *(f'There is no account "{x}". {did_you_mean(str(x), labels)}' for x in unknown[:10])
        )
    columns = list(dict.fromkeys(["kind", "region", "group", "name", *given.columns]))
    table = given.reindex(index=labels, columns=columns).astype(object).fillna("").astype(str)
    plain = [_without_region(str(x), region) for x, region in zip(labels, table["region"], strict=True)]
    table["group"] = [group or label for group, label in zip(table["group"], plain, strict=True)]
    table["name"] = table["name"].where(table["name"] != "", table["group"])
    return table


def _without_region(label: str, region: str) -> str:
    for mark in "-_. " if region else "":
        if label.casefold().startswith(f"{region}{mark}".casefold()):
            return label[len(region) + 1 :]
        if label.casefold().endswith(f"{mark}{region}".casefold()):
            return label[: -len(region) - 1]
    return label


def with_kinds(values: pd.DataFrame, described: pd.DataFrame) -> Sam:
    """The matrix, balanced or not, with the kinds that are missing inferred."""
    table = described.loc[values.index].drop(columns=ALTERNATIVES, errors="ignore")
    given, wholes = ({k: x for k, x in table.get(column, {}).items() if x} for column in ("kind", BELONGS_TO))
    found = infer_kinds(values, names=table["name"].to_dict(), given=given, belongs_to=wholes)
    table = table.assign(kind=found.kinds)
    others = {label: " ".join(kinds) for label, kinds in found.alternatives.items()}
    for column, entries in ((BELONGS_TO, found.belongs_to), (ALTERNATIVES, others)):
        if entries:
            table[column] = [entries.get(label, "") for label in table.index]
    odd = listing((f"{label} ({found.kinds[label]})" for label in found.doubtful), 10)
    notice = f"These accounts have unusual payments for the kind that was inferred, so check it: {odd}."
    return Sam(values, table, (notice,) if odd else ())


def without_empty_accounts(values: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Leave out the accounts that have no dealings with any other."""
    flows = values.to_numpy() != 0
    np.fill_diagonal(flows, False)
    used = flows.any(axis=0) | flows.any(axis=1)
    if not used.any():
        raise InputError("The SAM holds no payments between accounts. Check that this is the right table.")
    if used.all():
        return values, ()
    return values.loc[used, used], (f"Empty accounts were left out: {listing(values.index[~used], 12)}.",)
