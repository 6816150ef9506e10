import shutil
from dataclasses import replace

import pandas as pd
import pytest

import thukela
from cge.engine.solver import NoEquilibriumError
from cge.forecast.plan import Forecast
from reports.results import Results
from surveys.errors import InputError
from thukela.inputs.labour.labour_inputs import load_labour
from thukela.runs.study_copy import copy_study
from thukela.study.loading import load_study
from validation.sageh import on_2015_sam

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def table(bundled_run):
    rows = pd.read_csv(bundled_run("sage-h") / "results.csv")
    return rows.set_index(["scenario", "indicator", "group", "year"])["value"].sort_index()


@pytest.fixture(scope="module")
def copied(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sage-h") / "copy"
    copy_study(*load_study("sage-h"), folder)
    return folder


@pytest.fixture
def edited(copied, tmp_path):
    """A copy of the study with one piece of text replaced in one file."""

    def edit(name, old, new):
        folder = tmp_path / "study"
        if not folder.exists():
            shutil.copytree(copied, folder)
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")
        return folder

    return edit


def test_the_epidemic_is_near_the_papers_unfitted(table):
    infections, prevalence = (
        table.xs((name, "all"), level=[1, 2]) for name in ("new_infections", "hiv_prevalence")
    )
    assert infections["baseline", 2008] == pytest.approx(382_000, rel=0.002)
    assert infections["baseline", 2045] == pytest.approx(505_000, rel=0.1)
    assert prevalence["baseline", 2045] == pytest.approx(0.167, abs=0.02)
    assert infections["constant-incidence", 2045] == pytest.approx(630_000, rel=0.1)
    assert prevalence["constant-incidence", 2045] == pytest.approx(0.21, abs=0.02)


def test_unemployment_starts_at_the_papers_rate_and_adds_up(table):
    baseline = table["baseline"]
    assert baseline["unemployment_rate", "all", 2002] == pytest.approx(0.418, abs=5e-4)
    people = baseline["employment", "all"] + baseline["unemployed", "all"]
    assert people.to_numpy() == pytest.approx(baseline["labour_force", "all"])


def test_every_scenario_has_poverty_in_every_year_and_policy_moves_it(table):
    poverty = table.xs(("p0", "all"), level=[1, 2]).unstack(0)
    assert poverty.shape == (44, 3)
    assert poverty.notna().all(axis=None)
    assert poverty["baseline"][2045] < poverty["baseline"][2002] / 2
    gap = table["prevention", "p1", "all"] - table["baseline", "p1", "all"]
    assert gap.loc[:2014].abs().max() < 1e-9 < 1e-5 < abs(gap[2045])


def test_the_report_has_the_nine_figures_the_flows_and_bote(bundled_run):
    page = (bundled_run("sage-h") / "report.html").read_text(encoding="utf-8")
    for figure in (*(f"Figure {n} in" for n in (1, 2, 3, 4, 7, 8, 9)), "Figures 5 and 6 in"):
        assert figure in page
    for words in (
        "Flows between labour-market states",
        "BOTE beside the full model",
        "synthetic",
        "28 industries",
    ):
        assert words in page
    texts = Results.read(bundled_run("sage-h")).plot("labour_flows_first").axes[0].texts
    assert {"Entrants\n1.19", "Employed\n11.3"} <= {text.get_text() for text in texts}


def test_a_later_forecast_is_not_weighed_as_an_option(bundled_run):
    results = Results.read(bundled_run("sage-h"))
    assert tuple(results.options) == ("baseline", "prevention")
    assert any("(constant-incidence) has the GDP and jobs" in notice for notice in results.notices)


def test_the_report_shows_bote_for_a_later_forecast_where_the_first_has_none(bundled_run):
    results = Results.read(bundled_run("sage-h"))
    later = results.tables["bote"].query("scenario != 'baseline'")
    titles = replace(results, tables={"bote": later}).figures()
    assert results.scenarios["constant-incidence"] in titles["bote_unemployment"]


def test_an_editable_copy_gives_the_same_results(edited, table):
    rows = thukela.run(edited("study.toml", "last_year = 2045", "last_year = 2016")).table
    copy = rows.set_index(["scenario", "indicator", "group", "year"])["value"]
    assert copy.to_numpy() == pytest.approx(table[copy.index].to_numpy(), rel=1e-6, abs=1e-3)


def test_a_users_own_occupations_and_groups_run_to_poverty(edited):
    folder = edited("study.toml", "last_year = 2045", "last_year = 2010")
    study = (folder / "study.toml").read_text(encoding="utf-8")
    (folder / "base.toml").write_text(study, encoding="utf-8")
    (folder / "study.toml").write_text(
        'extends = "base.toml"\ninherit = ["survey", "economy", "poverty", "base_year", "last_year"]\n'
        '[labour_market]\nages = ["young", "old"]\noccupations = "jobs.csv"\nfigures = ["own.csv"]\n'
        'forecast = "forecast.csv"\ndebts = []\n'
    )
    (folder / "jobs.csv").write_text("Occupation;Wage\nOffice;3,5\nManual;1\n")
    people = {"office": 4e6, "manual": 8e6, "unemployed": 7e6, "departed": 9e6}
    rates = {"prevalence": 0.1, "stage_share": 0.25, "mortality": 0.01, "incidence": 0.01, "progression": 0.3}
    rates |= {
        "survival": 0.5,
        "ageing": 0.04,
        "offer_strength": 0.6,
        "quits": 0.03,
        "moves": 0.05,
        "dismissals": 0.03,
    }
    lines = [f"people,{name},{count}" for name, count in people.items()] + [
        f"{name},,{rate}" for name, rate in rates.items()
    ]
    (folder / "own.csv").write_text("\n".join(["quantity,activity,value", *lines]))
    results = thukela.run(folder, out=folder / "out")
    rows = results.table.set_index(["indicator", "group", "year"])["value"].sort_index()
    assert rows["employment", "Office", 2002] == pytest.approx(4e6)
    assert rows["wage", "Office", 2002] / rows["wage", "Manual", 2002] == pytest.approx(3.5)
    assert rows["p0", "all", 2010] < rows["p0", "all", 2002]
    assert any("pooled" in notice for notice in results.notices)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("people.csv", ",731999,", ",-731999,", r"people.csv, row 2: .*negative"),
        (
            "progression.csv",
            ",0.19,",
            ",0.999,",
            "labour_market: The transitions of legislators, 15-24.* sum to 1.0",
        ),
        (
            "forecast.csv",
            "2030,FC3",
            "2046,FC3",
            "forecast.csv: The series have a gap: there is no row for 2030",
        ),
        (
            "forecast.csv",
            "2003,FC1,3.5",
            "2003,FC1,",
            "consumption has no value for 2003, when FC1 imposes it",
        ),
        ("forecast.csv", "2015,FC3,", "2015,FC3,2", "consumption is given for 2015, when FC3 solves for it"),
        ("forecast.csv", "2015,FC3", "2015,FC4", 'no closure "fc4"'),
        (
            "infections.csv",
            "2003,2008,,",
            "2005,2008,,",
            "infections.csv: the series of .* has a gap before 2005",
        ),
        ("infections.csv", "female", "femal", r'infections.csv, row 3: .*Did you mean "female"'),
        ("hiv.csv", "gender", "sex", 'hiv.csv: there is a column "sex" but none "gender"'),
        ("hiv.csv", "published", "true", "hiv.csv, row 2: the status"),
        ("occupations.csv", "professionals,", "legislators,", "legislators appears more than once"),
    ],
)
def test_a_faulty_table_is_named(edited, name, old, new, message):
    study, files = load_study(edited(name, old, new))
    with pytest.raises(InputError, match=message):
        load_labour(study.labour_market, files)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("study.toml", "last_year = 2045", "last_year = 2050", "the series end in 2045"),
        ("infections.csv", ",-10,", ",400,", "scenarios.baseline: 2004: The target of"),
        (
            "study.toml",
            '"new_infections"\nchange = -0.25',
            '"progression"\nchange = 2',
            "prevention: 2017: The transitions",
        ),
        (
            "study.toml",
            "[scenarios.prevention]",
            '[scenarios.prevention]\nshocks = ["real_gdp*=2"]',
            "solves for real_gdp",
        ),
        ("study.toml", "forecast = true\nimpose", "impose", "Add labour.forecast = true"),
        (
            "study.toml",
            "[scenarios.baseline]",
            "[scenarios.baseline]\ngdp_growth = 0.03",
            "gdp_growth has no effect",
        ),
    ],
)
def test_check_refuses_a_faulty_study_with_status_2(edited, command_line, name, old, new, message):
    status, _, errors = command_line("check", edited(name, old, new))
    assert status == 2
    assert message in " ".join(errors.split())


def test_changes_written_as_fractions_are_noticed(edited):
    edited("infections.csv", ",-2,", ",-0.02,")
    edited("infections.csv", ",-6,", ",-0.06,")
    study, files = load_study(edited("infections.csv", ",-10,", ",-0.1,"))
    assert "4% is written 4" in load_labour(study.labour_market, files).notices[0]


def test_the_2015_sam_fails_on_a_by_product_with_a_remedy_that_works(shared):
    with pytest.raises(
        NoEquilibriumError, match=r"(?s)domestic_price\[cwatr\].*merge it into its main product"
    ):
        on_2015_sam(shared).outcome("baseline")
    merged = on_2015_sam(shared, "cwatr,cwatd", 2033)
    jobs = [merged.outcome(name).people.summary.at[2033, "employment"] for name in ("baseline", "prevention")]
    assert jobs[1] > jobs[0]
    assert merged.singularity("baseline") is None


def test_a_forecast_is_warned_of_from_the_year_in_which_rounding_takes_over(shared):
    merged = on_2015_sam(shared, "cwatr,cwatd", 2036)
    assert "singular between 2033 and 2034" in merged.singularity("baseline")
    # The same forecast with GDP growth a billionth apart parts from it there, and not before.
    table = merged.forecast.table.copy()
    table.loc[2020, "gdp"] += 1e-9
    response = merged.labour.section.relative_wage_response
    paths = [
        merged.model.forecast(plan, merged.market("baseline"), relative_wage_response=response)
        for plan in (merged.forecast, Forecast(table))
    ]
    gaps = (paths[1]["labour_capital_twist"] / paths[0]["labour_capital_twist"] - 1).abs()
    assert gaps[2028] < 1e-7 and gaps[2036] > 1000 * gaps[2028]


def test_the_bundled_forecast_is_nowhere_singular(bundled_run):
    assert not [text for text in thukela.Results.read(bundled_run("sage-h")).warnings if "singular" in text]
