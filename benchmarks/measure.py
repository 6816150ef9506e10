"""Timing and memory of whole processes, and the yardstick that they are set against."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from thukela.own_packages import PACKAGES
from validation.real_files import FOLDER

ROOT = Path(__file__).resolve().parents[1]
DATA = FOLDER / "data"
IMPORTS = "import numpy, pandas, scipy.sparse, numba, casadi, xarray, matplotlib.pyplot"


def process(command: Sequence[str]) -> tuple[float, float]:
    """Seconds of one command, and the peak resident megabytes of its largest process (Linux)."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"{' '.join(command)} failed; run it alone to see why.")
    return seconds, usage.ru_maxrss / 1024


def import_time(repeats: int = 5) -> float:
    """Median seconds of a process that only imports the numerical libraries."""
    return statistics.median(process([sys.executable, "-c", IMPORTS])[0] for _ in range(repeats))


def in_import_times(command: Sequence[str], repeats: int) -> tuple[float, float, float]:
    """The median seconds of a command, the median of its ratios to the import time, and its peak megabytes.

    The yardstick is taken before and after each run, since a machine's speed drifts.
    """
    for package in ("thukela", *PACKAGES):  # As installing does, and as the yardstick's libraries are.
        compileall.compile_dir(ROOT / package, quiet=1)
    yardsticks, runs = [import_time(3)], []
    for _ in range(repeats):
        runs.append(process(command))
        yardsticks.append(import_time(3))
    seconds, megabytes = zip(*runs, strict=True)
    ratios = [own / statistics.mean(yardsticks[run : run + 2]) for run, own in enumerate(seconds)]
    return statistics.median(seconds), statistics.median(ratios), max(megabytes)


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Median seconds of a call, after one call to warm caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turns(*works: Callable[[], object], repeats: int = 7) -> list[float]:
    """Median seconds of each call. They take turns, so that a machine whose speed drifts favours none."""
    rounds = [[median_seconds(work, 1) for work in works] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]
