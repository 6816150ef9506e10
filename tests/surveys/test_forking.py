import os
import signal
import sys
from contextlib import suppress

import pytest

from surveys.errors import InputError
from surveys.forking import Beside, forking

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux copies a process.")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})


def test_a_copy_does_the_work_and_tells_its_steps():
    def work(step):
        step()
        step()
        return os.getpid(), bytes(1_000_000)

    steps = []
    with forking():
        process, large = Beside(work).answer(lambda: steps.append(1))
    assert process != os.getpid() and len(large) == 1_000_000 and steps == [1, 1]


def test_a_users_own_python_is_never_copied():
    assert Beside(lambda _: os.getpid()).answer() == os.getpid()


def test_the_work_of_a_killed_copy_is_done_again():
    parent = os.getpid()
    with forking():
        beside = Beside(lambda _: "done" if os.getpid() == parent else os.kill(os.getpid(), signal.SIGKILL))
    assert beside.answer() == "done"


def test_the_work_is_done_where_no_process_can_start(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    with forking():
        assert Beside(lambda _: os.getpid()).answer() == os.getpid()


def test_an_error_is_raised_once_and_with_no_traceback_from_the_copy(capfd):
    def work(_):
        raise InputError("A fault.")

    with forking(), pytest.raises(InputError, match="A fault"):
        Beside(work).answer()
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_at_the_moment_of_copying_stops_the_run(monkeypatch, capfd):
    fork = os.fork

    def interrupted_fork():
        process = fork()
        with suppress(KeyboardInterrupt):  # As Python does in the functions that it calls after a fork.
            signal.raise_signal(signal.SIGINT)
        return process

    monkeypatch.setattr(os, "fork", interrupted_fork)
    with forking(), pytest.raises(KeyboardInterrupt):
        Beside(lambda _: None)
    assert capfd.readouterr() == ("", "")
