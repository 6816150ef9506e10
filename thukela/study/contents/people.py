"""What the people stage has read, and the projections that follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from demography.engine.arrays import Programme
from demography.epidemic import Epidemic, NaturalHistory
from demography.hiv import HivModel, HivScenario, Outlook, ScaleUp
from demography.hiv.reported import as_reported
from demography.hiv.scenarios import lasting
from demography.impact.worker_rules import Rules
from demography.outside import carry_in_proportion, carry_over
from demography.projection import Projection
from demography.schedules import Schedules
from demography.stage_model import project
from demography.treatment import Treatment
from surveys.errors import InputError, did_you_mean
from thukela.study.demography_section import DemographySection
from thukela.study.epidemic_scenario import CUTS, NO_TREATMENT, EpidemicScenario

if TYPE_CHECKING:
    from demography.estimates import FittedEpidemic

THEIR_TREATMENT = "the projection's own"
_MOST_KEPT = 16  # projections, so that a chain of runs does not gather them all


@dataclass(frozen=True)
class Coverage:
    """A path of treatment by (year, region, group)."""

    values: xr.DataArray
    in_persons: bool = False


@dataclass(frozen=True)
class Outside:
    """A user's projection in our detail, beside our model's version of the same epidemic."""

    theirs: Projection
    ours: Projection
    without_aids: Projection | None


@dataclass(frozen=True)
class PeopleInputs:
    """The stage's inputs. The numbers in `section` are read at each run, so replacing it takes effect."""

    section: DemographySection
    schedules: Schedules | None = None
    """None where the models come whole from files."""
    incidence: xr.DataArray = field(default_factory=lambda: xr.DataArray(0.0))
    coverage: Mapping[str, Coverage] = field(default_factory=dict)
    workforce: Rules = field(default_factory=Rules)
    participation: Rules = field(default_factory=Rules)
    outside: Outside | None = None
    models: tuple[HivModel, ...] = ()
    """Each region on Spectrum's model. Without them, the papers' stages are projected."""
    programmes: Mapping[str, tuple[Programme, ...]] = field(default_factory=dict)
    """For those models, the coverage paths other than the observed one."""
    name: str = ""
    """The country, where a file names it."""
    prevalence_fit: pd.DataFrame | None = None
    """The figures that incidence was fitted to: region, year, prevalence and fitted."""
    unaids_fit: "FittedEpidemic | None" = None
    """For an epidemic from public tables."""
    paths: Mapping[str, Path] = field(default_factory=dict)
    """The file behind each key."""
    warnings: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    sources: pd.DataFrame = field(default_factory=pd.DataFrame)
    baselines: dict[tuple, tuple[Outlook, Outside | None]] = field(
        default_factory=dict, repr=False, compare=False
    )
    """The models' baselines as they were read, which copies with another `section` share."""
    _outlooks: dict[int, Outlook] = field(default_factory=dict, init=False, repr=False, compare=False)
    _runs: dict[tuple, Projection] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __getstate__(self) -> dict:
        return {**vars(self), "baselines": {}, "_outlooks": {}, "_runs": {}}

    @property
    def first_year(self) -> int:
        """Of every projection."""
        return max((model.first_year for model in self.models), default=self.section.first_year)

    @property
    def regions(self) -> list[str]:
        """Those of the projection; none if it is national."""
        if self.schedules is None:
            return [model.region for model in self.models if model.region != "all"]
        population = self.schedules.population
        return population.get_index("region").tolist() if "region" in population.dims else []

    @property
    def observed_path(self) -> str:
        """The name of the treatment that people really had."""
        own = self.schedules is None or THEIR_TREATMENT in self.coverage
        return self.section.treatment.observed or (THEIR_TREATMENT if own else NO_TREATMENT)

    @property
    def observed(self) -> EpidemicScenario:
        """The scenario that the base year and the observed trends belong to."""
        return EpidemicScenario(treatment=self.observed_path)

    def path_of(self, scenario: EpidemicScenario) -> str:
        """The name of the scenario's coverage path, once it is known that the model can run the scenario."""
        if not self.models and (keys := scenario.cd4_keys()):
            raise InputError(
                f'{keys[0]} needs a Spectrum file, or natural_history = "spectrum" in [demography].'
            )
        name = scenario.treatment or (
            self.observed_path if self.models or self.section.projection else NO_TREATMENT
        )
        if name == NO_TREATMENT:
            if any(getattr(scenario, key) for key in CUTS):
                raise InputError("there is no treatment to cut. Name a coverage path with the key treatment.")
            if scenario.coverage_target and name != self.observed_path:
                raise InputError(
                    'a scale-up starts from the treatment that was given. Remove treatment = "none".'
                )
        elif name != self.observed_path and name not in self.coverage:
            raise InputError(
                f'there is no treatment path "{name}" in [demography.treatment.coverage]. '
                + did_you_mean(name, [*self.coverage, NO_TREATMENT])
            )
        return name

    def run(self, scenario: EpidemicScenario, last_year: int) -> Projection:
        """The scenario's projection. Scenarios that cannot differ share one object."""
        path = self.path_of(scenario)
        infecting = scenario.epidemic and self.section.incidence_scale > 0
        infecting = infecting and bool(self.models or self.incidence.values.any())
        changes = hiv_scenario(scenario, treated=path != NO_TREATMENT or path == self.observed_path)
        key = (last_year, path, changes) if infecting else (last_year,)
        if key not in self._runs:
            if not infecting and self.outside and self.outside.without_aids:
                self._runs[key] = self.outside.without_aids
            elif self.models:
                self._runs[key] = self._on_cd4(
                    last_year, path, changes if infecting else HivScenario(epidemic=False)
                )
            else:
                self._runs[key] = self._on_stages(last_year, path, scenario if infecting else None)
        return self._runs[key]

    def under(self, section: DemographySection, earlier: "PeopleInputs | None" = None) -> "PeopleInputs":
        """A copy with this section. It keeps those projections of an `earlier` copy that the numbers do not reach."""
        copy = replace(self, section=section)
        if earlier and earlier.baselines is self.baselines:
            same = earlier.section == section
            kept = [
                (key, run)
                for key, run in earlier._runs.items()
                if same or (len(key) == 1 and not self.models)
            ]
            copy._runs.update(kept[:_MOST_KEPT])
        return copy

    def as_read(self, scenario: EpidemicScenario, last_year: int) -> Projection:
        """Our own projection of the scenario, before the section's factors on incidence and survival."""
        unscaled = self.section.model_copy(update={"incidence_scale": 1.0, "survival_scale": 1.0})
        return replace(self, section=unscaled, outside=None).run(scenario, last_year)

    def baseline(self, last_year: int) -> tuple[Outlook, Outside | None]:
        """The models as they were read, and their reported results if they have any."""
        key = (self.models, last_year, self.section.transmission)
        if key not in self.baselines:
            outlook, reported = self._outlook(self.models, last_year), None
            if any(model.reported for model in self.models):
                ours = outlook.project()
                reported = Outside(as_reported(self.models, ours), ours, None)
            self.baselines[key] = outlook, reported
        return self.baselines[key]

    def _outlook(self, models: Sequence[HivModel], last_year: int) -> Outlook:
        # Infections must respond from the first year of any treatment, given or not.
        starts = (
            [int(path.values["year"].min()) for path in self.coverage.values()] if self.programmes else []
        )
        responding = self.section.transmission == "responding"
        return Outlook(models, last_year, responding=responding, responds_from=min(starts, default=None))

    def _on_cd4(self, last_year: int, path: str, changes: HivScenario) -> Projection:
        section, (outlook, reported) = self.section, self.baseline(last_year)
        # Models that are built from tables have had their mortality scaled before they were fitted.
        mortality = 1 if self.schedules else section.treatment.mortality_scale
        in_range = self.unaids_fit.incidence_factor(section.unaids_range) if self.unaids_fit else 1
        scales = (section.incidence_scale * in_range, section.survival_scale, mortality)
        if scales != (1, 1, 1):
            if last_year not in self._outlooks:
                self._outlooks[last_year] = self._outlook(
                    [it.scaled(*scales) for it in self.models], last_year
                )
            outlook = self._outlooks[last_year]
        elif (
            (outside := self.outside or reported) and changes == HivScenario() and path == self.observed_path
        ):
            return outside.theirs
        projection = outlook.project_evenly(changes, self.programmes.get(path))
        outside = self.outside or reported
        return carry_in_proportion(outside.theirs, outside.ours, projection) if outside else projection

    def _on_stages(self, last_year: int, path: str, scenario: EpidemicScenario | None) -> Projection:
        assert self.schedules
        section, epidemic, treatment = self.section, None, None
        if scenario:
            history = natural_history(section)
            epidemic = Epidemic(
                self.incidence.copy(data=(self.incidence.values * section.incidence_scale).clip(max=1)),
                replace(history, mean_survival=history.mean_survival * section.survival_scale),
            )
            treatment = programme(section, self.coverage.get(path))
            if treatment and scenario.cut:
                treatment = replace(treatment, cut_from=scenario.cut_from, cut=scenario.cut)
        projection = project(self.schedules, last_year, epidemic, treatment)
        return carry_over(self.outside.theirs, self.outside.ours, projection) if self.outside else projection


def hiv_scenario(scenario: EpidemicScenario, *, treated: bool) -> HivScenario:
    """A study's keys as the model takes them."""
    first, reached, target = scenario.scale_up_from, scenario.target_year, scenario.coverage_target

    def path(given: float | dict[int, float], start: int | None, end: int | None = None) -> dict[int, float]:
        return given if isinstance(given, dict) else lasting(given, start, end) if given and start else {}

    span = scenario.cut_from, scenario.restored_from
    prevention = path(scenario.prevention_coverage, scenario.prevention_from)
    return HivScenario(
        epidemic=scenario.epidemic,
        treatment=treated,
        cut=path(scenario.treatment_cut, *span),
        child_cut=path(scenario.child_treatment_cut, *span),
        mother_cut=path(scenario.mother_drugs_cut, *span),
        coverage_cut=path(scenario.cut, *span),
        prevention={year: share * (scenario.prevention_efficacy or 0) for year, share in prevention.items()},
        transmission=scenario.transmission_factor,
        scale_up=ScaleUp(target, first, reached) if target is not None and first and reached else None,
    )


def natural_history(section: DemographySection) -> NaturalHistory:
    """The course of untreated infection, before `survival_scale`."""
    return NaturalHistory(section.mean_survival, mother_to_child=section.mother_to_child)


def programme(section: DemographySection, coverage: Coverage | None) -> Treatment | None:
    """A coverage path with the study's effects of treatment."""
    if coverage is None:
        return None
    effects = section.treatment
    return Treatment(
        coverage.values,
        coverage.in_persons,
        effects.mortality_scale,
        effects.interruption,
        effects.prevention,
        effects.infant_protection,
    )
