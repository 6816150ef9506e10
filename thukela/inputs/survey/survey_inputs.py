"""From the study's [survey] table to households in their groups."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import xarray as xr

from surveys import ies
from surveys.calibration import calibrate_weights
from surveys.errors import located
from surveys.groups import composition, group_households
from surveys.recoding import Recoding
from surveys.survey import OLDEST_AGE, SEXES, Survey
from surveys.synthetic import synthetic_survey
from surveys.welfare import deflate, with_adult_equivalents
from thukela.inputs.survey.survey_files import read_deflators, read_margin, recodings, survey_files
from thukela.inputs.survey.synthetic_parameters import read_parameters, synthetic_design
from thukela.study.contents.households import Households
from thukela.study.files import Files
from thukela.study.survey_section import Calibration, SurveySection

_SOURCE_COLUMNS = ["input", "value", "status", "source"]


@dataclass
class _Record:
    """What the report will say of the survey."""

    assumptions: list[str] = field(default_factory=list)
    sources: list[tuple[str, str, str, str]] = field(default_factory=list)


def load_households(section: SurveySection, files: Files) -> Households:
    """Read or draw the survey, adjust its prices and weights, and group its households."""
    record = _Record()
    labels = recodings(section, files)
    if section.grouped:
        from thukela.inputs.survey.grouped_survey import grouped_survey

        made = grouped_survey(section.grouped, files, section.source)
        survey, record = made.survey, _Record([*made.assumptions], [*made.sources])
    elif section.is_drawn and section.parameters:
        survey = _drawn(section.parameters, section.seed, files, record)
    else:
        survey = _read(section, labels, files, record)
    survey = _comparable(survey, section, labels, files, record)
    warnings = tuple(_scaling_warnings(survey, section))
    if section.population is not None:
        survey = survey.with_columns(
            weight=survey.households["weight"] * section.population / survey.persons.sum(),
        )
        record.assumptions.append(f"The survey's weights are scaled to {section.population:,.0f} people.")
    if section.calibration is not None:
        survey = _calibrated(survey, section.calibration, labels, files, record)
    if (survey.households["weight"] == 1).all():
        survey = survey.with_columns(
            f"Without weights, the population is the survey's {survey.persons.sum():,.0f} people. The number of poor "
            "and all figures per person are then meaningless, though rates are not. Give survey.population."
        )
    with located(f"{files.study}, survey.groups"):
        grouping = group_households(survey, **section.groups.model_dump())
        persons = None
        if survey.members is not None:
            coords = {
                "household": list(grouping.groups.index),
                "sex": list(SEXES),
                "age": range(OLDEST_AGE + 1),
            }
            persons = xr.DataArray(composition(survey, grouping), coords, name="persons")
    return Households(
        section=section,
        survey=survey,
        membership=grouping.membership,
        groups=grouping.groups,
        composition=persons,
        synthetic=section.synthetic or section.is_drawn,
        notices=survey.notices + grouping.notices,
        assumptions=(*record.assumptions, *section.assumptions),
        sources=pd.DataFrame(record.sources, columns=_SOURCE_COLUMNS),
        warnings=warnings,
    )


def _scaling_warnings(survey: Survey, section: SurveySection) -> list[str]:
    people, wanted = survey.persons.sum(), section.population
    if (
        not wanted
        or section.is_drawn
        or survey.households["weight"].nunique() == 1
        or abs(people / wanted - 1) < 0.05
    ):
        return []
    return [
        f"The survey's weights give {people:,.0f} people, {people / wanted - 1:+.0%} from the {wanted:,.0f} that they "
        "are scaled to. If it is not of another year, check that the weight is per household, and that the size "
        "counts persons and not adult equivalents."
    ]


def _drawn(name: str, seed: int, files: Files, record: _Record) -> Survey:
    table = read_parameters(files.find(name, "survey.parameters"))
    survey = synthetic_survey(*synthetic_design(table), seed).with_columns(*table.attrs["notices"])
    for row in table.itertuples():
        words = ", ".join(filter(None, (row.parameter.replace("_", " "), row.region, row.race)))
        record.sources.append(
            (f"Synthetic survey: {words}", f"{row.value:,.10g}", row.status or "assumed", row.source)
        )
    record.assumptions.append(
        f"The survey is synthetic: {len(survey.households):,} invented households, drawn with seed {seed}."
    )
    return survey


def _read(section: SurveySection, labels: dict[str, Recoding], files: Files, record: _Record) -> Survey:
    from surveys.reading import read_survey

    named = survey_files(section, files)
    usual = ies.CODES if section.layout else {}
    survey = read_survey(
        **named, recode={**usual, **labels}, per_capita=section.per_capita, incomplete=section.incomplete
    )
    source = section.source or ", ".join(Path(file.path).name for file in named.values())
    kind, status = "Household survey", "published" if section.source else "given"
    if section.synthetic:
        kind, status = "Synthetic survey", "assumed"
    record.sources.append((kind, f"{len(survey.households):,} households", status, source))
    if section.synthetic:
        record.assumptions.append("The survey is synthetic: its households are invented.")
    return survey


def _comparable(
    survey: Survey, section: SurveySection, labels: dict[str, Recoding], files: Files, record: _Record
) -> Survey:
    """Spending in the line's period and prices, and each household's needs."""
    if section.deflators is not None:
        deflators = read_deflators(section.deflators, labels, files)
        with located(f"{files.study}, survey.deflators"):
            survey = deflate(survey, deflators)
        by = " and ".join(deflators.index.names)
        record.assumptions.append(
            f"Survey spending is deflated by {by}, with the prices in {section.deflators}."
        )
    for reason, factor in section.scale.items():
        survey = deflate(survey, 1 / factor)
        record.assumptions.append(f"Survey spending is multiplied by {factor:.4g}: {reason.rstrip('.')}.")
    if (scale := section.adult_equivalents) is not None:
        with located(f"{files.study}, survey.adult_equivalents"):
            survey = with_adult_equivalents(survey, **scale.model_dump())
        record.assumptions.append(
            f"In adult equivalents, a child under {scale.adult_age} counts as {scale.child_cost:g} of an "
            f"adult, and the household's sum is raised to the power {scale.economies:g}."
        )
    return survey


def _calibrated(
    survey: Survey, calibration: Calibration, labels: dict[str, Recoding], files: Files, record: _Record
) -> Survey:
    margins = []
    for totals in calibration.totals:
        margin, notices = read_margin(totals, labels, files)
        margins.append(margin)
        survey = survey.with_columns(*notices)
        kind = "totals" if totals.shares_within is None else "shares"
        by = f" by {', '.join(totals.by)}" if totals.by else ""
        source = totals.source or Path(totals.file).name
        record.sources.append(
            (
                f"Survey weights: {kind} of {totals.unit}{by}",
                f"{len(margin.totals)} cells",
                "published" if totals.source else "given",
                source,
            )
        )
    with located(f"{files.study}, survey.calibration"):
        return calibrate_weights(survey, margins, calibration.bounds)
