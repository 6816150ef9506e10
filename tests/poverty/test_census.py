"""A census defers its influences, which must change no figure."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from microsim import CombinedLink, Sample, compare, design, measure, split_change, with_relative_line
from thukela.links.households.poverty_results import poverty_results, prepare
from thukela.study.poverty_section import PovertySection


@pytest.fixture
def both_ways(monkeypatch):
    """Checks that some tables are the same with influences kept and deferred. Each is made with a sample."""

    def check(make):
        sample, kept = make()
        monkeypatch.setattr(design, "FEW_PSUS", 0)
        census, deferred = make()
        assert census.design.defers and not sample.design.defers
        assert list(deferred) == list(kept)
        for name, table in kept.items():
            pd.testing.assert_frame_equal(deferred[name], table, rtol=1e-9, atol=1e-11, obj=name)

    return check


@pytest.mark.parametrize("dropped", [[], ["psu"], ["psu", "stratum"]])
def test_every_table_of_a_study_is_the_same(households, spending, both_ways, dropped):
    survey = households.survey
    survey.households = survey.households.drop(columns=dropped)
    survey.households.loc[survey.households.index[::50], "spending"] = 0
    prices = xr.DataArray(
        np.array([1.0, 1.02, 0.97]) ** np.arange(4)[:, None],
        {"year": spending["ill"].years, "commodity": list(survey.items)},
    )
    paths = {**spending, "dear": spending["ill"]}
    paths = {name: replace(path, prices=prices**power) for power, (name, path) in enumerate(paths.items())}

    def tables():
        inputs = prepare(PovertySection(line=150, regional_lines={"North": 170}), households)
        sample = inputs.link.sample
        link = CombinedLink(sample, households.membership, survey.items, prices="first-order")
        results = poverty_results(replace(inputs, link=link), paths, "ill")
        assert {"poverty_split", "growth_incidence", "poverty_movers"} <= set(results.tables)
        return sample, {"rows": results.rows, **results.tables}

    both_ways(tables)


def test_measures_under_a_relative_line_are_the_same(households, both_ways):
    table = households.survey.households
    factor = np.random.default_rng(0).lognormal(0, 0.1, len(table))

    def tables():
        sample = Sample.from_columns(table["spending"], 1, weight=table["weight"], strata=table["stratum"])
        sample = with_relative_line(sample, 0.6)
        return sample, {
            "measure": measure(sample, table["race"], orders=[3], lorenz=[0.4]).table,
            "compare": compare(sample, sample.times(factor), table["race"]).table,
            "split": split_change(sample, {"incomes": factor, "prices": factor[::-1]}).table,
        }

    both_ways(tables)


def test_a_census_mean_has_the_textbook_error_and_keeps_no_hold_on_its_values():
    welfare = np.random.default_rng(1).lognormal(5, 1, 2 * design.FEW_PSUS)
    sample, values = Sample.from_columns(welfare, 100), welfare.copy()
    means = [sample.mean, sample.mean_of(values), sample.mean_of(pd.Series(welfare))]
    values[:] = 0
    assert sample.design.defers
    for mean in means:
        assert mean.influence == pytest.approx((welfare - welfare.mean()) / welfare.size, abs=1e-15)
        assert sample.design.se(mean) == pytest.approx(welfare.std(ddof=1) / np.sqrt(welfare.size))
