from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from cge.model.model import Model
from cge.sam.doubts import possible_kinds, shock_warnings
from cge.sam.matrix import FACTORS, KINDS, TAXES
from cge.sam.national_accounts import national_accounts
from cge.sam.regroup import aggregate
from cge.sam.standard import describe, make_sam, with_kinds
from tests.sam import other_layouts as layouts
from tests.sam.other_layouts import Written

OPTIONAL = ("margin", "enterprise", "direct_tax", "activity_tax", "stock_change", "land")
SHOCKS = ("world_import_price*=1.1", "tariff_rate*=0", "sales_tax_rate*=1.2")


def response(sam):
    solution = Model(sam).solve(SHOCKS)
    return [
        float(np.sum(solution[name])) for name in ("gdp_market", "absorption", "exchange_rate", "imports")
    ]


def gdp(sam):
    accounts = national_accounts(sam)
    assert sum(accounts.income.values()) == pytest.approx(sum(accounts.expenditure.values()))
    return sum(accounts.income.values())


def undecidable(values, kinds):
    """By economics, not by the code: the accounts that another economy could have with these very cells."""

    def paying(*sorts):
        return kinds.index[kinds.isin(sorts)]

    # Nothing marks capital if no firm owns it; and a factor that one activity uses could be any.
    open_ = {*paying("land"), *(paying(*FACTORS) if paying("enterprise").empty else ())}
    # A tax on activities may fall on output or value added; one on goods that are all traded, on trade.
    open_ |= {*paying("activity_tax"), *paying("subsidy")}
    return open_ | {tax for tax in paying(*TAXES) if values.loc[tax, paying("commodity", "sector")].any()}


HARD_SEEDS = (
    *(33, 228, 1021, 6231),  # Chains of accounts lead the search astray.
    *(317, 2357),  # Other accounts pass for value added.
    *(6094, 6122),  # Stocks pass for the world.
    *(1002, 4006, 6074),  # An account for spending hides what its owner is, or passes for a product.
)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(x, marks=pytest.mark.slow) for x in (*range(3, 24), *HARD_SEEDS))]
)
def test_any_layout_under_meaningless_labels_gives_the_same_response_or_asks(seed, random_sam):
    rng = np.random.default_rng(seed)
    steps = layouts.random_layout(rng)
    sectors = layouts.one_account_a_sector in steps
    without = [kind for kind in OPTIONAL if rng.random() < 0.35] + ["margin"] * sectors
    sizes = {"industries": rng.integers(4, 10), "households": rng.integers(1, 5)}
    economy = random_sam(seed, **sizes, without=without, by_products=not sectors)
    if layouts.signed_margins in steps:
        # A supply table shows only the net of what a service pays in margins and supplies of them.
        is_margin = (economy.accounts["kind"] == "margin").to_numpy()
        both_ways = np.minimum(economy.values, economy.values.T) * (is_margin[:, None] | is_margin)
        economy = replace(economy, values=economy.values - both_ways)
    written = Written(economy)
    for step in steps:
        step(written)
    values, kinds = written.shuffled(rng)

    typed = with_kinds(values, describe(values.index)).accounts
    asked = possible_kinds(typed)
    assert set(asked) == undecidable(values, kinds)
    assert all(kind in asked.get(label, [typed.at[label, "kind"]]) for label, kind in kinds.items())

    answered = make_sam(values, kinds[list(asked)].to_frame("kind"))
    assert set(answered.accounts["kind"]) <= set(KINDS)
    assert gdp(answered) == pytest.approx(gdp(economy))
    assert response(answered) == pytest.approx(response(economy), rel=1e-6)


@pytest.fixture(scope="module")
def economy(random_sam):
    return cache(lambda *without: random_sam(11, without=without))


def rewritten(economy, step, names=()):
    """The SAM after one rewriting, with its own labels, and read with no kinds given."""
    written = Written(economy)
    step(written)
    labels = [f"{kind} {i}" if kind in names else f"q{i}" for i, kind in enumerate(written.kinds)]
    return make_sam(pd.DataFrame(written.cells, labels, labels))


@pytest.mark.parametrize(
    ("step", "notice"),
    [
        (layouts.import_accounts, "Accounts for imports were merged"),
        (layouts.imports_bought_by_users, "Accounts for imports were merged"),
        (layouts.exports_bought_from_activities, "Accounts for exports were merged"),
        (layouts.domestic_sales_accounts, "stages of a product's sale"),
        (layouts.value_added_accounts, "Accounts for value added"),
        (layouts.spending_accounts, "parts of one were merged"),
        (layouts.taxes_paid_by_buyers, "taxes on products that buyers pay"),
        (layouts.subsidy_account, "became negative taxes"),
        (layouts.consumption_by_purpose, "only pass through"),
        (layouts.signed_margins, "negative cells in the row"),
    ],
)
def test_each_layout_keeps_gdp_and_is_reported(step, notice, economy, assert_balanced):
    sam = rewritten(economy(), step)
    assert_balanced(sam.values)
    assert gdp(sam) == pytest.approx(gdp(economy()))
    assert any(notice in line for line in sam.notices)
    assert len(sam.labels("commodity")) == len(sam.labels("activity")) == 6


@pytest.mark.parametrize("step", [layouts.capital_accounts, layouts.financial_accounts])
def test_the_capital_accounts_of_institutions_are_saving_and_not_taxes(step, economy):
    written = Written(economy())
    step(written)
    assert list(rewritten(economy(), step).accounts["kind"]) == written.kinds


def test_one_tax_on_all_purchases_adds_to_gdp_what_final_buyers_pay(economy):
    def pooled(sam):
        layouts.taxes_paid_by_buyers(sam)
        first, *others = sam.of("sales_tax")
        sam.cells[first], sam.cells[:, first] = (
            sam.cells[others].sum(axis=0),
            sam.cells[:, others].sum(axis=1),
        )
        sam.cells[others] = sam.cells[:, others] = 0

    sam = rewritten(economy(), pooled, ["import_tariff"])
    assert gdp(sam) == pytest.approx(gdp(economy()))
    assert len(sam.labels("sales_tax")) == len(sam.labels("direct_tax")) == 1


def test_one_account_for_all_taxes_is_split_by_payer(economy):
    def pooled(sam):
        first, *others = sam.of("sales_tax", "activity_tax", "direct_tax")
        sam.cells[first] += sam.cells[others].sum(axis=0)
        sam.cells[:, first] += sam.cells[:, others].sum(axis=1)
        sam.cells[others] = sam.cells[:, others] = 0

    sam, original = rewritten(economy(), pooled, ["import_tariff"]), economy()
    for kind in ("sales_tax", "activity_tax", "direct_tax"):
        revenues = [x.values.loc[x.labels(kind)].to_numpy().sum() for x in (sam, original)]
        assert revenues[0] == pytest.approx(revenues[1])


def test_a_tax_at_one_rate_on_a_factor_counts_as_one_on_value_added(economy):
    def taxed(sam):
        tax, labour, activities = sam.add("factor_tax"), sam.of("labour")[0], sam.of("activity")
        home, government = sam.of("household")[0], sam.of("government")[0]
        sam.cells[tax, activities] = 0.02 * sam.cells[labour, activities]
        sam.cells[labour, activities] *= 0.98
        sam.cells[[government, home, home], [tax, government, labour]] += sam.cells[tax].sum() * np.array(
            [1, 1, -1]
        )

    sam = rewritten(economy(), taxed)
    assert len(sam.labels("value_added_tax")) == 1
    assert gdp(sam) == pytest.approx(gdp(economy()))


def test_stocks_that_net_to_zero_are_stocks(economy):
    def netted(sam):
        stocks, saving, (first, second) = (
            sam.add("stock_change"),
            sam.of("saving")[0],
            sam.of("commodity")[:2],
        )
        sam.cells[[first, second], stocks] = 5, -5
        sam.cells[[first, second], saving] -= 5, -5

    sam = rewritten(economy("stock_change"), netted)
    assert len(sam.labels("stock_change")) == 1
    assert gdp(sam) == pytest.approx(gdp(economy("stock_change")))
    assert response(sam) == pytest.approx(response(economy("stock_change")), rel=1e-3)


def test_an_enterprise_that_buys_commodities_is_still_an_enterprise(economy):
    def buying(sam):
        firm, saving, goods = sam.of("enterprise")[0], sam.of("saving")[0], sam.of("commodity")
        bought = sam.cells[goods, saving] * 0.8 * sam.cells[saving, firm] / sam.cells[goods, saving].sum()
        sam.cells[goods, firm] += bought
        sam.cells[goods, saving] -= bought
        sam.cells[saving, firm] -= bought.sum()

    sam = rewritten(economy(), buying)
    assert (len(sam.labels("enterprise")), len(sam.labels("household"))) == (1, 3)


def test_a_gap_in_gdp_names_the_payments_that_cause_it(economy):
    original = economy()
    tax = original.labels("activity_tax")[0]
    accounts = original.accounts.assign(kind=original.accounts["kind"].replace("activity_tax", "enterprise"))
    found = national_accounts(make_sam(original.values, accounts))
    assert {receiver for _, receiver, _ in found.uncounted} == {tax}
    gap = sum(found.expenditure.values()) - sum(found.income.values())
    assert gap == pytest.approx(original.values.loc[tax].sum())


def test_only_a_shock_that_touches_an_uncertain_account_is_warned_of(economy):
    original = economy()
    sam, tariff, land = (
        make_sam(original.values),
        original.labels("import_tariff")[0],
        original.labels("land")[0],
    )
    assert (
        f"{tariff}: read as import_tariff, could be sales_tax"
        in shock_warnings(sam, [("tariff_rate", ())])[0]
    )
    assert not shock_warnings(sam, [("tfp", ()), ("factor_supply", ())])
    assert land in shock_warnings(sam, [("factor_supply", [land.upper()])])[0]
    assert land in shock_warnings(sam, [], over_years=True)[0]
    assert (
        "fixed"
        in shock_warnings(
            aggregate(sam, {land: "fixed", sam.labels("capital")[0]: "fixed"}), [], over_years=True
        )[0]
    )
    assert not shock_warnings(make_sam(original.values, sam.accounts), [("tariff_rate", ())], over_years=True)


# GDP as summed from the cells, apart from this code.
PUBLISHED = {
    "pep-1-1.xls": 53_681,
    "mexico.xlsx": 16_277_188,
    "thailand-2006.csv": 6_909.7275,
    "turkey.xlsx": 27_091.47,
    "korea-2010.csv": 1_289_913.8,
    "kazakhstan-2017.csv": 54_470_230.7,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_layouts_keep_their_gdp_and_their_written_accounts_read_back(
    name, shared, command_line, tmp_path
):
    from thukela.inputs.sam.sam_file import read_sam

    path, accounts = shared / "data/sam/other-layouts" / name, tmp_path / "accounts.csv"
    assert command_line("sam", "check", path, "--write-accounts", accounts)[0] == 0
    sam = read_sam(path, accounts=accounts)
    assert gdp(sam) == pytest.approx(PUBLISHED[name], rel=1e-6)
    assert not possible_kinds(sam.accounts)
    assert np.sum(Model(sam).solve()["gdp_market"]) == pytest.approx(PUBLISHED[name], rel=1e-6)


def test_an_uncertain_account_is_warned_of_though_it_was_merged(economy):
    def imports_with_their_own_buyers(sam):
        """Nothing then shows which product each competes with."""
        goods = [good for good in sam.of("commodity") if sam.cells[sam.of("world"), good].any()]
        layouts.imports_bought_by_users(sam)
        home = sam.of("household")[0]
        for account, good in zip(sam.of("imports"), goods, strict=True):
            others = [buyer for buyer in np.flatnonzero(sam.cells[account]) if buyer != home]
            moved, sam.cells[account, others] = sam.cells[account, others].copy(), 0
            sam.cells[good, others] += moved
            sam.cells[[account, good], home] += moved.sum(), -moved.sum()

    sam = rewritten(economy(), imports_with_their_own_buyers)
    assert sam.absorbed and not set(sam.absorbed) & set(sam.values.index)
    merged = aggregate(sam, dict.fromkeys(sam.labels("commodity"), "goods"))
    for each in (sam, merged):
        assert "read as imports, could be commodity" in shock_warnings(each, [("tfp", ())])[0]
