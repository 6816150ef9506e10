"""Reads the [demography] table of a study."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from surveys.errors import Faults, InputError, listing
from surveys.text import name_key
from thukela.inputs.people.people_sources import assumptions, cut_warnings, sources
from thukela.inputs.people.table_inputs import from_tables
from thukela.inputs.people.workforce_tables import read_worker_rules
from thukela.inputs.study_tables import StudyTables
from thukela.study.contents.people import (
    PeopleInputs,
)
from thukela.study.demography_section import DemographySection
from thukela.study.epidemic_scenario import NO_TREATMENT, EpidemicScenario
from thukela.study.files import Files


def load_people(
    section: DemographySection,
    files: Files,
    years: Sequence[int],
    scenarios: Mapping[str, EpidemicScenario] | None = None,
    origins: Collection[str] = (),
) -> PeopleInputs:
    """Read and check every file, and fit incidence if the study gives prevalence. Faults come together."""
    reader = StudyTables(files, "demography")
    if section.spectrum:
        from thukela.inputs.people.cd4_inputs import from_spectrum

        inputs = from_spectrum(section, reader, years)
    else:
        inputs = (_from_public_tables if section.unaids else from_tables)(section, reader, years)
    _check_scenarios(inputs, scenarios or {}, years, reader)
    cutting = any(
        it.cut or it.treatment_cut or getattr(it, "response", None) for it in (scenarios or {}).values()
    )
    return replace(
        inputs,
        paths=reader.paths,
        warnings=(*inputs.warnings, *(cut_warnings(inputs.models) if cutting else ())),
        notices=(*dict.fromkeys(reader.notices), *_unmatched_names(section, reader)),
        assumptions=(*inputs.assumptions, *assumptions(inputs, reader.held)),
        sources=sources(section, reader, origins, treating=bool(inputs.coverage)),
    )


def _from_public_tables(
    section: DemographySection, reader: StudyTables, years: Sequence[int]
) -> PeopleInputs:
    assert section.country and section.wpp and section.unaids
    faults = Faults()
    workforce, participation = read_worker_rules(
        section, reader, {"region": ["all"], "race": ["all"]}, faults
    )
    faults.refuse()
    from thukela.inputs.public.public_epidemic import read_public_epidemic

    public = read_public_epidemic(
        section.country, reader.files.find_folder(section.wpp), reader.find(section.unaids, "unaids")
    )
    if years[0] <= (first := public.fit.model.first_year):
        raise InputError(
            f"{reader.files.study}, base_year: the projection starts in {first}. Give a later year."
        )
    for path in public.wpp_files:
        reader.find(f"{section.wpp}/{path.name}", f"wpp.{path.name}")
    reader.notices += public.notices
    reader.sources += public.sources
    return PeopleInputs(
        section,
        workforce=workforce,
        participation=participation,
        models=(public.fit.model,),
        name=public.name,
        unaids_fit=public.fit,
        warnings=public.warnings,
        assumptions=public.assumptions,
    )


def _check_scenarios(
    inputs: PeopleInputs, scenarios: Mapping[str, EpidemicScenario], years: Sequence[int], reader: StudyTables
) -> None:
    faults = Faults()
    for name, scenario in scenarios.items():
        place = f"{reader.files.study}, scenarios.{name}"
        faults.attempt(inputs.path_of, scenario, place=place)
        for key, year in scenario.dates().items():
            if inputs.models and year <= inputs.first_year:
                faults.append(
                    f"{place}.{key}: {year} is not after the projection's first year, "
                    f"{inputs.first_year}. Give a later one."
                )
            elif year > years[-1]:
                change = "cut" if "cut" in key else "change"
                reader.notices.append(f"The {change} in {name} begins in {year}, after the study ends.")
    if inputs.models and any(
        it.treatment == inputs.observed_path != NO_TREATMENT for it in scenarios.values()
    ):
        reader.notices += [
            f'{name} names no treatment, so it has the observed one. For none, give it treatment = "none".'
            for name, scenario in list(scenarios.items())[:1]
            if scenario.epidemic and scenario.treatment is None
        ]
    faults.refuse()


def _unmatched_names(section: DemographySection, reader: StudyTables) -> list[str]:
    """Notices of the files' regions and races that the study leaves out, and of names that match nothing."""
    notices = [
        f"The rows of {labels} in {listing(names)} are left out, as no {column} of the study lists them."
        for (column, labels), names in reader.left_out.items()
    ]
    for names_of in (section.regions, section.races):
        listed = [name for labels in names_of.values() for name in labels]
        unused = [name for name in listed if name_key(name) not in reader.seen]
        # With none in use, the files are already in the study's own names.
        if 0 < len(unused) < len(listed):
            notices.append(f"[demography] lists {listing(unused)}, which no schedule or margin has.")
    return notices
