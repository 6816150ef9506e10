"""The options by which commands name a survey's columns."""

import csv
from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from surveys.errors import InputError
from thukela.inputs.survey.sample_options import PersonColumns, SurveyColumns


class NegativeRule(StrEnum):
    REFUSE = "refuse"
    KEEP = "keep"
    ZERO = "zero"


class LabelledRule(StrEnum):
    REFUSE = "refuse"
    MISSING = "missing"
    KEEP = "keep"


class Kept(StrEnum):
    GROUPS = "groups"
    NATION = "nation"
    NOTHING = "nothing"


class AmountUnit(StrEnum):
    HOUSEHOLD = "household"
    PERSON = "person"


def option(metavar: str, meaning: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=meaning, show_default=False)


Welfare = Annotated[
    str | None, option("COL", "Income or spending: per person, or a household's total with --size.")
]
Size = Annotated[str | None, option("COL", "Household size. Each row then counts once for each member.")]
PerCapita = Annotated[
    bool, typer.Option("--per-capita", help="Welfare is already per person: do not divide it by --size.")
]
Weight = Annotated[str | None, option("COL", "The row's weight, which is multiplied by --size.")]
Strata = Annotated[str | None, option("COL", "Sampling strata.")]
Psu = Annotated[str | None, option("COL", "Primary sampling units (clusters). Default: each row.")]
Fpc = Annotated[str | None, option("COL", "The stratum's number of PSUs, or the fraction of them drawn.")]
By = Annotated[
    list[str] | None, option("COL", "Also give results for each value of this column. May be repeated.")
]
Identifier = Annotated[
    str | None,
    option("COL", "The household's id, also in --persons. Two households may not share one.", "--id"),
]
Missing = Annotated[
    list[str] | None,
    option("COL=CODE", "A code for a missing value; a bare CODE holds for all columns. May be repeated."),
]
DropMissing = Annotated[
    bool, typer.Option("--drop-missing", help="Leave out rows with missing values, and say how many.")
]
Negative = Annotated[
    NegativeRule, typer.Option(help="What to do with welfare below zero, such as a farm's loss.")
]
Labelled = Annotated[LabelledRule, typer.Option(help="What to do with an amount that has a value label.")]
Amounts = Annotated[
    AmountUnit | None,
    typer.Option(help="With --per-capita: whose the incomes and items are. Default: from the data."),
]
Decimal = Annotated[str | None, option("MARK", "point or comma, for a file whose numbers do not show it.")]
Persons = Annotated[Path | None, option("FILE", "A file of persons, for changes in employment.")]
Sector = Annotated[str | None, option("COL", "Each person's sector; empty for no work.")]
Earnings = Annotated[str | None, option("COL", "Each person's earnings, in welfare's period and currency.")]
Age = Annotated[str | None, option("COL", "Each person's age. Those from 15 to 64 can move.")]
Skill = Annotated[str | None, option("COL", "Each person's skill, which a move does not change.")]
Trait = Annotated[
    list[str] | None, option("COL", "A category that predicts work and pay, such as sex. May be repeated.")
]
Seed = Annotated[int, typer.Option(min=0, help="Starts the draws of who moves between jobs.")]


def survey_columns(context: typer.Context, **own: Any) -> SurveyColumns:
    """From the options above, which `poverty` and `simulate` name alike, and a command's own."""
    given = context.params
    plain = "welfare", "size", "per_capita", "weight", "strata", "psu", "fpc", "drop_missing"
    return SurveyColumns(
        **{name: given[name] for name in plain},
        by=list(given["by"] or ()),
        id=given["identifier"],
        missing=list(given["missing"] or ()),
        negative=NegativeRule(given["negative"]).value,
        labelled=LabelledRule(given["labelled"]).value,
        amounts=given["amounts"] and AmountUnit(given["amounts"]).value,
        persons=_person_columns(given),
        **own,
    )


def _person_columns(given: Mapping[str, Any]) -> PersonColumns | None:
    file, needed = given["persons"], {name: given[name] for name in ("sector", "earnings", "age")}
    skill, traits = given["skill"], list(given["trait"] or ())
    if file and all(needed.values()):
        return PersonColumns(file=Path(file), **needed, skill=skill, traits=traits, seed=given["seed"])
    if any((file, *needed.values(), skill, traits)):
        raise InputError("Jobs need all of --persons, --sector, --earnings and --age. Give them together.")
    return None


def accounts_by_name(option_name: str, given: list[str] | None) -> dict[str, list[str]]:
    """From NAME=ACCOUNT,ACCOUNT. A label that holds a comma goes in double quotes."""
    found: dict[str, list[str]] = {}
    for text in given or ():
        name, equals, accounts = text.partition("=")
        if not equals or not name.strip() or name.strip() in found:
            raise InputError(f'{option_name} "{text}": write each name once, as NAME=ACCOUNT,ACCOUNT.')
        labels = next(csv.reader([" ".join(accounts.splitlines())], skipinitialspace=True), [])
        found[name.strip()] = [label.strip() for label in labels if label.strip()]
    return found


def refuse_options(context: typer.Context, names: set[str], reason: str) -> None:
    """Refuse any of these parameters that the user gave, since it would have no effect."""
    given = [
        parameter.opts[0]
        for parameter in context.command.params
        if parameter.name in names
        and getattr(context.get_parameter_source(parameter.name), "name", "") == "COMMANDLINE"
    ]
    if given:
        raise InputError(f"{', '.join(given)}: {reason}")
