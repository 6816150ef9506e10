"""A social accounting matrix with the type of each account."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

FACTORS = ("labour", "capital", "land")
# "margin" serves domestic sales, imports and exports at once.
MARGINS = ("margin", "domestic_margin", "import_margin", "export_margin")
TAXES = (
    "direct_tax",
    "activity_tax",
    "value_added_tax",
    "sales_tax",
    "import_tariff",
    "export_tax",
)
KINDS = (
    "activity",
    "commodity",
    *MARGINS,
    *FACTORS,
    "enterprise",
    "household",
    "government",
    *TAXES,
    "saving",
    "stock_change",
    "world",
)
# Accounts that other layouts have. `make_sam` maps them to the kinds above before a model sees them.
OTHER_KINDS = ("sector", "value_added", "imports", "exports", "pass_through", "subsidy", "factor_tax")
STATED_KINDS = (*KINDS, *OTHER_KINDS)
BELONGS_TO = "belongs_to"
"""The column of a table of accounts that names the account which one is part of, or which a tax falls on."""


@dataclass(frozen=True)
class Sam:
    """Payments between accounts: rows receive, columns pay.

    `accounts` is indexed like `values`, and all its columns are text: `kind` (one of KINDS), `region`
    (empty for a national account), `group` (the label without its region), `name` (for readers), and any
    attributes that a study adds, such as `skill`, `race` and `sex`, empty where they do not apply. If the
    kind of any account is uncertain, a column `alternatives` holds the other kinds that each could be.
    """

    values: pd.DataFrame
    accounts: pd.DataFrame
    notices: tuple[str, ...] = ()
    absorbed: Mapping[str, list[str]] = field(default_factory=dict)
    """The possible kinds of each uncertain account that its reading merged into others."""

    def labels(self, *kinds: str) -> list[str]:
        """The accounts of these kinds, in the matrix's order."""
        return list(self.accounts.index[self.accounts["kind"].isin(kinds)])
