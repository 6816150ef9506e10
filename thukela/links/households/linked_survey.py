"""A study's survey, made ready once for any number of scenarios."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from microsim.compiled import Floats
from microsim.design import Design, label_codes
from microsim.group_paths import Spending
from microsim.link import Link
from microsim.sample import EVERYONE, Sample, checked_columns, line_notices, onto_line
from surveys.errors import InputError, did_you_mean, listing
from thukela.links.households.account_map import AccountMap
from thukela.links.households.survey_regions import Region, regions_of
from thukela.study.poverty_section import PovertySection

if TYPE_CHECKING:
    from thukela.study.contents.households import Households


@dataclass(frozen=True, eq=False)
class PovertyInputs:
    """What the poverty stage needs of a study. It can be pickled."""

    section: PovertySection
    link: Link
    """The one that gives the results."""
    group_link: Link
    groups: pd.DataFrame
    """The model's household groups, in the link's order."""
    regions: dict[str, Region]
    """The study's regions, then the whole."""
    notices: tuple[str, ...]
    assumptions: tuple[str, ...]
    sources: pd.DataFrame
    needs: Floats | None = None
    """Adult equivalents per member, if welfare is per adult equivalent."""
    accounts: AccountMap | None = None
    """There once the model is built."""

    def rates(self, spending: Spending, years: slice = slice(None)) -> Floats:
        """P0, P1 and P2 without standard errors: years by regions by powers."""
        region = self.groups["region"].to_numpy()
        inside = np.array([(region == label) | (label == EVERYONE) for label in self.regions], float)
        return self.link.rates(spending, inside, years)


def prepare(section: PovertySection, households: Households) -> PovertyInputs:
    """Set each survey household against its line and tie it to its model household."""
    survey = households.survey
    table = survey.households
    group, names = label_codes(households.membership.reindex(table.index), len(table), "household group")
    groups = households.groups.loc[names]
    labels = [label for label in dict.fromkeys(households.groups["region"]) if label in set(groups["region"])]
    region = pd.Categorical(groups["region"])[group]

    problems = [
        f'poverty.regional_lines: there is no region "{label}". {did_you_mean(label, labels)}'
        for label in section.regional_lines
        if label not in labels
    ]
    divisor = "size" if section.per == "person" else "adult_equivalents"
    if divisor not in table:
        problems.append(
            'poverty.per is "adult_equivalent", but the survey has no adult equivalents. '
            'Give a scale in [survey], or write "person".'
        )
    line = _lines(section, table, region)
    if np.isnan(line).any():
        where = listing(filter(None, region[np.isnan(line)].unique())) or "the survey"
        problems.append(f"poverty.line: there is no poverty line for {where}. Give one.")
    if problems:
        raise InputError(*problems)

    welfare, weight, line = checked_columns(
        table["spending"] / table[divisor], table["weight"] * table["size"], line
    )
    welfare = onto_line(welfare, table["spending"].to_numpy(float), line)
    sample = Sample(welfare, weight, line, _design(households))
    link = Link(sample, pd.Categorical.from_codes(group, names), survey.items)
    parts = {label: np.flatnonzero(region == label) for label in labels if label not in ("", EVERYONE)}
    regions = regions_of(sample, parts)
    notices = (*sample.design.notices, *line_notices(sample))
    if "line" in table and section.line is not None:
        notices += (
            "The survey gives each household a poverty line, which is used in place of poverty.line.",
        )
    if "adult_equivalents" in table and "per" not in section.model_fields_set:
        notices += (
            "The survey has adult equivalents, but poverty is measured per person. To use them, write "
            'per = "adult_equivalent" in [poverty].',
        )
    needs = None if divisor == "size" else (table[divisor] / table["size"]).to_numpy(float)
    assumptions = tuple(_assumptions(section, households, line))
    return PovertyInputs(section, link, link, groups, regions, notices, assumptions, _sources(section), needs)


def _design(households: Households) -> Design:
    """Households that were left out for missing values were still sampled."""
    table, left_out = households.survey.households, households.survey.left_out
    if households.section.grouped:
        return Design.unknown(len(table))
    drawn = table.filter(["stratum", "psu"])
    if left_out is None:
        return Design.from_labels(len(table), drawn.get("stratum"), drawn.get("psu"))
    drawn = pd.concat([drawn, left_out])
    whole = Design.from_labels(len(drawn), drawn.get("stratum"), drawn.get("psu"))
    return whole.within(np.arange(len(table)))


def _lines(section: PovertySection, table: pd.DataFrame, region: pd.Categorical) -> Floats:
    """A region's own line comes first, then the survey's, then the study's."""
    line = np.full(len(table), np.nan if section.line is None else section.line)
    if "line" in table:
        line = np.where(table["line"].notna(), table["line"], line)
    for label, own in section.regional_lines.items():
        line[region == label] = own
    return line


def _assumptions(section: PovertySection, households: Households, line: Floats) -> Iterator[str]:
    table, items = households.survey.households, households.survey.items is not None
    level = " to ".join(f"{end:,.6g}" for end in dict.fromkeys((line.min(), line.max())))
    amount = f"{level} {section.unit}".strip()
    yield (
        f"Poor means spending per {section.per.replace('_', ' ')} strictly below {amount}. "
        "The line stays at base prices."
    )
    follows = "on each commodity" if items else "in total, as the survey has no spending by commodity,"
    yield (
        f"{'Under the group link, a' if section.has_own_links else 'A'} survey household's real spending "
        f"{follows} grows as its group's does per person, and its weight grows with its group's population."
    )
    if households.section.grouped:
        return
    design = [words for column, words in (("stratum", "strata"), ("psu", "clusters")) if column in table]
    yield (
        "Standard errors of poverty and inequality are the survey's sampling error alone: they leave out "
        "error in the model and its inputs, and take the weights as given. "
        + (f"They allow for the survey's {' and '.join(design)}." if design else "")
        + (" " if design and "psu" not in table else "")
        + ("" if "psu" in table else "The survey names no clusters, so they are likely to be too small.")
    )


def _sources(section: PovertySection) -> pd.DataFrame:
    lines = {"Poverty line": section.line} | {
        f"Poverty line, {label}": line for label, line in section.regional_lines.items()
    }
    status = "published" if section.source else "assumed"
    rows = [
        (name, f"{line:g} {section.unit}".strip(), status, section.source)
        for name, line in lines.items()
        if line is not None
    ]
    if section.household_link is not None:
        options = section.household_link.model_dump(exclude={"seed", "draws"})
        rows += [
            (f"Household link: {key.replace('_', ' ')}", str(value).strip("{}"), "assumed", "")
            for key, value in options.items()
        ]
    return pd.DataFrame(rows, columns=["input", "value", "status", "source"])
