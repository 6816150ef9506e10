"""Settings for a process that runs nothing but Thukela. A user's own Python is left as it is."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def collect_garbage_rarely() -> None:
    """Importing the libraries makes a million objects that last, and searching them took a tenth of a run."""
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)


@contextmanager
def building_what_lasts() -> Iterator[None]:
    """No search for garbage until `keep_what_is_built`, and none among the objects made before it."""
    gc.disable()
    try:
        yield
    finally:
        gc.unfreeze()
        gc.enable()


def keep_what_is_built() -> None:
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
