"""What the links cost for a million synthetic households over 24 years: python -m benchmarks.links"""

import time
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.measure import in_turns
from benchmarks.microsim import (
    COMMODITIES,
    GROUPS,
    LINE,
    MILLION,
    YEARS,
    budgets,
    households,
    peak_megabytes,
    scenario,
    show,
)
from microsim import CombinedLink, Link, Sample, Spending
from surveys import Survey
from thukela.links.households.poverty_results import poverty_results, prepare
from thukela.study.contents.households import Households
from thukela.study.poverty_section import PovertySection
from thukela.study.survey_section import SurveySection

SOURCES, WARMING = 8, 40_000
CASES = (
    *((20, 2, False, False), (20, 10, False, False), (1, 2, False, False), (1, 4, False, False)),
    *((20, 2, True, False), (1, 2, True, False), (1, 2, False, True)),
)
"""Households in a PSU, scenarios, whether each has its own incomes and prices, and each region its own line."""


def detailed_scenario() -> Spending:
    rng, step, path = np.random.default_rng(3), np.arange(YEARS), scenario()
    year, goods, homes = ({name: path.per_person[name].values} for name in ("year", "commodity", "household"))
    incomes = rng.uniform(1, 1.04, (SOURCES, GROUPS)) ** step[:, None, None]
    return replace(
        path,
        prices=xr.DataArray(rng.uniform(0.99, 1.01, COMMODITIES) ** step[:, None], year | goods),
        subsistence_share=xr.DataArray(rng.uniform(0, 0.6, (COMMODITIES, GROUPS)), goods | homes),
        incomes=xr.DataArray(incomes, year | {"source": range(SOURCES)} | homes),
    )


def speed() -> None:
    welfare, weight, group = households(MILLION)
    sample, items = (
        Sample.from_columns(welfare, LINE, weight=weight),
        pd.DataFrame(budgets(welfare), copy=False),
    )
    incomes = pd.DataFrame(np.random.default_rng(4).normal(1, 1, (MILLION, SOURCES)), copy=False)
    own = partial(CombinedLink, sample, group, items, incomes=incomes)
    links = Link(sample, group, items), own(prices="first-order"), own(prices="substitution")
    path = detailed_scenario()
    by_group, first_order, substitution = in_turns(*(partial(link.poverty, path) for link in links))
    show("Incomes and prices / the group link", first_order, by_group, "at most 3")
    show("  with substitution / the group link", substitution, by_group)
    megabytes = peak_megabytes(lambda: own(prices="substitution").poverty(path))
    print(f"Memory for their poverty rates, beyond the survey: {megabytes:.0f} MB")


def census(size: int, in_a_cluster: int) -> Households:
    """Two regions, the larger with three quarters of the households, and two races."""
    welfare, weight, group = households(size)
    table = pd.DataFrame({"weight": weight, "size": 1.0, "spending": welfare})
    if in_a_cluster > 1:
        table["psu"] = np.arange(size) // in_a_cluster
    codes = np.arange(GROUPS)
    groups = pd.DataFrame(
        {"region": np.where(codes % 4, "inland", "coast"), "race": np.where(codes % 5, "a", "b")}
    )
    survey = Survey(table, items=pd.DataFrame(budgets(welfare), copy=False))
    section = SurveySection(parameters="synthetic")
    return Households(section, survey, pd.Series(group), groups, None, True, (), (), pd.DataFrame())


def study_megabytes(
    survey: Households, scenarios: int, own_links: bool, own_lines: bool
) -> tuple[float, float]:
    """The survey's own columns, as the kernels take them; and the peak of all the rest."""
    path = detailed_scenario()
    path = replace(path, health_share=0.01 * xr.ones_like(path.population))
    incomes = pd.DataFrame(np.random.default_rng(4).random((len(survey.membership), SOURCES)), copy=False)
    tracemalloc.start()
    inputs = prepare(
        PovertySection(line=LINE, regional_lines={"coast": 1.1 * LINE} if own_lines else {}), survey
    )
    sample, group = inputs.link.sample, inputs.link.group
    if own_links:
        link = CombinedLink(sample, group, survey.survey.items, incomes=incomes, prices="first-order")
        inputs = replace(inputs, link=link)
    poverty_results(inputs, {str(number): path for number in range(scenarios)}, "0")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    columns = sample.welfare, sample.weight, sample.line, sample.design.psu, sample.design.stratum, group
    itself = sum(column.nbytes for column in columns)
    return itself / 1e6, (peak - itself) / 1e6


def memory() -> None:
    """Every year's poverty and inequality with standard errors, and every table of a study."""
    for in_a_cluster, scenarios, own_links, own_lines in CASES:
        study_megabytes(census(WARMING, in_a_cluster), 2, own_links, own_lines)  # Compiling is not counted.
        start = time.perf_counter()
        itself, rest = study_megabytes(census(MILLION, in_a_cluster), scenarios, own_links, own_lines)
        print(
            f"{scenarios} scenarios, {in_a_cluster} in a PSU{', own incomes and prices' * own_links}"
            f"{', regional lines' * own_lines}: "
            f"{rest:.0f} MB (at most 100) beyond the survey's {itself:.0f} MB, in {time.perf_counter() - start:.0f} s"
        )


if __name__ == "__main__":
    speed()
    memory()
