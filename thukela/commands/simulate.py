"""`thukela simulate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from surveys.errors import InputError
from thukela.commands import survey_options as of
from thukela.commands.study import Force
from thukela.commands.survey_options import accounts_by_name, option
from thukela.inputs.survey.sample_options import SurveyLinks

Mapped = list[str] | None


def simulate(
    context: Context,
    sam: Annotated[Path, Argument(help="A SAM, as CSV, Excel, GDX or HAR.", metavar="SAM")],
    shock: Annotated[
        list[str] | None, Option(help="Such as 'tfp[aagri]*=1.05', with =, *= or +=. May be repeated.")
    ] = None,
    closure: Annotated[
        list[str] | None, Option(help="A named closure, such as investment-driven. May be repeated.")
    ] = None,
    swap: Annotated[
        list[str] | None, Option(help="FIXED:FREED, such as exchange_rate:foreign_saving. May be repeated.")
    ] = None,
    elasticities: Annotated[
        Path | None, Option(help="A table of elasticities, with our names or IFPRI's.")
    ] = None,
    sheet: Annotated[
        str | None, Option(help="The sheet, GDX symbol or HAR header that holds the SAM.")
    ] = None,
    decimal: of.Decimal = None,
    accounts: Annotated[
        Path | None, Option(help="A table that overrides the inferred account types.")
    ] = None,
    out: Annotated[Path, Option(help="The folder for the results.")] = Path("results/simulate"),
    force: Force = False,
    survey: Annotated[
        Path | None, option("FILE", "A household survey. The options below are for it.")
    ] = None,
    welfare: of.Welfare = None,
    line: Annotated[
        str | None, option("Z", "The poverty line per person: an amount, a column, or 60% of the median.")
    ] = None,
    size: of.Size = None,
    per_capita: of.PerCapita = False,
    weight: of.Weight = None,
    strata: of.Strata = None,
    psu: of.Psu = None,
    fpc: of.Fpc = None,
    by: of.By = None,
    household: Annotated[
        str | None,
        option("LABEL", "Each household's account, from its columns and quintile: 'hhd-{area:1}{#5}'."),
    ] = None,
    income: Annotated[
        Mapped,
        option(
            "COL=ACCOUNTS", "An income, and the factors, activities or payers it follows. May be repeated."
        ),
    ] = None,
    price: Annotated[
        Mapped, option("COL=ACCOUNTS", "Spending on an item, and its commodities. May be repeated.")
    ] = None,
    home_grown: Annotated[
        Mapped, option("COL", "A --price item that households grow for themselves. May be repeated.")
    ] = None,
    substitution: Annotated[
        bool, Option("--substitution", help="Let baskets respond to prices, as in the model's demand system.")
    ] = False,
    keep: Annotated[
        of.Kept, Option(help="Whose real spending per person is kept as in the model.")
    ] = of.Kept.GROUPS,
    persons: of.Persons = None,
    sector: of.Sector = None,
    earnings: of.Earnings = None,
    age: of.Age = None,
    skill: of.Skill = None,
    trait: of.Trait = None,
    jobs: Annotated[
        Mapped, option("SECTOR=ACCOUNTS", "A sector of --persons, and its activities. May be repeated.")
    ] = None,
    labour: Annotated[
        Mapped, option("SKILL=ACCOUNTS", "A skill of --persons, and its labour. May be repeated.")
    ] = None,
    seed: of.Seed = 1,
    identifier: of.Identifier = None,
    missing: of.Missing = None,
    drop_missing: of.DropMissing = False,
    negative: of.Negative = of.NegativeRule.REFUSE,
    labelled: of.Labelled = of.LabelledRule.REFUSE,
    amounts: of.Amounts = None,
    survey_decimal: of.Decimal = None,
    survey_sheet: Annotated[str | None, option("NAME", "The workbook's sheet that holds the survey.")] = None,
) -> None:
    """Solve one static shock on any SAM, with no study file, and follow it to a survey's poor."""
    from thukela.commands.terminal import console, show
    from thukela.runs import static_run as static

    links = None
    if survey is None:
        names = [str(parameter.name) for parameter in context.command.params]
        of.refuse_options(context, set(names[names.index("survey") :]), "only for a survey. Add --survey.")
    elif welfare is None or line is None:
        raise InputError(
            "--survey needs --welfare, its column of income or spending, and the poverty --line."
        )
    else:
        if persons is None:
            of.refuse_options(context, {"jobs", "labour"}, "only for a file of persons. Add --persons.")
        columns = of.survey_columns(
            context, file=survey, lines=[line], decimal=survey_decimal, sheet=survey_sheet
        )
        links = SurveyLinks(
            survey=columns,
            household=household,
            incomes=accounts_by_name("--income", income),
            prices=accounts_by_name("--price", price),
            home_grown=home_grown or (),
            substitution=substitution,
            sectors=accounts_by_name("--jobs", jobs),
            skills=accounts_by_name("--labour", labour),
            keep=keep.value,
        )
    results = static.simulate(
        sam,
        shock or (),
        closures=closure or (),
        swaps=swap or (),
        elasticities=elasticities,
        sheet=sheet,
        decimal=decimal,
        accounts=accounts,
        out=out,
        force=force,
        survey=links,
    )
    if links:
        from thukela.commands.poverty_tables import poverty_after_shock

        console(stderr=False).print(poverty_after_shock(results.table), soft_wrap=False)
    show(results, out / "report.html")
