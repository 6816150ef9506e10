"""The stages that take one static shock on to a survey's households."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cge.dynamics import Trajectory
from microsim.amounts import coverage_notices, unlisted_spending
from microsim.combined_link import CombinedLink
from microsim.group_paths import Spending
from microsim.incidence import growth_incidence
from microsim.indices import poverty
from microsim.link import Link
from microsim.sample import EVERYONE, line_notices, subgroups
from surveys.errors import Faults, InputError, listing, located
from thukela.inputs.survey.household_labels import household_labels, template_columns
from thukela.inputs.survey.person_file import read_workforce
from thukela.inputs.survey.sample_file import FileSample, read_sample
from thukela.inputs.survey.sample_options import SurveyLinks
from thukela.links.households.account_map import OTHERS, PAYERS, AccountMap, job_cells, mapped
from thukela.links.households.group_spending import shock_spending
from thukela.links.households.link_tables import link_tables
from thukela.links.households.own_links import in_words
from thukela.links.households.survey_regions import regions_of
from thukela.runs.runner.stage import Phase, Stage
from thukela.runs.stages.static_stages import StaticRun

_UNLISTED = "other spending"
_SCENARIOS = {"before": "base", "after": "shock"}


@dataclass(eq=False, kw_only=True)
class SurveyRun(StaticRun):
    """The last four fields are there once a stage has set them."""

    links: SurveyLinks
    survey: FileSample = field(init=False)
    link: CombinedLink = field(init=False)
    group_link: Link = field(init=False)
    accounts: AccountMap = field(init=False)

    def spending(self, path: Trajectory) -> Spending:
        """Two steps: the base, and this solution."""
        states = np.vstack([self.paths["base"].states, path.states])
        return shock_spending(Trajectory(self.model, [0, 1], states), self.accounts)

    def beyond_economy(self, path: Trajectory) -> dict[str, float]:
        return {"p0": poverty(self.link.sample_in(self.spending(path), 1))["p0"].value}

    def settings(self) -> dict[str, Any]:
        def plain(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
            return {
                key: Path(value).name if key == "file" else value for key, value in pairs if value is not None
            }

        return super().settings() | {"links": asdict(self.links, dict_factory=plain)}


def read_survey(run: SurveyRun) -> None:
    links, asked = run.links, run.links.survey
    if len(asked.lines) != 1 or asked.replicate_weights or asked.negative == "keep":
        raise InputError(
            "A shock takes one poverty line, no replicate weights and no negative welfare. Give --negative zero "
            "for losses, and use `thukela poverty --changes` for the rest."
        )
    labels = template_columns(links.household or "")
    run.survey = read_sample(asked, incomes=list(links.incomes), items=list(links.prices), labels=labels)
    run.files.record("survey", Path(asked.file))
    if asked.persons:
        run.files.record("persons", Path(asked.persons.file))
    run.found.notices += [*run.survey.notices, *run.survey.sample.design.notices]
    run.found.warnings += line_notices(run.survey.sample)


def link_survey(run: SurveyRun) -> None:
    links, survey, accounts, faults = run.links, run.survey, run.model.benchmark.accounts, Faults()
    groups = household_labels(links.household or OTHERS, survey)
    homes = faults.attempt(mapped, accounts, groups.unique(), {}, ["household"], "group", "--household")
    items, baskets = None, dict(links.prices)
    if links.prices:
        items = survey.table[list(links.prices)]
        items = items.assign(**{_UNLISTED: unlisted_spending(items.to_numpy(float), survey.spending)})
        baskets[_UNLISTED] = [OTHERS]
    bought = faults.attempt(mapped, accounts, baskets, baskets, ["commodity"], "item", "--price")
    earned = faults.attempt(mapped, accounts, links.incomes, links.incomes, PAYERS, "income", "--income")
    faults.refuse()

    sample = replace(survey.sample, line_error=None)
    run.group_link = Link(sample, groups, items)
    incomes = survey.table[list(links.incomes)] if links.incomes else None
    amounts = None if incomes is None else incomes.to_numpy(float)
    if amounts is not None:
        run.found.warnings += coverage_notices(amounts, survey.spending, survey.household_weight)
    workforce, cells = None, {}
    if survey.asked.persons:
        workforce, notices = read_workforce(survey, amounts, run.group_link.standing())
        given = links.sectors, links.skills
        cells = job_cells(accounts, workforce.sectors, workforce.skills, given, ("--jobs", "--labour"))
        run.found.notices += notices
    run.accounts = AccountMap(bought or {}, earned or {}, cells, homes or {}, prices=True)
    run.link = CombinedLink(
        sample,
        groups,
        items,
        incomes=incomes,
        prices="substitution" if links.substitution else "first-order" if links.prices else None,
        home_grown=links.home_grown,
        jobs=workforce,
        keep=links.keep,
    )


def describe_links(run: SurveyRun) -> None:
    asked, line, found = run.survey.asked, run.survey.sample.line, run.found
    level = " to ".join(f"{end:,.6g}" for end in dict.fromkeys((line.min(), line.max())))
    found.assumptions += [
        f"Poor means {asked.welfare} per person strictly below {level}, in {Path(asked.file).name}. The line stays "
        "at base prices. Standard errors are the survey's sampling error alone, and take the line as given."
        + " The survey names no clusters, so they are likely to be too small."
        * (not asked.psu),
        *in_words(run.link),
    ]
    followed = {label for labels in run.accounts.households.values() for label in labels}
    households = run.model.benchmark.households.labels
    if unmatched := [label for label in households if label not in followed]:
        found.notices.append(
            f"No survey household follows the accounts {listing(unmatched)}. Check --household."
        )
    if run.links.household is None and len(households) > 1:
        found.warnings.append(
            f"The survey follows the SAM's {len(households)} household accounts as one, which leaves out how the "
            "shock differs between them. Match them with --household."
        )


def tabulate_survey(run: SurveyRun) -> None:
    sample, survey = run.link.sample, run.survey
    parts = {}
    with located(survey.place):
        for by, groups in survey.groups.items():
            for label, rows in subgroups(groups, sample.welfare.size):
                name = f"{by}={label}" if len(survey.groups) > 1 else label
                parts[name] = rows
        regions = regions_of(sample, parts)
        regions = {EVERYONE: regions.pop(EVERYONE)} | regions
        spending = run.spending(run.paths["shock"])
        tables = link_tables(run.link, run.group_link, regions, (spending, 0), (spending, 1))
        tables["shock_incidence"] = growth_incidence(sample, run.link.sample_in(spending, 1))
    split = tables["poverty_split"] = (
        tables["poverty_split"].rename(columns={"region": "group"}).assign(region=EVERYONE)
    )
    for title, table in tables.items():
        run.found.tables[title] = table.assign(scenario="shock", against="base")
    suffix = {"before": "", "after": "", "change": "_change"}
    rows = split.assign(
        scenario=split["part"].map(lambda part: _SCENARIOS.get(part, "shock")),
        indicator=split["indicator"] + split["part"].map(lambda part: suffix.get(part, f"_change_{part}")),
    )
    run.found.rows.append(pd.DataFrame(rows.drop(columns="part")))


STAGES: list[Stage[SurveyRun]] = [
    Stage(Phase.LOAD, read_survey),
    Stage(Phase.BUILD, link_survey),
    Stage(Phase.CHECK, describe_links),
    Stage(Phase.TABULATE, tabulate_survey),
]
