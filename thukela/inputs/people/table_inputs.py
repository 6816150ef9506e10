"""A study's people from its own tables: schedules, incidence or prevalence, treatment, and another model's results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import pandas as pd
import xarray as xr

from demography.banded_counts import BandedCounts
from demography.fit import TOLERANCE, around_one, fit_incidence
from demography.outside import complete
from demography.schedules import Schedules
from surveys.errors import Faults, InputError, did_you_mean, listing, located
from thukela.inputs.people.epidemic_tables import (
    race_risk,
    read_coverage,
    read_incidence,
    read_prevalence,
)
from thukela.inputs.people.outside_table import COLUMNS, read_outside
from thukela.inputs.people.schedule_parameters import read_model_schedules
from thukela.inputs.people.workforce_tables import read_worker_rules
from thukela.inputs.study_tables import StudyTables
from thukela.study.contents.people import (
    THEIR_TREATMENT,
    Coverage,
    Outside,
    PeopleInputs,
    natural_history,
    programme,
)
from thukela.study.demography_section import DemographySection
from thukela.study.epidemic_scenario import EpidemicScenario

Read = TypeVar("Read")


def from_tables(section: DemographySection, reader: StudyTables, years: Sequence[int]) -> PeopleInputs:
    """Read and check every table, and fit incidence if the study gives prevalence."""
    files, faults = reader.files, Faults()

    def attempt(wanted: object, read: Callable[..., Read], *arguments: object) -> Read | None:
        return faults.attempt(read, *arguments) if wanted else None

    if years[0] < section.first_year:
        raise InputError(
            f"{files.study}, demography.first_year: the projection starts in {section.first_year}, after the "
            f"study does ({years[0]}). Start it from an earlier population."
        )
    if section.on_cd4 and years[0] == section.first_year:
        raise InputError(
            f"{files.study}, demography.first_year: on Spectrum's model the first year, {section.first_year}, has no "
            "births or deaths, so it cannot be the study's base year. Start from an earlier population."
        )
    if section.model_schedules:
        schedules = faults.attempt(read_model_schedules, section, reader)
    else:
        from thukela.inputs.people.schedule_tables import read_schedule_tables

        schedules = faults.attempt(read_schedule_tables, section, reader, years[-1])
    places = _places(schedules) if schedules else {}
    workforce, participation = read_worker_rules(section, reader, places, faults)
    if schedules is None:
        raise InputError(*faults)
    risk = faults.attempt(race_risk, section, reader, places["race"])
    incidence = attempt(section.incidence, read_incidence, section, reader, places)
    figures = attempt(section.prevalence, read_prevalence, section, reader, places)
    coverage = {
        name: path
        for name in section.treatment.coverage
        if (path := faults.attempt(read_coverage, name, section, reader, places))
    }
    spec, span = section.projection, (places["region"], section.first_year, years)
    theirs = attempt(spec, read_outside, spec, "file", reader, *span)
    twin = attempt(spec and spec.without_aids, read_outside, spec, "without_aids", reader, *span)
    if (name := section.treatment.observed) and name not in section.treatment.coverage:
        faults.append(
            f'{files.study}, demography.treatment.observed: there is no coverage path "{name}". '
            + did_you_mean(name, section.treatment.coverage)
        )
    faults.refuse()
    assert risk is not None
    if theirs and "treated" in theirs.persons:
        coverage[THEIR_TREATMENT] = Coverage(*theirs.coverage())

    if incidence is not None and section.race_risk:
        incidence = incidence * around_one(risk, schedules.population)
    given = xr.DataArray(0.0) if incidence is None else incidence
    inputs = PeopleInputs(section, schedules, given, coverage, workforce, participation)
    if figures is not None:
        with located(figures.attrs["place"]):
            inputs = _fitted(inputs, figures, risk, years[-1], TOLERANCE)
    elif theirs and "infected" in theirs.persons:
        figures = theirs.prevalence()
        # Their model's survival is not ours, so a miss is no fault: their own prevalence is kept.
        inputs = _fitted(inputs, figures[figures["year"] > section.first_year], risk, years[-1], 1)
    elif incidence is None:
        raise InputError(
            f'{reader.paths["projection.file"]}: there is no column "prevalence". Add it, or give '
            "demography.incidence or demography.prevalence, so that the epidemic is known."
        )
    elif section.on_cd4:
        from thukela.inputs.people.cd4_inputs import on_default_rates

        with located(reader.paths["incidence"]):
            inputs = on_default_rates(inputs, None, risk, years[-1], TOLERANCE)
    if theirs:
        inputs = replace(inputs, outside=_outside(inputs, theirs, twin, years[-1], reader))
    return inputs


def _places(schedules: Schedules) -> dict[str, list[str]]:
    population = schedules.population
    return {
        dim: population.get_index(dim).tolist() if dim in population.dims else ["all"]
        for dim in ("region", "race")
    }


def _fitted(
    inputs: PeopleInputs, figures: pd.DataFrame, risk: xr.DataArray, last_year: int, tolerance: float
) -> PeopleInputs:
    """The inputs with incidence fitted to prevalence. A table of incidence lends only its races' ratios."""
    section, given = inputs.section, inputs.incidence
    if "race" in given.dims and given.values.any():
        risk = given.sum([dim for dim in given.dims if dim != "race"])
    if section.on_cd4:
        from thukela.inputs.people.cd4_inputs import on_default_rates

        return on_default_rates(inputs, figures, risk, last_year, tolerance)
    assert inputs.schedules
    treatment = programme(section, inputs.coverage.get(inputs.observed_path))
    fit = fit_incidence(
        inputs.schedules,
        last_year,
        figures,
        treatment,
        history=natural_history(section),
        race_risk=risk,
        tolerance=tolerance,
    )
    shown = fit.figures[["region", "year", "prevalence", "fitted"]].reset_index(drop=True)
    return replace(inputs, incidence=fit.epidemic.incidence, prevalence_fit=shown)


def _outside(
    inputs: PeopleInputs, theirs: BandedCounts, twin: BandedCounts | None, last_year: int, reader: StudyTables
) -> Outside:
    ours = inputs.as_read(inputs.observed, last_year)
    lacking = [
        "race",
        "occupation",
        *(column for column, name in COLUMNS.items() if name not in theirs.persons),
    ]
    lacking += ["single ages"] * (len(set(theirs.bands)) < len(theirs.bands)) + ["a twin without AIDS"] * (
        not twin
    )
    reader.notices.append(
        f"{theirs.name} is the projection with AIDS, and with any treatment that it holds. What it lacks comes from "
        f"our own model, as ratios: {listing(lacking, 12)}. Trends that were fitted to another projection, such as "
        "those of TFP and participation, no longer meet their targets."
    )
    without_aids = None
    if twin:
        healthy = inputs.as_read(EpidemicScenario(epidemic=False), last_year)
        without_aids = complete(twin.persons, twin.years, twin.bands, healthy)
    return Outside(complete(theirs.persons, theirs.years, theirs.bands, ours), ours, without_aids)
