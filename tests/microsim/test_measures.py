import numpy as np
import pandas as pd
import pytest

from microsim import Sample, compare, measure
from microsim.gini import gini
from surveys.errors import InputError


def table(sample, by=None, **options):
    return measure(sample, by, **options).table.set_index(["group", "indicator"])


def plain_gini(welfare, weight):
    distances = np.abs(np.subtract.outer(welfare, welfare))
    return weight @ distances @ weight / (2 * weight.sum() * (weight @ welfare))


def test_four_households_give_the_figures_worked_by_hand():
    found = table(Sample.from_columns([0, 50, 100, 250], 100), orders=[3, 0.5], lorenz=[0.625]).loc["all"]
    expected = {
        "mean": 100,
        "p0": 0.5,
        "p1": 1.5 / 4,
        "p2": 1.25 / 4,
        "p3": 1.125 / 4,
        "p0.5": (1 + 0.5**0.5) / 4,
        "poor": 2,
        "watts": np.log(2) / 3,
        "gini": 0.5,
        "quantile_50": 50,
        "quantile_75": 100,
        "lorenz_62.5": 0.25,
        "decile_share_10": 0.25,
    }
    assert found["value"][list(expected)].to_dict() == pytest.approx(expected)


def test_a_weight_of_two_equals_a_repeated_row(survey, rounds):
    doubled = survey.assign(weight=survey["weight"] * np.where(survey.index < 200, 2, 1))
    repeated = pd.concat([survey, survey[:200]])
    first, second = (table(rounds(rows)[0], rows["group"]) for rows in (doubled, repeated))
    pd.testing.assert_frame_equal(first, second, rtol=1e-9)


def test_the_order_of_rows_changes_nothing(survey, rounds):
    shuffled = survey.sample(frac=1, random_state=0)
    first, second = (table(rounds(rows)[0], rows["group"]) for rows in (survey, shuffled))
    pd.testing.assert_frame_equal(first, second, rtol=1e-9)


@pytest.mark.parametrize("scale", [1e-7, 0.1, 3e6])
def test_the_scale_of_weights_changes_only_the_counts(survey, rounds, scale):
    even = survey.assign(weight=1.0)
    first, second = (table(rounds(rows)[0]).loc["all"] for rows in (even, even.assign(weight=scale)))
    second.loc[["poor", "population"]] /= scale
    pd.testing.assert_frame_equal(first, second, rtol=1e-9)


def test_decile_shares_add_up_and_the_lorenz_curve_gives_the_gini(survey, rounds):
    found = table(rounds(survey)[0], lorenz=np.arange(1, 400) / 400).loc["all", "value"]
    assert found.filter(like="decile_share").sum() == pytest.approx(1)
    assert 1 - 2 * (found.filter(like="lorenz").sum() + 0.5) / 400 == pytest.approx(found["gini"], abs=1e-4)


def test_the_gini_kernels_equal_a_plain_jackknife(survey, rounds):
    sample = rounds(survey)[0].within(np.flatnonzero(survey["group"] == "a")[:90])
    rows, variance = survey[survey["group"] == "a"][:90], 0
    for stratum, psus in survey.groupby("stratum")["psu"].unique().items():
        scaled = rows["weight"] * np.where(rows["stratum"] == stratum, len(psus) / (len(psus) - 1), 1)
        replicates = [plain_gini(sample.welfare, (scaled * (rows["psu"] != psu)).to_numpy()) for psu in psus]
        variance += (len(psus) - 1) * np.var(replicates)
    estimate = gini(sample)
    assert estimate.value == pytest.approx(plain_gini(sample.welfare, sample.weight), rel=1e-12)
    assert sample.design.se(estimate) == pytest.approx(variance**0.5, rel=1e-9)


def test_the_gap_and_variance_kernels_equal_plain_numpy(survey, rounds):
    found = table(rounds(survey)[0], survey["group"])
    weight = survey["weight"] * (survey["group"] == "b")
    for order in range(3):
        gaps = (survey["welfare"] < 120) * (1 - survey["welfare"] / 120) ** order
        value = np.average(gaps, weights=weight)
        totals = (weight * (gaps - value) / weight.sum()).groupby([survey["stratum"], survey["psu"]]).sum()
        variance = (totals.groupby("stratum").var() * totals.groupby("stratum").size()).sum()
        assert found.loc[("b", f"p{order}"), ["value", "se"]].tolist() == pytest.approx(
            [value, variance**0.5]
        )


def test_a_paired_error_is_zero_for_no_change_and_far_below_the_unpaired(survey, rounds):
    before = rounds(survey)[0]
    assert (compare(before, before).table[["value", "se"]] == 0).all(axis=None)
    change = compare(before, before.changed(1.01 * before.welfare)).table.set_index("indicator")
    assert change.loc["mean", "se"] == pytest.approx(0.01 * table(before).loc[("all", "mean"), "se"])


def test_a_stratum_with_one_psu_is_measured_from_the_overall_mean_with_a_notice():
    found = measure(Sample.from_columns([1, 3, 8], 2, strata=["a", "a", "lone"]))
    # Scores of the mean are -1, -1/3 and 4/3: stratum a gives 2 x (1/9 + 1/9), the lone PSU 16/9.
    assert found.table["se"][0] == pytest.approx((4 / 9 + 16 / 9) ** 0.5)
    assert "Strata with one PSU: lone" in found.notices[0]
    assert found.table.set_index("indicator").loc["gini", "se"] > 0


def test_psu_labels_count_within_their_stratum(survey, rounds):
    reused = rounds(survey.assign(psu=survey["psu"] // 4))[0]
    pd.testing.assert_frame_equal(table(reused), table(rounds(survey)[0]))
    assert "more than one stratum" in reused.design.notices[0]


@pytest.mark.filterwarnings("error")
def test_groups_with_nothing_or_no_one_have_unknown_values_not_made_up_ones():
    sample = Sample.from_columns([0, 0, 5, 7, 9, 1], 2, weight=[1, 1, 0, 0, 1, 1])
    found = measure(sample, ["nothing", "nothing", "no one", "no one", "single", "other"])
    rows = found.table.set_index(["group", "indicator"])
    assert rows.loc[("nothing", "p0"), "value"] == 1
    assert rows.loc["nothing"].loc[["gini", "watts", "theil_t"], "value"].isna().all()
    assert rows.loc["no one", "value"].drop(["poor", "population"]).isna().all()
    assert rows.loc["single", "se"].isna().all()
    assert [notice.split(":")[0] for notice in found.notices] == [
        "Rows with zero welfare",
        "Rows with a weight of zero",
        "Groups that lie in one PSU, and so have no standard errors",
    ]


@pytest.mark.parametrize(("line", "words"), [(1000, "makes everyone poor"), (0.5, "makes no one poor")])
def test_a_line_in_the_wrong_unit_is_named(line, words):
    assert words in measure(Sample.from_columns([1, 2, 3], line)).notices[0]


def test_the_headcounts_interval_stays_between_zero_and_one():
    row = table(Sample.from_columns(np.arange(1, 31), 2)).loc[("all", "p0")]
    assert row["value"] - 2 * row["se"] < 0 < row["low"] < row["value"] < row["high"] < 1


def test_all_faulty_columns_are_reported_together():
    welfare = pd.Series([1, "lots", None], ["h1", "h2", "h3"])
    with pytest.raises(InputError) as raised:
        Sample.from_columns(welfare, 0, weight=[1, -1, np.inf])
    assert [problem.split(" is ")[0] for problem in raised.value.problems] == [
        "Welfare",
        "The weight",
        "The poverty line",
    ]
    assert "at h2, h3" in raised.value.problems[0]


def test_samples_of_different_households_are_not_paired():
    with pytest.raises(InputError, match="same households"):
        compare(Sample.from_columns([1, 2, 3], 2), Sample.from_columns([1, 2], 2))
