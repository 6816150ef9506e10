"""The stages of a study with [labour_market]: its scenarios, BOTE beside them, and poverty."""

import pandas as pd

from cge.forecast.summed import over_gdp
from cge.indicators.economy_rows import economy_rows
from cge.indicators.totals import ALL, group_names
from surveys.errors import InputError, listing, located
from thukela.inputs.labour.labour_inputs import load_labour, with_section
from thukela.inputs.labour.labour_sources import assumptions, sources
from thukela.runs.rows.bote_rows import bote_tables
from thukela.runs.rows.labour_rows import flow_table, labour_group_names, labour_rows
from thukela.runs.runner.stage import Phase, Stage
from thukela.runs.solving.labour_simulation import LabourSimulation
from thukela.runs.stages import poverty_stage, study_stages
from thukela.runs.stages.common_stages import add_cautions, warn_of_doubts
from thukela.runs.stages.study_state import StudyRun

LabourRun = StudyRun[LabourSimulation]

_UNUSED_TABLES = ("demography", "model", "treatment_cost")
_LARGE_DEBT = 1.5


def read_labour(run: LabourRun) -> None:
    study, earlier = run.study, run.earlier
    assert study.labour_market is not None
    unused = [name for name in _UNUSED_TABLES if getattr(study, name)]
    unused += ["channels"] * bool(study.channels.model_dump(exclude_defaults=True))
    unused += ["poverty.household_link"] * bool(study.poverty and study.poverty.household_link)
    if unused:
        raise InputError(
            f"{run.files.study}: a study with [labour_market] has its own people and closures, so it "
            f"cannot use {listing(f'[{name}]' for name in unused)}. Remove them."
        )
    if earlier and run.files.reads_alike(study.labour_market, earlier.files, earlier.study.labour_market):
        run.labour = with_section(earlier.labour, study.labour_market)
    else:
        run.labour = load_labour(study.labour_market, run.files)


def build_simulation(run: LabourRun) -> None:
    run.progress.start("Building the labour market and the model")
    earlier = run.earlier
    alike = (
        earlier
        and earlier.inputs.economy is run.inputs.economy
        and earlier.labour.tables is run.labour.tables
    )
    run.simulation = LabourSimulation(
        run.inputs, run.labour, earlier.simulation if earlier and alike else None
    )


def describe_simulation(run: LabourRun) -> None:
    simulation, found = run.simulation, run.found
    with located(run.files.study):
        found.groups = _groups(simulation)
    found.regions = {code: name for code, name in run.study.regions.items() if code == ALL}
    found.notices += [*run.labour.notices, *simulation.notices]
    found.assumptions += assumptions(run.labour.section)
    described = [key.removeprefix("labour_market.") for key in run.study.origins]
    found.sources.insert(0, sources(run.labour.section, run.labour.tables, described))
    shocks = [shock for scenario in run.study.scenarios.values() for shock in scenario.shocks]
    warn_of_doubts(run, run.inputs.economy.sam, [it if isinstance(it, str) else it.variable for it in shocks])


def rehearse_people(run: LabourRun) -> None:
    run.simulation.check_people()


def measure_labour(run: LabourRun) -> None:
    for name in run.paths:
        totals = run.simulation.outcome(name).people.summary
        for indicator in ("unemployment_rate", "hiv_prevalence", "aids_deaths", "new_infections"):
            run.measure(name, indicator, {ALL: totals[indicator].to_numpy()})


def tabulate_labour(run: LabourRun) -> None:
    simulation, found = run.simulation, run.found
    reference = run.paths[run.study.reference] if len(run.paths) > 1 else None
    people = {name: simulation.outcome(name).people for name in run.scenarios}
    for name, path in run.paths.items():
        rows = economy_rows(path, run.inputs.economy.population, reference=reference)
        # Factor efficiency here carries the twist, and says nothing of how productive workers are.
        found.rows.append(rows[rows["indicator"] != "labour_productivity"].assign(scenario=name))
        found.rows.append(labour_rows(path, people[name], simulation.database.labels).assign(scenario=name))
        found.notices += [
            f"In {name}: {text} The economy counts them as filled." for text in people[name].notices
        ]
    found.add_by_scenario("labour_flows", {name: flow_table(theirs) for name, theirs in people.items()})


def note_forecasts(run: LabourRun) -> None:
    """A later forecast is no option to weigh beside the policy runs: fewer people share the same GDP and jobs."""
    first, *later = run.study.scenarios
    forecasts = [name for name in later if run.simulation.is_forecast(name)]
    if forecasts:
        run.found.notices.append(
            f"A forecast ({listing(forecasts)}) has the GDP and jobs of {first} imposed on it, so more deaths show as "
            "less unemployment and poverty. Use a policy run to measure what an epidemic costs."
        )
    if forecasts and (policies := [name for name in later if name not in forecasts]):
        run.found.options, run.found.compare = (first, *policies), (first, policies[0])


def warn_of_singular_forecasts(run: LabourRun) -> None:
    forecasts = filter(run.simulation.is_forecast, run.paths)
    run.found.warnings += filter(None, map(run.simulation.singularity, forecasts))


def note_debts(run: LabourRun) -> None:
    path = run.paths[run.study.reference]
    for name, words in (("foreign_liabilities", "net foreign liabilities"), ("public_debt", "public debt")):
        size = over_gdp(path, name)[-1] if name in path.model.system else 0
        if size > _LARGE_DEBT:
            run.found.notices.append(
                f"The forecast takes {words} to {size:.0%} of GDP by {path.years[-1]}. Nothing in its "
                "closures corrects a deficit, so read the late years as arithmetic, not as a likely future."
            )


def tabulate_bote(run: LabourRun) -> None:
    tables, notices = bote_tables(run.simulation)
    run.found.add_by_scenario("bote", tables)
    run.found.notices += notices


STAGES: list[Stage[LabourRun]] = [
    Stage(Phase.LOAD, study_stages.read_inputs),
    Stage(Phase.LOAD, read_labour),
    Stage(Phase.BUILD, build_simulation),
    Stage(Phase.CHECK, study_stages.describe_inputs),
    Stage(Phase.CHECK, describe_simulation),
    Stage(Phase.REHEARSE, study_stages.recall_synthetic),
    Stage(Phase.REHEARSE, rehearse_people),
    Stage(Phase.SOLVE, study_stages.solve_study),
    Stage(Phase.MEASURE, study_stages.measure_economy),
    Stage(Phase.MEASURE, measure_labour),
    Stage(Phase.TABULATE, tabulate_labour),
    Stage(Phase.TABULATE, add_cautions),
    Stage(Phase.TABULATE, note_forecasts),
    Stage(Phase.TABULATE, warn_of_singular_forecasts),
    Stage(Phase.TABULATE, note_debts),
    Stage(Phase.TABULATE, tabulate_bote),
    *poverty_stage.STAGES,
]


def _groups(simulation: LabourSimulation) -> pd.DataFrame:
    groups = pd.concat(
        [group_names(simulation.model.benchmark), labour_group_names(simulation.database.labels)]
    )
    kinds = groups.groupby(level=0)["kind"].nunique()
    if len(shared := kinds.index[kinds > 1]):
        raise InputError(f"labour_market: {listing(shared)} labels two different things. Rename one of them.")
    return groups[~groups.index.duplicated()]
