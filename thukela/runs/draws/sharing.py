"""How many draws a run makes, and who makes them."""

import multiprocessing
from dataclasses import dataclass

from surveys.errors import InputError

MOST_DRAWS = 65_536
MOST_WORKERS = 61
"""The most that Python's process pool takes on Windows."""


@dataclass(frozen=True)
class Sharing:
    draws: int = 0
    workers: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.draws <= MOST_DRAWS:
            raise InputError(
                f"--draws {self.draws}: give a number from 1 to {MOST_DRAWS:,}, best a power of two."
            )
        if not 1 <= self.workers <= MOST_WORKERS:
            raise InputError(
                f"--workers {self.workers}: give a number from 1 to {MOST_WORKERS}, or use --scheduler."
            )
        if self.scheduler and self.workers > 1:
            raise InputError("--workers and --scheduler are two ways to share the draws. Give one.")
        if not self.draws and (self.scheduler or self.workers > 1):
            raise InputError("--workers and --scheduler share out draws. Say how many with --draws.")
        if self.workers > 1 and getattr(multiprocessing.current_process(), "_inheriting", False):
            # This is a worker that is importing an unguarded script. The parent names the cause.
            raise SystemExit(1)
