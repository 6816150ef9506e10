"""The multi-industry model with SAGE-H's blocks, solved year by year together with a labour market."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, Protocol

import numpy as np

from cge.calibration.parameters import Elasticities
from cge.dynamics import Trajectory
from cge.engine.shocks import Shock
from cge.engine.solver import NoEquilibriumError, Solver
from cge.forecast import twists, wages
from cge.forecast.aggregates import SPENDING_SWAPS, aggregates
from cge.forecast.blocks import BLOCKS, growing_flows
from cge.forecast.closures import SWAPS
from cge.forecast.plan import Forecast, MacroParameters
from cge.forecast.sequence import Closures, Run, YearlyShocks
from cge.model.model import Model, Solution
from cge.sam.matrix import Sam
from surveys.errors import InputError, did_you_mean, listing

_NEEDED_FOR_FORECASTS = ("export-demand", "investment", "twists")
_WAGE_TOLERANCE = 1e-6  # Offers are right to first order, so their error is of the order of its square.
_MOST_TRIALS = 30


class LabourMarket(Protocol):
    """One path of labour supply. Arrays follow the SAM's labour accounts, and wages are real indices."""

    def open_year(self) -> tuple[float, np.ndarray]:
        """Start the next year. Returns the population, 1 at base, and what is added to the labour tax."""

    def offers(self, wage: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Persons who offer at these wages, and their elasticities (rows) to each wage (columns)."""

    def close_year(self, demand: np.ndarray, wage: np.ndarray) -> None:
        """Hire."""


class ForecastModel(Model):
    """The standard model with any of BLOCKS. `solve` still gives one equilibrium, with the blocks in force.

    `offers` is the base year's offers to each labour account, in persons; give it to run with a labour
    market. Other keywords are those of Model.
    """

    def __init__(
        self,
        sam: Sam,
        elasticities: Elasticities | None = None,
        *,
        parameters: MacroParameters | None = None,
        blocks: Iterable[str] = tuple(BLOCKS),
        offers: Sequence[float] | np.ndarray | None = None,
        **keywords: Any,
    ) -> None:
        self.parameters = parameters or MacroParameters()
        chosen = list(blocks)
        if unknown := [name for name in chosen if name not in BLOCKS]:
            raise InputError(*(f'There is no block "{n}". {did_you_mean(n, BLOCKS)}' for n in unknown))
        self.blocks = {name: block for name, block in BLOCKS.items() if name in chosen}
        elasticities = elasticities or Elasticities()
        notices: tuple[str, ...] = ()
        if "twists" in self.blocks:
            elasticities, notices = twists.twistable(elasticities)
        super().__init__(sam, elasticities, **keywords)
        self.notices += notices
        for block in self.blocks.values():
            block.after(self, self.parameters)
        aggregates(self)
        wages.wages(self, None if offers is None else np.asarray(offers, float))
        self._block_swaps = tuple(swap for block in self.blocks.values() for swap in block.swaps)
        stocks = {name: source for block in self.blocks.values() for name, source in block.stocks.items()}
        self._closures = Closures(self.system, stocks | wages.STOCKS)

    def declare_drivers(self) -> None:
        system = self.system
        system.exogenous("economy_size", 1.0, positive=True)
        requirement = system.exogenous("input_requirement", 1.0, positive=True)
        system.define("national_tfp", 1 / requirement, positive=True)
        for block in self.blocks.values():
            block.before(self, self.parameters)
        growing_flows(self)

    def solver(self, swaps: tuple[str, ...]) -> Solver:
        return self._closures.solver((*self._block_swaps, *swaps))

    def forecast(
        self,
        forecast: Forecast,
        market: LabourMarket | None = None,
        *,
        relative_wage_response: float = 0.0,
        export_elasticity: float | None = None,
        investment_elasticity: float | None = None,
    ) -> Trajectory:
        """Impose the forecast's series, each year under its closure.

        The two elasticities replace the model's without compiling it again, and reruns keep them.
        """
        missing = [name for name in _NEEDED_FOR_FORECASTS if name not in self.blocks]
        if missing and set(forecast.table["closure"]) != {"standard"}:
            raise InputError(f"The closures FC1-FC3 need the blocks {listing(missing)}. Add them.")
        responses = {"export_response": export_elasticity, "investment_response": investment_elasticity}
        run = Run(self._closures, forecast.years[0])
        for year, cpi in zip(forecast.years[1:], forecast.index("cpi")[1:], strict=True):
            run.begin()
            run.grow(forecast.growth(year))
            for name, elasticity in responses.items():
                if elasticity is not None:
                    run.set(name, elasticity)
            run.set("cpi", cpi)
            run.set("economy_size", run.last("real_gdp") / self.base.array("real_gdp"))
            run.set("relative_wage_response", relative_wage_response if market else 0.0)
            if "twists" in self.blocks:
                for name, source in twists.TECHNOLOGY.items():
                    run.set(name, run.last(source))
            self._solve_year(run, (*wages.FORECAST_WAGES, *SWAPS[forecast.closure(year)]), market)
        return run.path(self)

    def rerun(
        self,
        baseline: Trajectory,
        market: LabourMarket | None = None,
        *,
        wage_response: float | None = None,
        shocks: YearlyShocks | None = None,
    ) -> Trajectory:
        """Solve under the standard closure, with the baseline's shifters and any shocks to them.

        With a `wage_response` this is a policy run, whose wages are sticky (G-241, E.33); without, the
        average real wage is the baseline's.
        """
        swaps = wages.FORECAST_WAGES if wage_response is None else wages.STICKY_WAGES
        run = Run(self._closures, baseline.years[0])
        for row in range(1, len(baseline.years)):
            run.begin(baseline.states[row])
            if wage_response is not None:
                run.set("wage_response", wage_response)
                run.set("sticky_wage_rule", 1.0)
                run.set("last_wage_ratio", run.last("wage_ratio"))
                for name, source in wages.BASELINE.items():
                    run.set(name, baseline.array(source)[row])
            self._solve_year(run, swaps, market, shocks)
        return run.path(self)

    def singular_year(self, forecast: Forecast, path: Trajectory) -> int | None:
        """The first year in which a forecast's path has passed a point where its closure is singular, if it has.

        Each year there multiplies last year's rounding errors, so the later years are not to be trusted.
        """
        states = dict(zip(path.years, path.states, strict=True))
        for closure, same in groupby(path.years[1:], forecast.closure):
            solver, years = self.solver((*SPENDING_SWAPS, *wages.FORECAST_WAGES, *SWAPS[closure])), list(same)
            first, last = (solver.orientation(states[year]) for year in (years[0], years[-1]))
            if first != last:
                return next(year for year in years if solver.orientation(states[year]) != first)
        return None

    def check_shock(self, shock: Shock) -> None:
        """Refuse, without solving, a shock that a policy run with a labour market could not take."""
        swaps = (*self._block_swaps, *SPENDING_SWAPS, *wages.STICKY_WAGES)
        places = self._closures.places(shock, swaps)
        shock.apply(self.system, self.system.base.copy(), places)
        taxes = self.system.variables["factor_tax_rate"].span.start + wages.labour_positions(self)
        if np.isin(places, taxes).any():
            raise InputError(
                f"{shock}: workers would not see this tax. Shock the labour market's labour_tax."
            )

    def _solve_year(
        self,
        run: Run,
        swaps: tuple[str, ...],
        market: LabourMarket | None,
        shocks: YearlyShocks | None = None,
    ) -> None:
        swaps = (*self._block_swaps, *SPENDING_SWAPS, *swaps)
        if market is None:
            run.shock(shocks, swaps)
            run.solve(swaps)
        else:
            population, added_tax = market.open_year()
            tax = self.base.array("factor_tax_rate").copy()
            tax[wages.labour_positions(self)] += added_tax
            run.set("factor_tax_rate", tax)
            run.set("population", population)
            run.shock(shocks, swaps)
            self._solve_with_offers(run, swaps, market)
            market.close_year(run.now("labour_demand"), run.now("wage_index"))
        try:
            Solution(self, run.state).check()
        except NoEquilibriumError as error:
            raise NoEquilibriumError(f"{run.year}: {error}") from None
        run.end()

    def _solve_with_offers(self, run: Run, swaps: tuple[str, ...], market: LabourMarket) -> None:
        """Newton's method on the two models together, each giving the other its derivatives."""
        for _ in range(_MOST_TRIALS):
            trial = run.now("wage_index")
            offers, elasticities = market.offers(trial)
            run.set("trial_wage", trial)
            run.set("offers_at_trial_wage", offers)
            run.set("offer_elasticities", elasticities.ravel(order="F"))
            run.solve(swaps)
            change = np.log(run.now("wage_index") / trial)
            if np.abs(change).max() < _WAGE_TOLERANCE:
                return
        raise NoEquilibriumError(
            f"{run.year}: wages and offers did not settle. Lower the offer elasticity or the wage response."
        )
