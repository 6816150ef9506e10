"""The result folder: what its files hold, and how they are read back."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from reports.content.lookup import TYPES, flattened
from reports.content.view import View
from reports.ownership import UNSEALED, checksum, sealed
from reports.staging import ALWAYS, EXTRA, RECORD, replace_output, settled
from surveys.errors import InputError
from surveys.forking import Beside
from surveys.writing import csv_text, unshielded

FORMAT = 1
OWN_KEYS = ("format", "checksum", "files", "report")


def write_folder(view: View, folder: Path, force: bool) -> Path:
    """Make every file in memory, so that a fault in any of them touches nothing, then put them in place."""
    results = view.results
    sheets = Beside(lambda _: _sheets(view))
    from reports.page.render import page_html

    files = {"report.html": page_html(view).encode(), **sheets.answer()}
    tables = {}
    for name, table in results.tables.items():
        if name == "channels" and "scenario" in table and table["scenario"].nunique() > 1:
            # The file's columns are fixed, so it has room for one scenario.
            files["channels.csv"], _ = _as_csv(name, table[table["scenario"] == table["scenario"].iloc[0]])
            tables[name] = _as_json(table)
        elif f"{name}.csv" in EXTRA:
            files[f"{name}.csv"], tables[name] = _as_csv(name, table)
        else:
            tables[name] = _as_json(table)
    report = {
        "title": results.title,
        "scenarios": dict(results.scenarios),
        "compare": results.compare,
        "options": results.options,
        "regions": dict(results.regions),
        "shapes": results.shapes,
        "money": results.money,
        "synthetic": results.synthetic,
        "warnings": results.warnings,
        "notices": results.notices,
        "assumptions": results.assumptions,
        "groups": _as_json(results.groups),
        "sources": _as_json(results.sources),
        "tables": tables,
    }
    record = {
        "format": FORMAT,
        **{key: value for key, value in results.record.items() if key not in OWN_KEYS},
        "checksum": UNSEALED,
        "files": {name: checksum(content) for name, content in files.items()},
        "report": report,
    }
    files[RECORD] = sealed((_json_text(record) + "\n").encode())
    replace_output(folder, files, force=force, inputs=results.input_files)
    return folder / ALWAYS[0]


def _sheets(view: View) -> dict[str, bytes]:
    from reports.workbook import workbook_bytes

    return {"tables.xlsx": workbook_bytes(view), "results.csv": csv_text(view.results.table).encode()}


def read_folder(folder: Path) -> dict[str, Any]:
    """The fields of the `Results` that this folder was written from."""
    source = settled(folder)
    try:
        record = json.loads((source / RECORD).read_bytes())
        if record["format"] != FORMAT:
            raise InputError(
                f"{folder / RECORD}: the format is {record['format']}, and this release reads {FORMAT}. "
                "Install a newer release of Thukela."
            )
        report = record["report"]
        return report | {
            "table": _from_csv(source / "results.csv", TYPES.values()),
            "compare": tuple(report.get("compare") or ()) or None,
            "options": tuple(report.get("options", ())),
            "warnings": tuple(report.get("warnings", ())),
            "notices": tuple(report["notices"]),
            "assumptions": tuple(report["assumptions"]),
            "groups": _restored(report["groups"], source),
            "sources": _restored(report["sources"], source),
            "tables": {name: _restored(stored, source) for name, stored in report["tables"].items()},
            "record": {key: value for key, value in record.items() if key not in OWN_KEYS},
        }
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be read ({error.strerror}). Name a folder that a run wrote."
        ) from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{folder}: these are not results as a run writes them ({type(error).__name__}: {error}). "
            "If a file was edited or saved again, repeat the run."
        ) from None


def _as_csv(name: str, table: pd.DataFrame) -> tuple[bytes, dict[str, Any]]:
    flat, stored = flattened(table.rename_axis("account") if name == "sam" else table)
    if name == "channels" and "scenario" in flat:
        stored["scenario"] = flat["scenario"].iloc[0]
        flat = flat.drop(columns="scenario")
    types = [str(dtype) if is_numeric_dtype(dtype) else "str" for dtype in flat.dtypes]
    return csv_text(flat).encode(), {"file": f"{name}.csv", "types": types, **stored}


def _as_json(table: pd.DataFrame) -> dict[str, Any]:
    flat, stored = flattened(table)
    return {"columns": {str(name): column.tolist() for name, column in flat.items()}, **stored}


def _from_csv(path: Path, types: Iterable[str]) -> pd.DataFrame:
    """Read as text and then converted, since not every release of pandas parses floats exactly."""
    table = pd.read_csv(path, dtype="str", keep_default_na=False, na_values=[""]).rename(columns=unshielded)
    columns = {}
    for (name, column), kind in zip(table.items(), types, strict=True):
        if kind == "str":
            columns[name] = column.map({label: unshielded(label) for label in column.dropna().unique()})
        else:
            columns[name] = column == "True" if kind == "bool" else column.astype("float64").astype(kind)
    return pd.DataFrame(columns)


def _restored(stored: Mapping[str, Any], folder: Path) -> pd.DataFrame:
    if "file" in stored:
        table = _from_csv(folder / Path(stored["file"]).name, stored["types"])
    else:
        columns = stored["columns"].items()
        table = pd.DataFrame(
            {name: [np.nan if it is None else it for it in cells] for name, cells in columns}
        )
    if "scenario" in stored:
        table["scenario"] = stored["scenario"]
    if "index" in stored:
        table = table.set_index(list(table.columns[: len(stored["index"])])).rename_axis(stored["index"])
    return table


def _plain(value: Any) -> Any:
    """The value in JSON's own types. JSON has no NaN, so a number that is not finite becomes null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if value is pd.NA else str(value)


def _json_text(value: Any, indent: str = "") -> str:
    """JSON with a line for each key, and each list on one line so that the tables stay short."""
    if not isinstance(value, Mapping) or not value:
        try:
            return json.dumps(value, ensure_ascii=False, allow_nan=False)
        except (TypeError, ValueError):
            return json.dumps(_plain(value), ensure_ascii=False)
    inner = indent + "  "
    lines = [f"{inner}{_json_text(str(key))}: {_json_text(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
