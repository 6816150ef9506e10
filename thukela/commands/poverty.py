"""`thukela poverty`: poverty and inequality of any survey file, with no study."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from surveys.errors import InputError
from thukela.commands import survey_options as of
from thukela.commands.survey_options import option

_GROUPED_ONLY = {"country", "year", "level"}
_EITHER = {"file", "line", "welfare", "form", "order", "quantile", "lorenz", "sheet", "grouped"}


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"


def poverty(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A survey in CSV, Excel, Stata, SPSS or Parquet.")],
    line: Annotated[
        list[str],
        option(
            "Z", "The poverty line per person: an amount, a column, or 60% of the median. May be repeated."
        ),
    ],
    welfare: of.Welfare = None,
    size: of.Size = None,
    per_capita: of.PerCapita = False,
    weight: of.Weight = None,
    strata: of.Strata = None,
    psu: of.Psu = None,
    fpc: of.Fpc = None,
    replicate_weights: Annotated[
        str | None,
        option("COLS", "In place of strata and PSUs: a list with commas, or a range such as repw1-repw80."),
    ] = None,
    replication: Annotated[
        str | None,
        option("METHOD", "Of those weights: jackknife, brr, fay=0.5, bootstrap, sdr or a multiplier."),
    ] = None,
    by: of.By = None,
    form: Annotated[
        Format, typer.Option("--format", help="csv prints group,indicator,value,se at full precision.")
    ] = Format.TABLE,
    order: Annotated[
        list[float] | None, option("A", "A further FGT order, such as 3. May be repeated.")
    ] = None,
    quantile: Annotated[
        list[float] | None, option("P", "A quantile, in place of 0.1, 0.25, 0.5, 0.75, 0.9. May be repeated.")
    ] = None,
    lorenz: Annotated[bool, typer.Option("--lorenz", help="Add the Lorenz curve, in steps of 5%.")] = False,
    identifier: of.Identifier = None,
    missing: of.Missing = None,
    drop_missing: of.DropMissing = False,
    negative: of.Negative = of.NegativeRule.REFUSE,
    labelled: of.Labelled = of.LabelledRule.REFUSE,
    decimal: of.Decimal = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook.")] = None,
    changes: Annotated[
        Path | None, option("TABLE", "Columns kind, name and factor: changes in income, price or employment.")
    ] = None,
    amounts: of.Amounts = None,
    persons: of.Persons = None,
    sector: of.Sector = None,
    earnings: of.Earnings = None,
    age: of.Age = None,
    skill: of.Skill = None,
    trait: of.Trait = None,
    seed: of.Seed = 1,
    grouped: Annotated[
        bool,
        typer.Option("--grouped", help="FILE has a mean and quantile shares, as the World Bank's PIP table."),
    ] = False,
    country: Annotated[str | None, option("C", "With --grouped: the country's name or code.")] = None,
    year: Annotated[int | None, option("Y", "With --grouped: the survey's year.")] = None,
    level: Annotated[str | None, option("AREA", "With --grouped: national, rural or urban.")] = None,
) -> None:
    """Poverty and inequality of any survey, with standard errors that respect its design."""
    from rich.console import Console

    from microsim.measures import QUANTILES, check_options
    from surveys.writing import csv_text
    from thukela.commands.poverty_measures import Wanted, grouped_findings, survey_findings
    from thukela.commands.poverty_tables import readable_tables

    wanted = Wanted(
        order or [], quantile or QUANTILES, [step / 20 for step in range(1, 20)] if lorenz else []
    )
    check_options(wanted.orders, wanted.quantiles, 0.95)
    if grouped:
        of.refuse_options(
            context, set(context.params) - _EITHER - _GROUPED_ONLY, "not for --grouped data. Leave it out."
        )
        found = grouped_findings(
            file, line, wanted, country=country, year=year, level=level, welfare=welfare, sheet=sheet
        )
    else:
        of.refuse_options(context, _GROUPED_ONLY, "only for a table of grouped data. Add --grouped.")
        if welfare is None:
            raise InputError(
                "Name the survey's column of income or spending with --welfare, or give --grouped."
            )
        asked = of.survey_columns(
            context,
            file=file,
            lines=line,
            decimal=decimal,
            sheet=sheet,
            replicate_weights=replicate_weights,
            replication=replication,
        )
        found = survey_findings(asked, changes, wanted)
    for kind, texts in (("Warning", found.warnings), ("Note", found.notices)):
        for text in dict.fromkeys(texts):
            print(f"{kind}: {text}", file=sys.stderr)
    if form is Format.CSV:
        # UTF-8 whatever the console's code page, and no byte-order mark, which a pipe would read as text.
        text = csv_text(found.flat_table()).removeprefix("\ufeff")
        typer.echo(text.encode(), nl=False)
    else:
        console = Console(markup=False, highlight=False, emoji=False)
        for block in readable_tables(found):
            console.print(block)
