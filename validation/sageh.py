"""SAGE-H: the study sage-h against G-236, after its database against G-235."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomlkit

from cge.dynamics import Trajectory
from cge.engine.solver import NoEquilibriumError
from cge.forecast.bote import Bote
from cge.forecast.closures import SERIES, imposed
from cge.forecast.plan import Forecast
from cge.forecast.summed import over_gdp
from thukela.inputs.labour.labour_inputs import load_labour
from thukela.runs.rows.bote_rows import bote_of, bote_path
from thukela.runs.runner.stage import BUILDING
from thukela.runs.solving.labour_simulation import LabourSimulation
from thukela.runs.stages.pipelines import run_phases
from thukela.study.loading import BUNDLED, FIRST_RELEASE, load_study
from validation.markdown import table
from validation.sageh_database import beside, matrices, published, transitions


def section(shared: Path, docs: Path) -> str:
    simulation = run_phases(*load_study("sage-h"), BUILDING).simulation
    study, files = load_study(FIRST_RELEASE / "sage-h")
    copied = load_labour(study.labour_market, files).database
    bote = bote_of(simulation)
    simple = bote_path(simulation, bote, "baseline")
    parts = [
        "## SAGE-H",
        "Against Roos's database (G-235) and baseline (G-236), whose figures are in brackets. Only depreciation is "
        "fitted to anything after the base year. [The model](sage-h.md) gives the method.",
        *matrices(simulation.database, copied, published(shared, "offers"), published(shared, "flows")),
        *transitions(simulation.database),
        *_baseline(simulation),
        *_closures(simulation, bote, simple),
        *_debt(simulation),
        *_real_sam(shared),
    ]
    return "\n\n".join(parts) + "\n"


def _baseline(simulation: LabourSimulation) -> list[str]:
    path = simulation.outcome("baseline").economy
    baseline, constant = (
        simulation.outcome(name).people.summary for name in ("baseline", "constant-incidence")
    )

    def growth(name: str, first: int = 2002) -> float:
        return float((path[name][2014] / path[name][first]) ** (1 / (2014 - first)) - 1)

    def rate(ours: float, theirs: float) -> str:
        return f"{100 * ours:.1f} ({theirs:.1f})"

    rows = [
        ["GDP growth to 2014, % a year", rate(growth("real_gdp"), 3.3)],
        ["Productivity", rate(1 / (1 + growth("input_requirement")) - 1, 0.4)],
        ["Capital (fitted)", rate(growth("capital_stock"), 4.1)],
        ["… in 2014 (fitted)", rate(growth("capital_stock", 2013), 5.5)],
        ["Labour force growth in 2003, %", rate(baseline["labour_force"].pct_change()[2003], 2)],
        ["Unemployment in 2045, %", rate(baseline.at[2045, "unemployment_rate"], 31)],
        ["New infections in 2045, thousands", beside(baseline.at[2045, "new_infections"], 505_000)],
        ["… at constant incidence", beside(constant.at[2045, "new_infections"], 630_000)],
        ["Prevalence in 2045, %", rate(baseline.at[2045, "hiv_prevalence"], 16.7)],
        ["… at constant incidence", rate(constant.at[2045, "hiv_prevalence"], 21)],
    ]
    more = _with_residual_entrants()
    return [
        "### The baseline",
        table(["", "`sage-h` (G-236)"], rows),
        "The database's labour force grows 2% a year. Ours grows less because we keep Table 5's number of entrants "
        f"with the larger exits. With entrants a residual too it grows {more[0]:.1%} in 2003, but unemployment ends at "
        f"{more[1]:.0%}. The causes of the other gaps are unknown.",
    ]


def _with_residual_entrants() -> tuple[float, float]:
    """The labour force's growth in 2003, and unemployment in 2045."""
    offers = (BUNDLED / "sage-h/offers.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    kept = "".join(line for line in offers if not line.startswith("entrants,"))
    people = variant({}, {"offers.csv": kept}).outcome("baseline").people.summary
    return people["labour_force"].pct_change()[2003], people.at[2045, "unemployment_rate"]


def variant(tables: dict, files: dict[str, str], data: Path | None = None) -> LabourSimulation:
    """The bundled study with some tables' keys and some files replaced, and no poverty."""
    study = tomlkit.parse((BUNDLED / "sage-h/study.toml").read_text(encoding="utf-8")).unwrap() | tables
    study.pop("poverty", None)
    with tempfile.TemporaryDirectory() as folder:
        bundled = {file.name: file.read_text(encoding="utf-8") for file in BUNDLED.glob("sage-h/*.csv")}
        for name, text in (bundled | files | {"study.toml": tomlkit.dumps(study)}).items():
            Path(folder, name).write_text(text, encoding="utf-8")
        return run_phases(*load_study(folder, data), BUILDING).simulation


def _debt(simulation: LabourSimulation) -> list[str]:
    model, baseline, series = simulation.model, simulation.outcome("baseline"), simulation.forecast.table
    response = simulation.labour.section.relative_wage_response

    def forecast(plan: Forecast, elasticity: float | None = None) -> Trajectory:
        market = simulation.market("baseline")
        return model.forecast(plan, market, relative_wage_response=response, investment_elasticity=elasticity)

    def returned(*shifters: str) -> Trajectory:
        shocks = [f"{name}={baseline.economy[name][2002]}" for name in shifters]
        market = simulation.market("baseline", baseline.people)
        return model.rerun(
            baseline.economy, market, wage_response=0.6, shocks=dict.fromkeys(range(2015, 2046), shocks)
        )

    runs = {
        "As bundled": baseline.economy,
        "Investment elasticity 2, not 1": forecast(simulation.forecast, 2.0),
        "Imports grow as exports to 2014": forecast(Forecast(series.assign(imports=series["exports"]))),
        "Both shifters as in 2002, from 2015": returned("propensity_to_consume", "required_return"),
    }
    rows = []
    for name, path in runs.items():
        deficit = over_gdp(path, "aggregate_imports") - over_gdp(path, "aggregate_exports")
        shares = (deficit[path.years.index(2014)], deficit[-1], over_gdp(path, "foreign_liabilities")[-1])
        rows.append([name, *(f"{100 * share:z.0f}" for share in shares)])
    return [
        "### Foreign debt",
        "G-236 gives no level for it. Its series have imports growing 7.3% a year to "
        "2014 and exports 2.2%, which opens "
        "a trade deficit. FC3 then holds the propensity to consume and the required return where that left them, so "
        "the deficit lasts.",
        table(["% of GDP", "Trade deficit, 2014", "2045", "Foreign liabilities, 2045"], rows),
    ]


def on_2015_sam(shared: Path, merges: str = "", last_year: int = 2045) -> LabourSimulation:
    """The study on the real SAM of 2015, with these rows of account,merge_into."""
    market = tomlkit.parse((BUNDLED / "sage-h/study.toml").read_text(encoding="utf-8")).unwrap()[
        "labour_market"
    ]
    del market["occupation_sectors"]
    economy = {"sam": "sam/south-africa-2015.xlsx", "sheet": "Micro SAM 2015", "unit": 1e6}
    economy |= {"accounts": "merges.csv"} if merges else {}
    tables = {"inherit": [], "economy": economy, "labour_market": market, "last_year": last_year}
    return variant(tables, {"merges.csv": f"account,merge_into\n{merges}\n"}, shared / "data")


def _real_sam(shared: Path) -> list[str]:
    def failure() -> str:
        try:
            on_2015_sam(shared).outcome("baseline")
        except NoEquilibriumError as error:
            return f"has no equilibrium in {str(error).partition(':')[0][-4:]}"
        return "solves"

    def singular(merges: str) -> int:
        simulation = on_2015_sam(shared, merges)
        year = simulation.model.singular_year(simulation.forecast, simulation.path("baseline"))
        assert year, "The text below needs rewriting."
        return year

    water, both = "cwatr,cwatd", "cwatr,cwatd\nccsrv,ccnst"
    sooner, later = singular(water), singular(both)
    shortened = on_2015_sam(shared, both, later - 1)
    without, with_prevention = (
        shortened.path(it).array("real_gdp")[-1, 0] for it in ("baseline", "prevention")
    )
    return [
        "### On the real SAM of 2015",
        f"As published, the study {failure()}. One activity makes raw and distributed water in fixed proportions, and "
        "industries with fixed inputs buy nearly all the raw water, so its price runs away. With `cwatr` merged into "
        f"`cwatd` the baseline solves to 2045, but its closure passes a singular point in {sooner}; with the two "
        f"products of construction merged too, in {later}. Why is unknown. From then on rounding changes the results "
        "or stops a policy run, and the run says so. Ended a year sooner, the second study solves, and prevention "
        f"raises GDP in {later - 1} by {with_prevention / without - 1:.1%}.",
    ]


def _closures(simulation: LabourSimulation, bote: Bote, simple: Trajectory) -> list[str]:
    forecast, baseline, model = simulation.forecast, simulation.outcome("baseline"), simulation.model

    def unsolved(path: Trajectory, *names: str) -> Trajectory:
        """A rerun starts from its baseline, so move what it has to solve for."""
        states = path.states.copy()
        for name in names:
            states[1:, path.model.system.variables[name].span] *= 1.02
        return replace(path, states=states)

    def distance(path: Trajectory, other: Trajectory) -> float:
        gaps = (np.abs(path.array(name) / other.array(name) - 1).max() for name in SERIES.values())
        return float(max(gaps))

    start = unsolved(baseline.economy, "output", "domestic_price", "exchange_rate", "wage_index")
    standard, policy = (
        model.rerun(start, simulation.market("baseline", baseline.people), wage_response=response)
        for response in (None, 0.6)
    )
    again = bote.rerun(unsolved(simple, "aggregate_employment", "export_price"))
    errors = [
        *(_largest_miss(forecast, path) for path in (baseline.economy, simple)),
        *(distance(path, baseline.economy) for path in (standard, policy)),
        distance(again, simple),
    ]
    return [
        "In both models the imposed series come back, and the standard closure with the shifters found returns the "
        f"forecast, as does a policy run with no shock. The largest relative error is {max(errors):.0e}."
    ]


def _largest_miss(forecast: Forecast, path: Trajectory) -> float:
    misses = [
        path[SERIES[name]][year] / path[SERIES[name]][year - 1] - 1 - forecast.table.at[year, name]
        for year in forecast.years[1:]
        for name in imposed(forecast.closure(year))
    ]
    return float(np.abs(misses).max())
