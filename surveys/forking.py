"""Copies of a process that runs nothing but Thukela. They start at once, with its imports and all it has made.

It lives here because both `reports` and `thukela` use it.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

Answer = TypeVar("Answer")
Step = Callable[[], object]
"""Tells that one more step of some work is done."""

_may_fork = ContextVar("may_fork", default=False)


@contextmanager
def forking() -> Iterator[None]:
    """For the command line only: a user's own Python may hold threads that a copy would not survive.

    Windows cannot copy a process, and on macOS the system's own libraries do not survive it.
    """
    token = _may_fork.set(sys.platform == "linux")
    try:
        yield
    finally:
        _may_fork.reset(token)


def may_fork() -> bool:
    return _may_fork.get()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Keeps Ctrl-C until a copy has been made. Python would otherwise print it in both processes, and go on."""
    if not may_fork() or threading.current_thread() is not threading.main_thread():
        yield
        return
    held = []
    handler = signal.signal(signal.SIGINT, lambda *_: held.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if held:
        signal.raise_signal(signal.SIGINT)


def serve_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker ends when its parent does, even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if may_fork():  # This is a copy. The progress bar's thread is gone, and may have left the streams locked.
        sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class Beside(Generic[Answer]):
    """Work that a copy begins now, if there is a core for it. Nothing but its answer comes back."""

    def __init__(self, work: Callable[[Step], Answer]) -> None:
        self._work = work
        self._pipe: Connection | None = None
        if sys.platform == "linux" and may_fork() and len(os.sched_getaffinity(0)) > 1:
            self._pipe, theirs = multiprocessing.Pipe(duplex=False)
            copy = multiprocessing.get_context("fork").Process(target=_do, args=(work, theirs), daemon=True)
            # A machine may have no room for another process.
            with theirs, interrupts_held(), suppress(OSError):
                copy.start()

    def answer(self, step: Step = lambda: None) -> Answer:
        """If there was no copy, or it failed in any way, this process does the work and meets any error itself."""
        if self._pipe is not None:
            with self._pipe, suppress(EOFError, OSError):
                while not (message := self._pipe.recv()):
                    step()
                return message[0]
        return self._work(step)


def _do(work: Callable[[Step], object], pipe: Connection) -> None:
    serve_parent()
    with suppress(Exception):
        pipe.send([work(lambda: pipe.send([]))])
