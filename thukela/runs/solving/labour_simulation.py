"""The labour market and the economy, solved together for each scenario of a study."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cge.dynamics import Trajectory
from cge.engine.shocks import Shock
from cge.engine.solver import NoEquilibriumError
from cge.forecast.model import ForecastModel
from cge.forecast.plan import Forecast
from cge.forecast.wages import labour_positions
from demography.labour.coupling import CoupledMarket
from demography.labour.market import Drivers
from demography.labour.results import LabourProjection
from demography.labour.shocks import LabourShock, Shocks
from microsim.group_paths import Spending
from surveys.errors import Faults, InputError, listing, located
from thukela.links.households.group_spending import spending_of
from thukela.links.labour.occupation_economy import by_occupation
from thukela.runs.solving.policy import shock_changes
from thukela.runs.solving.study_inputs import Inputs
from thukela.study.contents.labour import LabourInputs
from thukela.study.scenario_section import ScenarioSection

_SCENARIO_KEYS = {"name", "shocks", "labour"}


@dataclass(frozen=True, eq=False)
class Outcome:
    economy: Trajectory
    people: LabourProjection


class LabourSimulation:
    """Checks every scenario when it is made, and solves one when it is asked for.

    `like` is one on the same economy and tables, whose compiled model then serves.
    """

    def __init__(self, inputs: Inputs, labour: LabourInputs, like: "LabourSimulation | None" = None) -> None:
        self.inputs, self.study, self.labour, self._place = inputs, inputs.study, labour, inputs.files.study
        self.forecast = _for_years(labour, self.study.years)
        self._outcomes: dict[str, Outcome] = {}
        self.model: ForecastModel
        self.notices: tuple[str, ...]
        economy = inputs.economy
        self._population = 0.0 if economy.population is None else float(economy.population.sum())
        self.model, self.notices = (like.model, like.notices) if like else _built(inputs, labour)
        self.database = labour.database.paid(
            self.model.base.array("factor_income")[labour_positions(self.model)]
        )
        self._shocks, faults = {}, Faults()
        for name in self.study.scenarios:
            with faults.caught(f"{self._place}, scenarios.{name}"):
                self._shocks[name] = self._economic_shocks(name)
        faults.refuse()

    def outcome(self, scenario: str) -> Outcome:
        if scenario not in self._outcomes:
            baseline = None if self.is_forecast(scenario) else self.outcome(self.study.reference)
            try:
                with located(f"{self._place}, scenarios.{scenario}"):
                    self._outcomes[scenario] = self._solve(scenario, baseline)
            except NoEquilibriumError as error:
                singular = baseline and self.singularity(self.study.reference)
                advice = f"\n{singular}" if singular else self._by_products()
                raise NoEquilibriumError(f"Scenario {scenario}, {error}{advice}") from None
        return self._outcomes[scenario]

    def path(self, scenario: str) -> Trajectory:
        return self.outcome(scenario).economy

    def spending(self, scenario: str) -> Spending:
        """What the scenario passes to the microsimulation."""
        return spending_of(self.path(scenario), links=self.inputs.poverty)

    def is_forecast(self, scenario: str) -> bool:
        return scenario == self.study.reference or self.study.scenarios[scenario].labour.forecast

    def singularity(self, scenario: str) -> str | None:
        """What to tell the user if this forecast passes a singular point."""
        if (year := self.model.singular_year(self.forecast, self.path(scenario))) is None:
            return None
        return (
            f"The closure of the forecast {scenario} is singular between {year - 1} and {year}: the series that it "
            f"imposes no longer decide its shifters. From {year} rounding can change its results, and those of any "
            f"policy run on it. Set last_year to {year - 1} or earlier."
        )

    def market(self, scenario: str, baseline: LabourProjection | None = None) -> CoupledMarket:
        section, years = self.study.scenarios[scenario].labour, self.study.years
        imposed = self.labour.infections if baseline is None and section.impose_infections else None
        drivers = Drivers(
            years=years,
            entrants=self.forecast.index("entrants"),
            infections=imposed,
            shocks=_labour_shocks(self.study.scenarios[scenario]),
            baseline=baseline,
            tax_rate=self.model.base.array("factor_tax_rate")[labour_positions(self.model)],
        )
        return CoupledMarket(self.database, drivers, self._population)

    def check_people(self) -> None:
        """Run each scenario's people without the economy, to find faults that show only in later years."""
        paths: dict[str, LabourProjection] = {}
        for name in self.study.scenarios:
            baseline = None if self.is_forecast(name) else paths[self.study.reference]
            with located(f"{self._place}, scenarios.{name}"):
                paths[name] = self.market(name, baseline).without_economy(self.forecast.index("employment"))

    def _solve(self, scenario: str, baseline: Outcome | None) -> Outcome:
        market = self.market(scenario, None if baseline is None else baseline.people)
        section = self.labour.section
        if baseline is None:
            path = self.model.forecast(
                self.forecast,
                market,
                relative_wage_response=section.relative_wage_response,
                export_elasticity=section.export_elasticity,
                investment_elasticity=section.investment_elasticity,
            )
        else:
            shocks = self._shocks[scenario]
            path = self.model.rerun(
                baseline.economy, market, wage_response=section.wage_response, shocks=shocks
            )
        return Outcome(path, market.market.path())

    def _by_products(self) -> str:
        sam = self.inputs.economy.sam
        made = sam.values.loc[sam.labels("activity"), sam.labels("commodity")] != 0
        if (made.sum(axis=1) <= 1).all():
            return ""
        return (
            "\nActivities make their products in fixed proportions, so over many years a by-product's price can run "
            "away. If one is named above, merge it into its main product: merge_into, in the table of accounts."
        )

    def _economic_shocks(self, name: str) -> dict[int, list[Shock]]:
        scenario, years = self.study.scenarios[name], self.study.years
        unused = scenario.model_dump(exclude_defaults=True).keys() - _SCENARIO_KEYS
        if unused:
            raise InputError(f"{listing(sorted(unused))} has no effect with [labour_market]. Remove it.")
        Shocks(self.database.labels, _labour_shocks(scenario), years)
        if self.is_forecast(name):
            if scenario.shocks or any(shock.target == "new_infections" for shock in scenario.labour.shocks):
                raise InputError(
                    "a forecast imposes the economy's path and its own infections, so it takes no shocks to "
                    "them. Put those in a later scenario, without labour.forecast."
                )
        elif not scenario.labour.impose_infections:
            raise InputError("labour.impose_infections applies to a forecast. Add labour.forecast = true.")
        by_year: dict[int, list[Shock]] = {}
        for changes in shock_changes(self.model, years, scenario).values():
            for change in changes:
                for row in np.flatnonzero(change.acts()):
                    shock = Shock(change.label, change.operator, float(change.numbers[row]))
                    by_year.setdefault(years[row], []).append(shock)
                self.model.check_shock(shock)
        return by_year


def _built(inputs: Inputs, labour: LabourInputs) -> tuple[ForecastModel, tuple[str, ...]]:
    economy = inputs.economy
    split, notices = by_occupation(economy.sam, economy.employment, economy.elasticities, labour)
    with located(inputs.files.study):
        model = ForecastModel(
            split.sam,
            split.elasticities,
            parameters=labour.parameters,
            blocks=["export-demand", "investment", "twists", *labour.section.debts],
            offers=labour.database.offers_to_jobs,
            employment=split.employment,
            partners=economy.partners,
            money_unit=economy.unit,
        )
    return model, (*notices, *model.notices)


def _labour_shocks(scenario: ScenarioSection) -> list[LabourShock]:
    return [LabourShock(**shock.model_dump()) for shock in scenario.labour.shocks]


def _for_years(labour: LabourInputs, years: Sequence[int]) -> Forecast:
    given, place = labour.forecast.years, labour.tables[labour.section.forecast].attrs["place"]
    if given[0] != years[0]:
        raise InputError(
            f"{place}: the series start in {given[1]}. Start them in {years[1]}, after base_year."
        )
    if given[-1] < years[-1]:
        raise InputError(
            f"{place}: the series end in {given[-1]}, before the study does. "
            f"Extend them to {years[-1]}, or lower last_year."
        )
    return Forecast(labour.forecast.table.loc[: years[-1]])
