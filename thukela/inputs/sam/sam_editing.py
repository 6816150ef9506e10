"""Balancing and aggregating a SAM from file to file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import pandas as pd

from cge.sam.balancing import NOISE, balance, clear_stranded, figure, gaps
from cge.sam.regroup import aggregate
from cge.sam.standard import describe, with_kinds, without_empty_accounts
from reports.single_file import write_file
from surveys.errors import InputError, did_you_mean, located
from surveys.numbers import parse_number
from surveys.tables import read_table
from surveys.text import name_key
from surveys.writing import csv_text
from thukela.inputs.sam.label_matching import match_labels
from thukela.inputs.sam.sam_file import describe_accounts
from thukela.inputs.sam.sam_matrix import Matrix

# A line for the terminal, and whether it is a notice (for standard error).
Line = tuple[str, bool]
CHANGES_SHOWN = 10


@dataclass(frozen=True)
class Output:
    """A file that the user named, and the inputs that it must not replace."""

    path: Path
    force: bool
    inputs: Sequence[Path | None]

    def write(self, table: pd.DataFrame) -> None:
        """Write CSV or Excel, by the name's ending."""
        if self.path.suffix.lower() == ".xlsx":
            buffer, options = BytesIO(), {"options": {"strings_to_formulas": False, "strings_to_urls": False}}
            table.to_excel(buffer, sheet_name="SAM", engine="xlsxwriter", engine_kwargs=options)
            content = buffer.getvalue()
        elif self.path.suffix.lower() == ".csv":
            content = csv_text(table, index=True).encode()
        else:
            raise InputError(f"{self.path}: the name must end in .csv or .xlsx.")
        write_file(self.path, content, force=self.force, inputs=[path for path in self.inputs if path])


def balance_file(
    matrix: Matrix,
    out: Output,
    fix: Sequence[str],
    fixed_file: Path | None,
    total: Sequence[str],
    totals_file: Path | None,
) -> Iterator[Line]:
    """Write the balanced SAM, and list the largest changes."""
    labels = list(matrix.values.index)
    fixed = [cell for written in fix for cell in _fixed_cells(written, labels)]
    totals = dict(_known_total(written, labels) for written in total)
    notices = list(matrix.notices)
    if fixed_file is not None:
        table = read_table(fixed_file, text=["row", "column"], optional=["value"], numbers=["value"])
        cells = list(
            zip(
                *(match_labels(table[x], labels, table.attrs["place"]) for x in ("row", "column")),
                strict=True,
            )
        )
        for cell, value in zip(cells, table.get("value", []), strict=False):
            if not pd.isna(value):
                matrix.values.loc[cell] = value
        fixed += cells
        notices += table.attrs["notices"]
    if totals_file is not None:
        table = read_table(totals_file, text=["account"], numbers=["total"])
        accounts = match_labels(table["account"], labels, table.attrs["place"], once=True)
        totals = dict(zip(accounts, table["total"], strict=True)) | totals
        notices += table.attrs["notices"]
    with located(matrix.place):
        without_empty_accounts(matrix.values)
        values, cleared = clear_stranded(matrix.values)
        for cell in fixed:
            values.loc[cell] = matrix.values.loc[cell]
        result = balance(values, fixed=fixed, totals=totals)
    out.write(result.values)
    yield from ((notice, True) for notice in (*notices, *cleared))
    changes = result.changes[result.changes["change"].abs() > NOISE * result.changes["before"].abs()]
    if changes.empty:
        yield "No cell needed to change." if not cleared else "No other cell needed to change.", False
    else:
        moved = changes["change"].abs().sum() / matrix.values.abs().to_numpy().sum()
        unbalanced = (gaps(matrix.values)["share"] > NOISE).sum()
        yield (
            f"{unbalanced} accounts were out of balance. {len(changes):,} cells moved, by "
            f"{moved:.3%} of all flows.",
            False,
        )
        yield "The largest changes:\n" + _changes(changes.head(CHANGES_SHOWN)), False
    yield f"Wrote {out.path}.", True


def _changes(changes: pd.DataFrame) -> str:
    shown = changes[["row", "column"]].join(changes[["before", "after", "change"]].map(figure))
    shown["per cent"] = (changes["change"] / changes["before"]).map("{:+.2%}".format)
    return "\n".join(f"  {line}" for line in shown.to_string(index=False).splitlines())


def _label(written: str, labels: list[str], option: str) -> str:
    found = next((label for label in labels if name_key(label) == name_key(written)), None)
    if found is None:
        raise InputError(
            f'{option}: the SAM has no account "{written.strip()}". {did_you_mean(written, labels)}'
        )
    return found


def _fixed_cells(written: str, labels: list[str]) -> list[tuple[str, str]]:
    if written.count(",") != 1:
        raise InputError(
            f'--fix "{written}": write ROW,COLUMN. For labels that hold commas, use --fixed FILE.'
        )
    rows, columns = (labels if x.strip() == "*" else [_label(x, labels, "--fix")] for x in written.split(","))
    return [(row, column) for row in rows for column in columns]


def _known_total(written: str, labels: list[str]) -> tuple[str, float]:
    label, equals, number = written.rpartition("=")
    value = parse_number(number.strip(), ".") if equals and number.strip() else None
    if value is None:
        raise InputError(f'--total "{written}": write ACCOUNT=VALUE, such as gov=1250.5.')
    return _label(label, labels, "--total"), value


def aggregate_file(matrix: Matrix, out: Output, mapping_file: Path) -> Iterator[Line]:
    """Write the SAM with accounts merged. It need not balance, and is not balanced here."""
    table = read_table(mapping_file, text=["account", "merge_into"], blank=["merge_into"], optional=["kind"])
    described, notices = describe_accounts(matrix, mapping_file)
    accounts = match_labels(table["account"], matrix.values.index, table.attrs["place"], once=True)
    with located(matrix.place):
        values, emptied = without_empty_accounts(matrix.values)
        sam = with_kinds(values, describe(matrix.values.index, described))
    mapping = {
        old: new for old, new in zip(accounts, table["merge_into"], strict=True) if new and old in values
    }
    with located(table.attrs["place"]):
        merged = aggregate(sam, mapping)
    out.write(merged.values)
    yield from ((notice, True) for notice in (*matrix.notices, *notices, *emptied))
    yield f"{len(values):,} accounts became {len(merged.values):,}.", False
    yield f"Wrote {out.path}.", True
