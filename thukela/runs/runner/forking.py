"""Copies of a process that runs nothing but Thukela. They start at once, with its imports and its solved model."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

Answer = TypeVar("Answer")


def can_fork() -> bool:
    """Windows cannot copy a process, and on macOS the system's own libraries do not survive it."""
    return sys.platform == "linux"


def serve_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker ends when its parent does, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if can_fork():  # In a copy, the progress bar's thread is gone, and may have left the streams locked.
        sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class Beside(Generic[Answer]):
    """Work that a copy does while this process goes on. Only its answer comes back."""

    def __init__(self, work: Callable[[], Answer]) -> None:
        self._pipe, theirs = multiprocessing.Pipe(duplex=False)
        self._copy = multiprocessing.get_context("fork").Process(
            target=_answer, args=(work, theirs), daemon=True
        )
        with theirs, suppress(OSError):  # A machine may have no room for another process.
            self._copy.start()

    def answer(self) -> Answer | None:
        """None if the copy failed in any way. The caller then does the work, and meets any error itself."""
        with self._pipe:
            try:
                return self._pipe.recv()  # type: ignore[no-any-return]
            except (EOFError, OSError):
                return None


def _answer(work: Callable[[], object], pipe: Connection) -> None:
    serve_parent()
    with suppress(Exception):
        pipe.send(work())
