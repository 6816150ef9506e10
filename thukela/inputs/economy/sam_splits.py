"""From the study's tables to the splits by region, labour type and household group."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from cge.sam.matrix import Sam
from cge.sam.regions import split_activities
from cge.sam.workforce import AMOUNTS, LabourTable, split_labour
from surveys.errors import InputError, did_you_mean, listing, located
from surveys.tables import at_rows
from surveys.text import name_key
from thukela.inputs.sam.label_matching import match_labels
from thukela.inputs.study_tables import StudyTables
from thukela.study.economy_section import EconomySection, Regions

if TYPE_CHECKING:
    from thukela.study.contents.households import Households

MOST_ACTIVITIES = 2_000


def split_production(
    section: EconomySection, sam: Sam, employment: pd.DataFrame | None, tables: StudyTables
) -> tuple[Sam, pd.DataFrame | None]:
    """Activities by region, then labour by region and type."""
    study = tables.files.study
    if section.regions is not None:
        if len(regional := sam.accounts.query("kind == 'activity' and region != ''")):
            raise InputError(
                f"{study}, economy.regions: the SAM is already regional ({listing(regional.index, 3)}). "
                "Remove this table."
            )
        sizes = _regional_sizes(section.regions, sam, tables)
        with located(f"{study}, economy.regions"):
            if sizes.size > MOST_ACTIVITIES:
                raise InputError(
                    f"{sizes.size:,} activities is past the limit of {MOST_ACTIVITIES:,}. Merge some."
                )
            sam = split_activities(sam, sizes, section.regions.gdp or None)
    elif not (section.labour.split or section.labour.tables):
        return sam, employment
    evidence = []
    for spec in section.labour.tables:
        columns = {"numbers": AMOUNTS, "optional": AMOUNTS, "rest": "text", "sheet": spec.sheet}
        table = tables.cited_table(spec.file, "labour.tables", "Workers and wages", **columns)  # type: ignore[arg-type]
        place, table = table.attrs["place"], table.rename(columns=str.lower).assign(**spec.where)
        if not set(AMOUNTS) & set(table):
            raise InputError(f'{place}: there is no column "workers" or "wage". Add one.')
        if len(blank := table.index[table.filter(AMOUNTS).isna().all(axis=1)]):
            raise InputError(
                f"{at_rows(place, blank)}: the figure is missing. Fill it in, or remove the row."
            )
        if "wage" in table:
            table["wage"] /= section.unit
        evidence.append(LabourTable(table, spec.shares_within, place))
    try:
        return split_labour(sam, employment, by=section.labour.split, tables=evidence)
    except InputError as error:
        places = tuple(item.place for item in evidence)
        raise InputError(
            *(p if p.startswith(places) else f"{study}, economy.labour: {p}" for p in error.problems)
        ) from None


def _regional_sizes(spec: Regions, sam: Sam, tables: StudyTables) -> pd.DataFrame:
    activities = sam.accounts.loc[sam.labels("activity")]
    if spec.sizes is None:
        return pd.DataFrame(spec.gdp, activities.index)
    table = tables.cited_table(
        spec.sizes,
        "regions.sizes",
        "Regions' shares of industries",
        text=["region"],
        numbers=["size", "workers", "value"],
        optional=["industry", "sector", "size", "workers", "value"],
    )
    place, amount = table.attrs["place"], next((x for x in ("size", "workers", "value") if x in table), None)
    keys = [key for key in ("sector", "industry") if key in table]
    if not (amount and keys):
        raise InputError(
            f"{place}: the columns must be region, size, and industry or sector. Add what is missing."
        )
    regions = list(spec.gdp) or list({name_key(x): x for x in table["region"][::-1]}.values())[::-1]
    spelled = {name_key(region): region for region in regions}
    region = table["region"].map(name_key).map(spelled)
    problems = [
        f'{at_rows(place, table.index[table["region"] == x])}: "{x}" is not in economy.regions.gdp. '
        + did_you_mean(x, regions)
        for x in table["region"][region.isna()].unique()
    ]
    problems += [f"{place}: {x} has no rows. Add them." for x in regions if x not in set(region)]
    for fault, rows in {
        "this size is given twice. Keep one row.": table.duplicated([*keys, "region"], keep=False),
        "a size cannot be negative. Correct it.": table[amount] < 0,
        "the size is missing. Fill it in.": table[amount].isna(),
    }.items():
        problems += [f"{at_rows(place, table.index[rows])}: {fault}"] * bool(rows.any())
    if problems:
        raise InputError(*problems)
    sizes = pd.DataFrame(float("nan"), activities.index, regions)
    # An industry's own rows come last, and replace its sector's.
    is_industry = table["industry"] != "" if "industry" in table else pd.Series(False, table.index)
    for key in keys:
        rows = table[is_industry == (key == "industry")]
        owners = (
            activities.index.to_series() if key == "industry" else activities.get(key, pd.Series(dtype=str))
        )
        names = match_labels(rows[key], owners[owners != ""], place, what=key)
        given = (
            rows[amount]
            .groupby([pd.Series(names, rows.index, dtype=object), region[rows.index]])
            .sum()
            .unstack()
        )
        sizes.update(given.reindex(columns=regions).fillna(0.0).reindex(owners).set_axis(owners.index))
    return sizes


def keeps_households(section: EconomySection, sam: Sam, households: "Households") -> Sam | None:
    """The SAM with its households under the survey's labels, or None if the groups are to replace them."""
    groups, own = households.groups, sam.accounts.loc[sam.labels("household")]
    spelled = {name_key(group): label for label, group in groups["group"].drop_duplicates(keep=False).items()}
    spelled |= {name_key(label): label for label in groups.index}
    matched = {label: spelled[name_key(label)] for label in own.index if name_key(label) in spelled}
    same = len(set(matched.values())) == len(own) == len(groups)
    replaces = section.households.replace
    if replaces or (replaces is None and not same and "group" not in households.survey.households):
        return None
    if not same:
        lonely = [label for label in groups.index if label not in matched.values()]
        unmatched = [label for label in own.index if label not in matched]
        raise InputError(
            "The survey's groups are not the SAM's households. "
            + f"Only in the survey: {listing(lonely)}. " * bool(lonely)
            + f"Only in the SAM: {listing(unmatched)}. " * bool(unmatched)
            + "Recode the survey's groups, or set `replace = true` to make them the SAM's households."
        )
    accounts = sam.accounts.rename(index=matched)
    for key in ("region", "race", "band"):
        known = accounts.get(key, pd.Series("", accounts.index))
        accounts[key] = known.where(known != "", groups[key].reindex(accounts.index, fill_value=""))
    return replace(sam, values=sam.values.rename(index=matched, columns=matched), accounts=accounts)
