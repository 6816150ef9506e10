"""How kernels' work is shared between threads.

Kernels are serial and release the GIL. Threads are started for one call and end with it, so nothing
is left running in a process that forks, and no threading library has to be installed.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Codes = NDArray[np.integer]
ROW = np.int32
"""The type of codes that there is one of for each row: half of numpy's default."""

# Below this many elementary steps, starting a thread costs more than it saves.
WORTH_A_THREAD = 200_000


def thread_count() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def share_out(work: Callable[..., object], pieces: int, steps: int, *arguments: object) -> None:
    """Call `work(first, last, *arguments)` on ranges that together cover `pieces`.

    Each piece must write its own part of the output. The caller cuts the pieces by the data alone and
    adds them up in order, so the number of threads cannot change a result.
    """
    threads = min(thread_count(), pieces, steps // WORTH_A_THREAD)
    if threads <= 1:
        work(0, pieces, *arguments)
        return
    cuts = [pieces * part // threads for part in range(threads + 1)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(work, cuts[part], cuts[part + 1], *arguments) for part in range(1, threads)]
        work(cuts[0], cuts[1], *arguments)
        for other in others:
            other.result()
