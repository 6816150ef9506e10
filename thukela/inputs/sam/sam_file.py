"""Reading a SAM from a CSV, Excel, GDX or HAR file, as it was published."""

import csv
import re
from dataclasses import replace

import pandas as pd

from cge.sam.circular_flow import TransposedError
from cge.sam.kinds import infer_kinds
from cge.sam.matrix import BELONGS_TO, STATED_KINDS, Sam
from cge.sam.standard import make_sam, without_empty_accounts
from surveys import limits
from surveys.column_checks import PROVENANCE
from surveys.delimited import find_delimiter
from surveys.errors import InputError, at_rows, did_you_mean, listing, located
from surveys.grids import Grid, read_grids
from surveys.parameter_files import holds_parameters
from surveys.tables import read_table
from surveys.text import FilePath, name_key, read_bytes
from surveys.workbooks import is_workbook
from thukela.inputs.sam.label_matching import match_labels
from thukela.inputs.sam.sam_layout import accounts_in, matrix_in
from thukela.inputs.sam.sam_matrix import MOST_ACCOUNTS, Matrix, refuse_size
from thukela.inputs.sam.sam_parameters import matrix_among_parameters

OTHER_SPELLINGS = {
    "labor": "labour",
    "savings": "saving",
    "rest_of_world": "world",
    "tariff": "import_tariff",
}
_OPENING_BYTES = 200_000
# Room beside the accounts for labels, descriptions, totals and checks.
_OTHER_COLUMNS = 10
_SAM_WORD = re.compile(r"sam|social account|\bmcs\b", re.IGNORECASE)


class AnotherSamError(InputError):
    """A table of accounts that has little in common with the SAM."""


def read_sam(
    path: FilePath,
    *,
    sheet: str | None = None,
    accounts: FilePath | pd.DataFrame | None = None,
    decimal: str | None = None,
) -> Sam:
    """Read a SAM, work out the kind of each account, and close gaps of rounding size.

    `accounts` is a file with an `account` column, or a DataFrame indexed by label. Its `kind` column
    overrides what is inferred; `region`, `name` and any other columns become attributes. `sheet` also names
    a GDX symbol or a HAR header. `decimal` is "point" or "comma", for a file whose numbers do not show it.
    """
    matrix = read_matrix(path, sheet=sheet, decimal=decimal)
    described, notices = describe_accounts(matrix, accounts)
    with located(matrix.place):
        sam = make_sam(matrix.values, described)
    return replace(sam, notices=(*matrix.notices, *notices, *sam.notices))


def read_matrix(path: FilePath, *, sheet: str | None = None, decimal: str | None = None) -> Matrix:
    """The file's square table of payments, balanced or not."""
    if holds_parameters(path):
        return matrix_among_parameters(path, sheet)
    if not is_workbook(path):
        refuse_size(str(path), _widest_opening_row(path) - _OTHER_COLUMNS)
    try:
        grids = list(read_grids(path, sheet=sheet, decimal=decimal))
    except InputError as error:
        if "past the limit" not in str(error):
            raise
        raise InputError(f"{error} The limit for a SAM is {MOST_ACCOUNTS:,} accounts.") from None
    matrix = matrix_in(grids[0]) if len(grids) == 1 else _among_sheets(grids, path)
    return _right_way_round(matrix) if matrix.either_way else matrix


def _widest_opening_row(path: FilePath) -> int:
    """The most distinct cells in any of a text file's first rows, which shows its size before it is read."""
    text = read_bytes(path, limits.GRID_BYTES, first=_OPENING_BYTES).replace(b"\0", b"").decode("latin-1")
    rows = csv.reader(text.splitlines(), delimiter=find_delimiter(text))
    try:
        return max((len(set(row)) for row in rows), default=0)
    except csv.Error:  # The full reader says what is wrong.
        return 0


def _among_sheets(grids: list[Grid], path: FilePath) -> Matrix:
    for named in (True, False):
        sheets = [grid for grid in grids if bool(_SAM_WORD.search(grid.sheet or "")) == named]
        sizes = [accounts_in(grid) for grid in sheets]
        # A macro SAM often comes with the full one; two of one size are a real choice.
        large = [grid for grid, size in zip(sheets, sizes, strict=True) if size > max(2, max(sizes) / 2)]
        if len(large) > 1:
            choices = listing((f'"{grid.sheet}"' for grid in large), 12)
            raise InputError(f"{path}: several sheets hold a SAM: {choices}. Name one with --sheet.")
        if large:
            # The last sheet has the notices of all those that could not be read.
            notices = (
                f'The SAM was read from sheet "{large[0].sheet}".',
                *(x for x in grids[-1].notices if not x.startswith(grids[-1].place)),
            )
            matrix = matrix_in(large[0])
            return replace(matrix, notices=tuple(dict.fromkeys((*notices, *matrix.notices))))
    raise InputError(
        f"{path}: no SAM was found in the sheets {listing((grid.sheet for grid in grids), 12)}. A SAM has the same "
        "account labels along a row and down a column. Name its sheet with --sheet.",
        *grids[-1].notices,
    )


def _right_way_round(matrix: Matrix) -> Matrix:
    """In a list of cells whose headings do not say, the flows show which account receives."""
    try:
        with located(matrix.place):
            values, _ = without_empty_accounts(matrix.values)
        infer_kinds(values, names=matrix.names)
    except TransposedError:
        notice = "The list's two columns of accounts were exchanged, since only then do the flows make a SAM."
        return replace(matrix, values=matrix.values.T, notices=(*matrix.notices, notice))
    return matrix


def describe_accounts(
    matrix: Matrix, accounts: FilePath | pd.DataFrame | None
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """What the SAM's own file and the user's table say about the accounts."""
    labels = matrix.values.index
    names = pd.Series(matrix.names, dtype=object).reindex(labels).fillna("")
    if accounts is None:
        return names.to_frame("name"), ()
    if isinstance(accounts, pd.DataFrame):
        table = accounts if "account" in accounts else accounts.rename_axis("account").reset_index()
        table = table.astype(object).fillna("").astype(str).set_axis(range(1, len(table) + 1))
        table.attrs = {"place": "The table of accounts", "notices": ()}
    else:
        table = read_table(accounts, text=["account"], optional=["kind", "type"], rest="text")
    place, notices = table.attrs["place"], table.attrs["notices"]
    table = table.rename(columns=lambda column: str(column).strip().lower())
    table = table.drop(columns=list(PROVENANCE), errors="ignore")
    if "kind" not in table:
        table = table.rename(columns={"type": "kind"})
    known = table["account"].map(name_key).isin(labels.map(name_key))
    if (~known).sum() > max(10, known.sum()):
        raise AnotherSamError(
            f"{place}: {(~known).sum():,} of its {len(known):,} accounts are not in the SAM "
            f"({listing(table['account'][~known], 3)}), so it describes another. `thukela sam check --write-accounts` "
            "writes one for this SAM."
        )
    index = match_labels(table["account"], labels, place, once=True)
    if "kind" in table:
        spelled = table["kind"].str.strip().str.lower().str.replace(r"[ -]+", "_", regex=True)
        table["kind"] = spelled.replace(OTHER_SPELLINGS)
        wrong = table["kind"][~table["kind"].isin(["", *STATED_KINDS])]
        if len(wrong):
            raise InputError(
                *(
                    f'{at_rows(place, wrong.index[wrong == kind])}: "{kind}" is no kind of account. '
                    + did_you_mean(kind, STATED_KINDS)
                    for kind in wrong.unique()
                )
            )
    if BELONGS_TO in table:
        parts = table[BELONGS_TO] != ""
        table.loc[parts, BELONGS_TO] = match_labels(table[BELONGS_TO][parts], labels, place)
    table = table.drop(columns="account").set_axis(index).reindex(labels, fill_value="")
    table["name"] = table["name"].where(table["name"] != "", names) if "name" in table else names
    return table, notices
