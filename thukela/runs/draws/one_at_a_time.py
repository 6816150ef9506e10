"""Runs each uncertain input at its two ends, to find those that the answer depends on most."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from cge.sensitivity.headlines import gaps_at_ends
from surveys.errors import ThukelaError
from surveys.forking import Beside, Step
from thukela.runs.draws.drawn_inputs import central_value, check_distribution, with_inputs
from thukela.runs.draws.one_draw import reason_of
from thukela.runs.stages.study_state import StudyRun
from thukela.study.defaults import name_of


class Tried(NamedTuple):
    tables: dict[str, pd.DataFrame]
    notices: list[str]


class EachInput:
    """Two stages. The study's own answer stands without them, so a fault is only noted."""

    _trying: Beside[Tried] | None = None

    def start(self, run: StudyRun) -> None:
        """Another core can do this while the tables and the decompositions are made."""
        if _compared(run):
            self._trying = Beside(partial(_tried, run))

    def finish(self, run: StudyRun) -> None:
        """Add the table `sensitivity`."""
        if self._trying and run.study.uncertainty:
            run.progress.start("Trying each uncertain input at its ends", len(run.study.uncertainty.inputs))
            tried = self._trying.answer(run.progress.advance)
            run.found.tables |= tried.tables
            run.found.notices += tried.notices


def _compared(run: StudyRun) -> list[str]:
    section, (reference, *others) = run.study.uncertainty, run.scenarios
    if section is None:
        return []
    compared = run.found.compare or others[:1] if section.one_at_a_time is None else section.one_at_a_time
    return [name for name in compared if name != reference]


def _tried(run: StudyRun, step: Step) -> Tried:
    section, (reference, *others), compared = run.study.uncertainty, run.scenarios, _compared(run)
    assert section is not None
    rows, notices = [], []
    for key, spread in section.inputs.items():
        scenarios = [reference, *dict.fromkeys([*compared, *(it for it in others if _is_of(key, it))])]
        try:
            check_distribution(run, key, spread)
            value = central_value(run, key)
            ends = {"central": run} | {
                end: run if number == value else with_inputs(run, {key: number}, scenarios=scenarios)
                for end, number in (("low", spread.low), ("high", spread.high))
            }
        except ThukelaError as error:
            notices.append(f'The ranges leave out the input "{key}": {reason_of(run, error)}')
        else:
            origin = run.study.origins.get(key)
            about = {
                "input": key,
                "name": spread.name or (origin and origin.name) or name_of(key) or "",
                "central_input": value,
            }
            about |= {"low_input": spread.low, "high_input": spread.high}
            rows.append(
                gaps_at_ends({end: it.measures for end, it in ends.items()}, scenarios).assign(**about)
            )
        step()
    return Tried({"sensitivity": pd.concat(rows, ignore_index=True)} if rows else {}, notices)


def _is_of(key: str, scenario: str) -> bool:
    return key.startswith(f"scenarios.{scenario}.")
