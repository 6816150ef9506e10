"""Runs a study's draws, continuing from those that an earlier run of the same inputs finished."""

import hashlib
import json
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing

import pandas as pd

from cge.sensitivity.sampling import Spread, sample
from surveys.forking import may_fork
from thukela.runs.draws import draw_workers as workers
from thukela.runs.draws.draw_store import open_store, other_draws
from thukela.runs.draws.draw_tables import summarise
from thukela.runs.draws.drawn_inputs import centre
from thukela.runs.draws.one_draw import OK, Job, Outcome, draw_once
from thukela.runs.draws.sharing import Sharing
from thukela.runs.stages.study_state import StudyRun
from thukela.study.loading import STUDY_KEY
from thukela.study.version import __version__


def drawn_values(central: StudyRun, count: int) -> pd.DataFrame:
    section = central.study.uncertainty
    assert section is not None
    spreads = {
        key: Spread(it.distribution, it.low, it.high, centre(central, key, it), it.sd)
        for key, it in section.inputs.items()
    }
    return sample(spreads, count, section.seed)


def run_draws(run: StudyRun, sharing: Sharing) -> None:
    """Add the report's tables of uncertainty."""
    count, progress, fingerprint = sharing.draws, run.progress, _fingerprint(run)
    folder = run.output.folder if run.output and not run.blocks else None
    values = drawn_values(run, count)
    if folder is not None and other_draws(folder, fingerprint):
        progress.say("The inputs have changed since the draws in this folder were made, so they start again.")
    with ExitStack() as stack:
        client = sharing.scheduler and stack.enter_context(workers.dask_client(sharing.scheduler))
        store = stack.enter_context(open_store(folder, fingerprint))
        done = store.statuses(count)
        if done:
            progress.say(f"Continuing after {len(done):,} finished draws.")
        progress.start(f"Running {count:,} draws", count, len(done))
        tasks = ((draw, row) for draw, row in values.to_dict("index").items() if draw not in done)
        outcomes: Iterator[Outcome]
        if client:
            outcomes = stack.enter_context(
                closing(workers.on_cluster(Job.of(run, fingerprint), tasks, client))
            )
        elif sharing.workers > 1 and len(done) < count:
            shared = (
                workers.in_copies(run, tasks, sharing.workers)
                if may_fork()
                else workers.in_processes(Job.of(run, fingerprint), tasks, sharing.workers)
            )
            outcomes = stack.enter_context(closing(shared))
        else:
            outcomes = (draw_once(run, *task) for task in tasks)
        for outcome in outcomes:
            store.add(outcome)
            progress.advance()
        run.found.tables |= summarise(store, run, values)
    if failed := int((run.found.tables["draws"]["status"] != OK).sum()):
        run.found.notices.append(f"{failed:,} of {count:,} draws failed; draws.csv says why.")


def _fingerprint(run: StudyRun) -> str:
    """Changes with any setting or data file, but not with the study file's comments.

    Nothing tells whether a user's own equations have changed, so their draws are never taken for earlier ones.
    """
    if run.blocks:
        return uuid.uuid4().hex
    data = {name: digest for name, digest in run.files.checksums.items() if not name.startswith(STUDY_KEY)}
    described = [__version__, run.study.model_dump(mode="json"), sorted(data.items()), list(run.measures)]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()[:24]
