"""The accounts whose kind the SAM's cells leave open, and the shocks whose results depend on them."""

from collections.abc import Iterable, Sequence

import pandas as pd

from cge.sam.matrix import FACTORS, MARGINS, TAXES, Sam
from surveys.errors import listing

ALTERNATIVES = "alternatives"
"""The column of `Sam.accounts` that holds the other kinds an account could be, with spaces between."""
REMEDY = (
    "To settle it, write the kinds with `thukela sam check --write-accounts FILE`, correct or confirm them, "
    "and give that file as --accounts (in a study, economy.accounts)."
)

# The beginnings of the names of the variables that each kind of account has to itself.
_VARIABLES = {
    "import_tariff": ("tariff_", "import_price", "world_import_price"),
    "export_tax": ("export_tax_", "export_price", "world_export_price"),
    "sales_tax": ("sales_tax_",),
    "activity_tax": ("activity_tax_",),
    "value_added_tax": ("value_added_tax_",),
    "factor_tax": ("value_added_tax_",),
    "direct_tax": ("direct_tax_", "factor_tax_"),
    "labour": ("wage", "unemployment_", "employment", "labour_"),
    **dict.fromkeys(MARGINS, ("margin_",)),
    "stock_change": ("stock_change", "investment"),
    "saving": ("stock_change", "investment"),
}
# A doubt within one of these families matters only to some shocks. Any other changes every result.
_FAMILIES = ({*TAXES, "factor_tax"}, set(FACTORS), set(MARGINS), {"saving", "stock_change"})


def possible_kinds(accounts: pd.DataFrame) -> dict[str, list[str]]:
    """For each uncertain account, the kind that it was read as, then the others that it could be."""
    others = accounts.get(ALTERNATIVES, {})
    return {label: [accounts.at[label, "kind"], *kinds.split()] for label, kinds in others.items() if kinds}


def in_words(doubts: dict[str, list[str]], most: int = 12) -> list[str]:
    """One phrase for each set of accounts that share a doubt."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for label, kinds in doubts.items():
        alike.setdefault(tuple(kinds), []).append(label)
    return [
        f"{listing(labels, most)}: read as {kinds[0]}, could be {' or '.join(kinds[1:])}"
        for kinds, labels in alike.items()
    ]


def shock_warnings(
    sam: Sam, shocks: Iterable[tuple[str, Sequence[str]]], *, over_years: bool = False
) -> tuple[str, ...]:
    """A warning if the result depends on an account of uncertain kind.

    `shocks` holds the variable and the labels (none for all) of each shock, and of both sides of each swap.
    `over_years` is for a path of years, in which labour, capital and land each grow by their own rule.
    """
    targets = [(name.strip().casefold(), {x.strip().casefold() for x in labels}) for name, labels in shocks]

    def touched(label: str, kinds: list[str]) -> bool:
        if not any(family.issuperset(kinds) for family in _FAMILIES) or (over_years and kinds[0] in FACTORS):
            return True
        beginnings = tuple(beginning for kind in kinds for beginning in _VARIABLES.get(kind, ()))
        own = {label.casefold(), *(f"kind={kind}" for kind in kinds)}
        return any(name.startswith(beginnings) or own & labels for name, labels in targets)

    every = {**possible_kinds(sam.accounts), **sam.absorbed}
    doubts = {label: kinds for label, kinds in every.items() if touched(label, kinds)}
    if not doubts:
        return ()
    return (
        "This result depends on accounts whose kind is uncertain, because the SAM's cells cannot tell. "
        f"{'; '.join(in_words(doubts))}. {REMEDY}",
    )
