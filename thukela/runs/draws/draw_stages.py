"""The stages that solve a study of any kind again with other inputs."""

from functools import partial

from surveys.errors import InputError, located
from thukela.runs.draws.drawn_inputs import check_distributions, off_centre
from thukela.runs.draws.one_at_a_time import EachInput
from thukela.runs.draws.sharing import Sharing
from thukela.runs.runner.own_process import keep_what_is_built
from thukela.runs.runner.stage import Phase, Stage
from thukela.runs.stages.study_state import StudyRun


def draw_stages(sharing: Sharing) -> list[Stage[StudyRun]]:
    each_input = EachInput()
    stages: list[Stage[StudyRun]] = [
        Stage(Phase.REHEARSE, _rehearse_draws),
        Stage(Phase.MEASURE, lambda _: keep_what_is_built()),
        Stage(Phase.MEASURE, each_input.start),
        Stage(Phase.EXPLAIN, each_input.finish),
    ]
    if sharing.draws:
        from thukela.runs.draws.draw_running import run_draws

        stages += [
            Stage(Phase.CHECK, _check_draws),
            Stage(Phase.EXPLAIN, partial(run_draws, sharing=sharing)),
        ]
    return stages


def _rehearse_draws(run: StudyRun) -> None:
    if section := run.study.uncertainty:
        check_distributions(run, section.inputs)
        run.found.notices += [f"For --draws: {notice}" for notice in off_centre(run, section.inputs)]


def _check_draws(run: StudyRun) -> None:
    section = run.study.uncertainty
    if section is None:
        raise InputError(
            f"{run.files.study}: --draws needs the table [uncertainty], with a distribution for at least one input."
        )
    check_distributions(run, section.inputs)
    with located(run.files.study):
        if problems := off_centre(run, section.inputs):
            raise InputError(*problems)
