"""The stages that take a study's scenarios to its survey's households."""

from dataclasses import replace

import numpy as np
import pandas as pd

from microsim.sample import EVERYONE
from surveys.errors import located
from thukela.links.households.link_checks import check_links
from thukela.links.households.own_links import with_own_links
from thukela.links.households.poverty_results import PovertyInputs, brief_results, poverty_results
from thukela.runs.runner.stage import Phase, Stage
from thukela.runs.stages.study_state import StudyRun
from thukela.study.contents.households import Households

_AGE_GROUPS = {
    "0-14": (0, 14),
    "15-19": (15, 19),
    "20-34": (20, 34),
    "35-49": (35, 49),
    "50-64": (50, 64),
    "65+": (65, None),
}


def link_households(run: StudyRun) -> None:
    """The survey's items, incomes and jobs can be matched to accounts only once the model is built."""
    inputs, earlier = run.inputs, run.earlier and run.earlier.inputs
    if inputs.poverty is None or inputs.households is None or inputs.poverty.accounts:
        return
    lender = earlier.poverty if earlier and earlier.households is inputs.households else None
    lender = lender if lender and lender.section.jobs == inputs.poverty.section.jobs else None
    with located(run.files.study):
        poverty = with_own_links(
            inputs.poverty, inputs.households.survey, run.simulation.model.benchmark, lender
        )
    run.inputs = run.simulation.inputs = replace(inputs, poverty=poverty)


def check_poverty(run: StudyRun) -> None:
    inputs = run.inputs
    if inputs.poverty and inputs.households:
        with located(run.files.study):
            check_links(inputs.poverty, inputs.households, inputs.economy, _projections(run))


def measure_poverty(run: StudyRun) -> None:
    if (poverty := _poverty(run)) is None:
        return
    for name in run.paths:
        rates = poverty.rates(run.simulation.spending(name))[..., 0].T
        run.measure(name, "p0", dict(zip(poverty.regions, rates, strict=True)))


def tabulate_poverty(run: StudyRun) -> None:
    inputs, poverty = run.inputs, _poverty(run)
    listed = inputs.households and inputs.households.composition is not None
    if inputs.households and listed and not (run.study.labour_market or run.brief_only):
        run.found.tables["composition"] = _composition(inputs.households)
    if poverty is None or inputs.households is None:
        return
    run.progress.start("Measuring poverty")
    spending = {name: run.simulation.spending(name) for name in run.scenarios}
    with located(run.files.study):
        run.found.add(
            (brief_results if run.brief_only else poverty_results)(poverty, spending, run.study.reference)
        )
        if poverty.section.household_link and not run.brief_only:
            from thukela.links.households.household_link import household_link_results

            labour = run.simulation.model.benchmark.of("labour").labels
            employment = {name: path["employment"][labour] for name, path in run.paths.items()}
            arguments = poverty, inputs.households, inputs.economy, spending, _projections(run), employment
            run.found.add(household_link_results(*arguments))


STAGES: list[Stage[StudyRun]] = [
    Stage(Phase.BUILD, link_households),
    Stage(Phase.CHECK, check_poverty),
    Stage(Phase.MEASURE, measure_poverty),
    Stage(Phase.TABULATE, tabulate_poverty),
]


def _poverty(run: StudyRun) -> PovertyInputs | None:
    """SAGE-H has no regions."""
    poverty = run.inputs.poverty
    if poverty and run.study.labour_market:
        return replace(poverty, regions={EVERYONE: poverty.regions[EVERYONE]})
    return poverty


def _projections(run: StudyRun) -> dict:
    people = run.simulation.people if run.study.demography else {}
    return {name: theirs.projection for name, theirs in people.items()}


def _composition(households: Households) -> pd.DataFrame:
    """The report's Figure 3.1: persons by region, spending band, sex and age group."""
    assert households.composition is not None
    by_age = {
        name: households.composition.sel(age=slice(*ages)).sum("age") for name, ages in _AGE_GROUPS.items()
    }
    persons = pd.concat({name: array.to_series() for name, array in by_age.items()}, names=["age_group"])
    table = persons.rename("persons").reset_index().join(households.groups, on="household")
    table = table.iloc[np.argsort(table["lower"].to_numpy(), kind="stable")]
    return table.groupby(["region", "band", "sex", "age_group"], sort=False)["persons"].sum().reset_index()
