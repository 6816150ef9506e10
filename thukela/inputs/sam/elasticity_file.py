"""Elasticities in a long table, under this package's names or those of IFPRI's standard model."""

from typing import Any

import numpy as np
import pandas as pd

from cge.calibration.elasticity_averages import weighted_means
from cge.calibration.parameters import Elasticities
from cge.sam.matrix import Sam
from surveys.errors import Faults, InputError, did_you_mean, listing
from surveys.parameter_files import contents, holds_parameters, read_parameters
from surveys.tables import at_rows, read_table
from surveys.text import FilePath, name_key
from thukela.inputs.sam.label_matching import match_labels

IFPRI_NAMES = {
    "sigmaq": "armington",
    "sigmat": "transformation",
    "elasac": "output_aggregation",
    "prodelas": "value_added",
    "leselas1": "income",
    "leselas2": "home_income",
    "shrhome": "home_shares",
}
# GTAP's and ORANI's coefficients.
GEMPACK_NAMES = {
    "esubd": "armington",
    "esubva": "value_added",
    "sigma1": "armington",
    "sigma1prim": "value_added",
}
_MOST_IN_A_TABLE = 100_000
# The kind of account that each index of a parameter names.
INDEXED_BY = {
    "armington": ("commodity",),
    "transformation": ("commodity",),
    "output_aggregation": ("commodity",),
    "value_added": ("activity",),
    "top": ("activity",),
    "frisch": ("household",),
    "income": ("commodity", "household"),
    "home_income": ("activity", "household"),
    "home_shares": ("activity", "commodity", "household"),
    "labour_nest": (),
}
IGNORED = {
    "prodelas2": "PRODELAS2 is ignored: IFPRI's model applies it only to the activities in its set ACES, "
    'which this table does not give. For a CES top nest, name the parameter "top".',
}
INDICES = ("index1", "index2", "index3")


def read_elasticities(path: FilePath, sheet: str | None = None, *, sam: Sam | None = None) -> Elasticities:
    """Read a table of parameter, index1, index2, index3, value. See `elasticities_and_notices`."""
    return elasticities_and_notices(path, sheet, sam=sam)[0]


def elasticities_and_notices(
    path: FilePath, sheet: str | None = None, *, sam: Sam | None = None
) -> tuple[Elasticities, tuple[str, ...]]:
    """The table's elasticities, and what was ignored in it.

    With the `sam`, labels are checked and may be in any letter case, and a row with no index sets the
    value of every account that has no row of its own.
    """
    if holds_parameters(path):
        table = rows_of_parameters(path, sheet)
    else:
        table = read_table(path, text=["parameter"], numbers=["value"], optional=INDICES, sheet=sheet)
    rows, notices = standard_rows(table, table.attrs["place"])
    return elasticities_from(rows, sam), (*table.attrs["notices"], *notices)


def rows_of_parameters(path: FilePath, name: str | None) -> pd.DataFrame:
    """The elasticities in a GDX or HAR file, as `read_table` would give them.

    A parameter is known by its own name or, like IFPRI's TRADELAS, by the labels of its last set.
    """
    known = {x: x for x in (*INDEXED_BY, *IFPRI_NAMES, *IGNORED)} | GEMPACK_NAMES
    parameters, rows, used = read_parameters(path, name), [], []
    for parameter in parameters:
        own = known.get(parameter.name.lower()) or known.get(parameter.coefficient.lower())
        if not own and (not parameter.sets or parameter.size > _MOST_IN_A_TABLE):
            continue
        keys, values = parameter.entries()
        found = [
            (own, key, value) if own else (known[key[-1].lower()], key[:-1], value)
            for *key, value in zip(*keys, values, strict=True)
            if own or key[-1].lower() in known
        ]
        if any(len(key) > len(INDICES) for _, key, _ in found):
            raise InputError(f"{parameter.place}: an elasticity has at most three sets. Save it with fewer.")
        rows += [(kind, *key, *[""] * (len(INDICES) - len(key)), value) for kind, key, value in found]
        used += [parameter.name] * bool(found)
    if not rows:
        raise InputError(
            f"{path}: it holds {contents(parameters)}, and none has the name of an elasticity: {listing(known, 30)}. "
            "Rename those that are."
        )
    table = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="row"), ["parameter", *INDICES, "value"])
    rest = listing(parameter.name for parameter in parameters if parameter.name not in used)
    notice = (
        f"{path}: elasticities were read from {listing(used, 12)}"
        + f", and not from {rest}" * bool(rest)
        + "."
    )
    table.attrs = {"place": f"{path} ({listing(used, 12)})", "notices": (notice,)}
    return table


def standard_rows(table: pd.DataFrame, place: str) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A long table's rows under this package's names, checked, each with its `place`; and notices."""
    table = table.assign(**{index: "" for index in INDICES if index not in table})
    written = table["parameter"].str.lower().str.replace(r"[ -]+", "_", regex=True)
    table = table.assign(parameter=written.replace(IFPRI_NAMES), place=place)
    _check(table, place)
    by_product = (table["parameter"] == "home_income") & (table["index3"] != "")
    kept = table[~written.isin(IGNORED) & ~by_product]
    if by_product.any():
        averaged = _by_activity(table[by_product], table[table["parameter"] == "home_shares"])
        kept = pd.concat([kept, averaged.assign(parameter="home_income", index3="", place=place)])
    notices = tuple(IGNORED[name] for name in IGNORED if (written == name).any())
    return kept[["parameter", *INDICES, "value", "place"]], notices


def elasticities_from(rows: pd.DataFrame, sam: Sam | None) -> Elasticities:
    """Elasticities from standard rows. The particular overrides the general, then the later the earlier."""
    found: dict[str, Any] = {}
    faults = Faults()
    for parameter, own in rows.groupby("parameter", sort=False):
        found[str(parameter)] = faults.attempt(_value, str(parameter), own, sam)
    faults.refuse()
    return Elasticities(**found)


def elasticity_rows(elasticities: Elasticities) -> pd.DataFrame:
    """The long table that gives these elasticities back."""
    rows: list[tuple[Any, ...]] = []
    for parameter in INDEXED_BY:
        value = getattr(elasticities, parameter)
        if isinstance(value, pd.DataFrame):
            value = value.stack()
        for key, number in (
            [("", value)]
            if isinstance(value, int | float)
            else dict(value if value is not None else {}).items()
        ):
            indices = key if isinstance(key, tuple) else (key,)
            rows.append((parameter, *indices, *[""] * (3 - len(indices)), number))
    return pd.DataFrame(rows, columns=["parameter", *INDICES, "value"])


def _check(table: pd.DataFrame, place: str) -> None:
    parameter, value = table["parameter"], table["value"]
    known = [*INDEXED_BY, *IGNORED, *IFPRI_NAMES]
    problems = [
        f'{at_rows(place, table.index[parameter == name])}: "{name}" is no parameter. '
        f"{did_you_mean(name, known)}"
        for name in parameter[~parameter.isin(known)].unique()[:10]
    ]
    keys = table[["parameter", *INDICES]].map(name_key)
    depth = parameter.map(
        {name: max(len(kinds), 1) for name, kinds in INDEXED_BY.items()} | {"home_income": 3}
    )
    faults = {
        "the same elasticity is given more than once. Keep one row.": keys.duplicated(keep=False),
        "the Frisch parameter must be negative, such as -2.": (parameter == "frisch") & (value >= 0),
        "an elasticity cannot be negative. Give its size.": parameter.isin(set(INDEXED_BY) - {"frisch"})
        & (value < 0),
        "labour_nest needs an attribute, such as skill, in index1.": (parameter == "labour_nest")
        & (table["index1"] == ""),
        "this parameter has fewer indices. Empty the last.": ((depth < 2) & (table["index2"] != ""))
        | ((depth < 3) & (table["index3"] != "")),
    }
    problems += [
        f"{at_rows(place, table.index[rows])}: {fault}" for fault, rows in faults.items() if rows.any()
    ]
    if problems:
        raise InputError(*problems)


def _by_activity(rows: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """LESELAS2(activity, commodity, household), averaged over commodities with SHRHOME's weights."""
    weights = rows[list(INDICES)].merge(shares, how="left", on=list(INDICES))["value"].fillna(1.0).to_numpy()
    means = weighted_means(rows, ["index1", "index3"], weights + 1e-300, sort=True)
    return means.assign(index2=means["index3"])


def _value(parameter: str, rows: pd.DataFrame, sam: Sam | None) -> Any:
    if parameter == "labour_nest":
        return dict(zip(rows["index1"].str.lower(), rows["value"], strict=True))
    kinds = INDEXED_BY[parameter]
    if parameter != "home_shares" and (rows[["index1", "index2"]] == "").all(axis=None):
        return float(rows["value"].iloc[-1])
    if parameter == "income" and (rows["index2"] == "").all():
        kinds = kinds[:1]
    indices = list(INDICES[: len(kinds)])
    rows = rows.iloc[np.argsort((rows[indices] != "").sum(axis=1).to_numpy(), kind="stable")]
    axes, covered = zip(
        *(_axis(rows, index, kind, sam) for index, kind in zip(indices, kinds, strict=True)), strict=True
    )
    table = np.full([len(axis) for axis in axes], getattr(Elasticities(), parameter) or 0.0)
    for value, *positions in zip(rows["value"], *covered, strict=True):
        table[np.ix_(*positions)] = value
    if len(axes) == 3:
        shares = pd.Series(table.ravel(), pd.MultiIndex.from_product(axes))
        return shares[shares > 0]
    return pd.DataFrame(table, *axes) if len(axes) == 2 else pd.Series(table, axes[0])


def _axis(rows: pd.DataFrame, index: str, kind: str, sam: Sam | None) -> tuple[list[str], list[list[int]]]:
    """The labels along one index, and the positions that each row sets."""
    written = rows[index]
    if sam is None:
        if len(blank := rows[written == ""]):
            raise InputError(f"{at_rows(blank['place'].iloc[0], blank.index)}: name the {kind} in {index}.")
        labels = list(written.unique())
        return labels, [[labels.index(label)] for label in written]
    labels = sam.labels(kind)
    positions: dict[str, list[int]] = {"": list(range(len(labels)))}
    for position, group in enumerate(sam.accounts.loc[labels, "group"]):
        positions.setdefault(group, []).append(position)
    positions |= {label: [position] for position, label in enumerate(labels)}
    spelled: dict[str, str] = {}
    for place, own in written.groupby(rows["place"].to_numpy()):
        spelled |= dict(zip(own, match_labels(own, positions, str(place), what=kind), strict=True))
    return labels, [positions[spelled[label]] for label in written]
