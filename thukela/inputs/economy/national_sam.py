"""The SAM as the study gives it, before any split, with the tables that refer to its accounts."""

from dataclasses import dataclass, replace

import pandas as pd

from cge.calibration.parameters import TradePartners
from cge.sam.earnings import workers_by_pay
from cge.sam.matrix import Sam
from cge.sam.partners import partner_shares, sectors_of_goods
from cge.sam.reconstruct import FIGURES, INPUTS, activity_label, reconstruct
from cge.sam.regroup import aggregate
from cge.sam.workforce import reconcile_employment
from surveys.errors import InputError, listing, located
from surveys.tables import at_rows
from surveys.text import name_key
from thukela.inputs.economy.economy_tables import account_counts, first_column, spellings
from thukela.inputs.study_tables import StudyTables
from thukela.study.economy_section import EconomySection, Partners, Reconstruction, Table
from thukela.study.files import Files

OF_ONE_SAM = (
    "accounts",
    "elasticities",
    "employment",
    "population",
    "partners",
    "synthetic",
    "sources",
    "assumptions",
)
"""The optional keys that describe one SAM, and that no longer hold when it is replaced."""


@dataclass(frozen=True)
class National:
    """The SAM after merging, the new label of each merged account, and each old account's total."""

    sam: Sam
    merged: dict[str, str]
    sizes: pd.Series
    workers: pd.DataFrame | None = None


def load_national(section: EconomySection, tables: StudyTables) -> National:
    """Read or reconstruct the SAM, and merge the accounts that the table of accounts says to."""
    if section.reconstruction is not None:
        return _reconstructed(section.reconstruction, tables)
    sam = read_studys_sam(section, tables.files)
    sizes = sam.values.abs().sum(axis=1)
    if "merge_into" not in sam.accounts:
        return National(sam, {}, sizes)
    merged = {label: new for label, new in sam.accounts["merge_into"].items() if new}
    with located(tables.files.find(section.accounts or "", "economy.accounts")):
        sam = aggregate(replace(sam, accounts=sam.accounts.drop(columns="merge_into")), merged)
    return National(sam, merged, sizes)


def read_studys_sam(section: EconomySection, files: Files) -> Sam:
    from thukela.inputs.sam.sam_file import AnotherSamError, read_sam

    assert section.sam is not None
    accounts = files.find(section.accounts, "economy.accounts") if section.accounts else None
    try:
        return read_sam(
            files.find(section.sam, "economy.sam"),
            sheet=section.sheet,
            accounts=accounts,
            decimal=section.decimal,
        )
    except AnotherSamError as error:
        stale = listing((key for key in OF_ONE_SAM if getattr(section, key)), len(OF_ONE_SAM))
        raise InputError(
            *error.problems, f"{files.study}, economy: with a new SAM, remove or replace these keys: {stale}."
        ) from None


def _reconstructed(spec: Reconstruction, tables: StudyTables) -> National:
    industries = tables.cited_table(
        spec.industries,
        "reconstruction.industries",
        "Industries",
        text=["industry", "name", "sector", *(label for label, _ in INPUTS)],
        numbers=[*FIGURES, *(share for _, share in INPUTS), "workers"],
    )
    totals = tables.cited_table(
        spec.totals,
        "reconstruction.totals",
        "National accounts",
        text=["receiver", "payer"],
        numbers=["value"],
    )
    for table, keys in ((industries, ["industry"]), (totals, ["receiver", "payer"])):
        if len(repeated := table.index[table.duplicated(keys, keep=False)]):
            raise InputError(
                f"{at_rows(table.attrs['place'], repeated)}: the same entry is repeated. Keep one."
            )
    if len(nobody := industries.index[industries["workers"] <= 0]):
        raise InputError(
            f"{at_rows(industries.attrs['place'], nobody)}: workers must be above zero. Correct them."
        )
    flows = {(row.receiver, row.payer): row.value for row in totals.itertuples()}
    with located(f"{industries.attrs['place']} and {spec.totals}"):
        sam = reconstruct(industries.set_index("industry"), flows)
    workers = pd.DataFrame(
        [industries["workers"].to_numpy()], ["labour"], industries["industry"].map(activity_label)
    )
    return National(sam, {}, sam.values.sum(axis=1), workers)


def load_employment(spec: Table | None, national: National, tables: StudyTables) -> pd.DataFrame | None:
    """Workers by labour account and activity, wherever the SAM has pay."""
    sam, workers, place = national.sam, national.workers, "economy.reconstruction"
    if spec is not None:
        labour, activities = (spellings(sam, national.merged, kind) for kind in ("labour", "activity"))
        workers = account_counts(tables, spec, "employment", "Employment", labour, activities)
        place = workers.attrs["place"]
        if workers.columns[0] not in activities:
            workers = workers_by_pay(sam, workers.iloc[:, 0])
    if workers is None:
        return None
    with located(place):
        workers, notices = reconcile_employment(sam, workers)
    tables.notices += notices
    return workers


def load_population(spec: Table | None, national: National, tables: StudyTables) -> pd.Series | None:
    """People in each of the SAM's households."""
    if spec is None:
        return None
    table = account_counts(
        tables, spec, "population", "Population", spellings(national.sam, national.merged, "household")
    )
    people = first_column(tables, table).reindex(national.sam.labels("household")).rename("population")
    if len(missing := people.index[~(people > 0)]):
        raise InputError(
            f"{table.attrs['place']}: there are no people in {listing(missing)}. Add their rows."
        )
    return people


def load_partners(spec: Partners | None, national: National, tables: StudyTables) -> TradePartners | None:
    """Partners' shares for every commodity. One without figures takes its sector's, or else the average."""
    if spec is None:
        return None
    sector = sectors_of_goods(national.sam)
    # Rows keep their old labels until they are weighted, because each may have a scale of its own.
    known = {x: x for x in (*sector[sector != ""], *spellings(national.sam, national.merged, "commodity"))}
    given: dict[str, pd.DataFrame] = {}
    spelled: dict[str, str] = {}
    for name in ("imports", "exports", "tariffs"):
        if (source := getattr(spec, name)) is None:
            continue
        table = account_counts(tables, source, f"partners.{name}", f"Trade partners: {name}", known)
        place, table = table.attrs["place"], table[table.sum(axis=1) > 0]
        if table.empty:
            raise InputError(f"{place}: all the figures are zero. Fill them in, or remove the table.")
        given[name] = table.rename(columns=lambda partner: spelled.setdefault(name_key(partner), partner))
    return TradePartners(**partner_shares(national.sam, given, national.merged, national.sizes))
