"""The one runner. Every kind of run is a list of stages, which it takes phase by phase."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from typing import Generic, TypeVar

from threadpoolctl import ThreadpoolController

State = TypeVar("State")


class Phase(IntEnum):
    LOAD = auto()
    """Read the files."""
    BUILD = auto()
    """Make the model and plan the scenarios."""
    CHECK = auto()
    """Refuse what cannot run, and note what is doubtful. No later stage relies on one of these."""
    REHEARSE = auto()
    """Checks that stand in for solving, and advice to the study's author."""
    SOLVE = auto()
    MEASURE = auto()
    """The few paths that are kept of a draw. These stages run thousands of times."""
    TABULATE = auto()
    """The rows of results.csv, and the report's tables."""
    EXPLAIN = auto()
    """Whatever solves the study again: decompositions, sensitivity and draws."""
    WRITE = auto()


BUILDING = (Phase.LOAD, Phase.BUILD)
CHECKING = (*BUILDING, Phase.CHECK, Phase.REHEARSE)
DRAWING = (*BUILDING, Phase.SOLVE, Phase.MEASURE)
EXPLORING = (*BUILDING, Phase.CHECK, Phase.SOLVE, Phase.TABULATE)
RUNNING = tuple(phase for phase in Phase if phase is not Phase.REHEARSE)


@dataclass(frozen=True)
class Stage(Generic[State]):
    """A step that reads the run's state and adds to it."""

    phase: Phase
    step: Callable[[State], None]


def take(run: State, stages: Iterable[Stage[State]], phases: Collection[Phase] = RUNNING) -> State:
    """Take a run through these phases in turn. Within a phase, stages keep the order of their list."""
    # The matrices are too small to gain from threads, and one thread gives the same digits on any machine size.
    with _threads().limit(limits=1, user_api="blas"):
        for stage in sorted(stages, key=lambda stage: stage.phase):
            if stage.phase in phases:
                stage.step(run)
    return run


@cache
def _threads() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  A controller knows only the libraries that are loaded, and scipy has its own.

    return ThreadpoolController()
