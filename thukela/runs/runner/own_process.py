"""Settings for a process that runs nothing but Thukela. A user's own Python is left as it is."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_building = ContextVar("building", default=False)


def collect_garbage_rarely() -> None:
    """Importing the libraries makes a million objects that last, and searching them took a tenth of a run."""
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)


@contextmanager
def for_one_study() -> Iterator[None]:
    """The process may copy itself, and seeks no garbage until `keep_what_is_built`."""
    from surveys.forking import forking

    if "numpy" not in sys.modules:
        # A run holds the BLAS to one thread, and idle ones take a core as they wait.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        # Arrow's own allocator clears whole megabytes for the smallest column of labels.
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    token = _building.set(True)
    gc.disable()
    try:
        with forking():
            yield
    finally:
        _building.reset(token)
        gc.unfreeze()
        gc.enable()


def keep_what_is_built() -> None:
    """From now on garbage is sought, but not among the objects made so far."""
    if _building.get():
        gc.freeze()
        gc.enable()


def start_xarray_without_dask() -> None:
    """xarray looks for Dask once, at its first array, and takes a third of a second to import it if it is there.

    No array of ours is chunked. Dask is hidden for that moment only, so a scheduler can still be used.
    """
    if "dask" in sys.modules:
        return
    sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        import xarray as xr

        xr.DataArray([0.0], {"year": [0]}).sum()
    finally:
        del sys.modules["dask"]
