"""Shares draws between local processes, or the workers of a Dask cluster."""

import asyncio
import logging
import multiprocessing
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing.synchronize import Event
from typing import Any

from surveys.errors import InputError, ThukelaError
from surveys.forking import interrupts_held, serve_parent
from thukela.runs.draws.one_draw import Job, Outcome, draw_once, run_draw
from thukela.runs.runner.own_process import collect_garbage_rarely, start_xarray_without_dask
from thukela.runs.stages.study_state import StudyRun

Task = tuple[int, Mapping[str, float]]
CONNECT_SECONDS = 5
WORKER_SECONDS = 30
_CONTINUE = "The finished draws are kept, and the same command continues."


def in_processes(job: Job, tasks: Iterable[Task], workers: int) -> Generator[Outcome, None, None]:
    """Outcomes as they arrive, from new local processes. Each imports Thukela and makes the central run."""
    context = multiprocessing.get_context("spawn")
    # The job goes by a queue: as an argument of the initialiser, it would make the workers start one by one.
    jobs = context.Queue()
    jobs.cancel_join_thread()
    for _ in range(workers):
        jobs.put(job)
    started = context.Event()
    pool = ProcessPoolExecutor(workers, context, _start_worker, (jobs, started))
    return _from_pool(pool, tasks, workers, started.is_set)


def in_copies(central: StudyRun, tasks: Iterable[Task], workers: int) -> Generator[Outcome, None, None]:
    """The same from copies of this process, which have the central run already."""
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start_copy, (central,))
    return _from_pool(pool, tasks, workers, lambda: True)


def _from_pool(
    pool: ProcessPoolExecutor, tasks: Iterable[Task], workers: int, started: Callable[[], bool]
) -> Generator[Outcome, None, None]:
    def submit(task: Task) -> Future[Outcome]:
        with interrupts_held():  # The first task starts the workers.
            return pool.submit(_run_local, *task)

    try:
        yield from _as_finished(submit, tasks, lambda: 2 * workers)
    except BrokenProcessPool:
        if not started():
            raise InputError(
                f"workers={workers}: each worker imports your script as it starts, and could not. Save the script "
                'as a file, and put its work under `if __name__ == "__main__":`.'
            ) from None
        raise ThukelaError(f"A worker process was lost, perhaps for lack of memory. {_CONTINUE}") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    """A connection to a scheduler that has at least one worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In Thukela\'s folder, run: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answered within {CONNECT_SECONDS} seconds. Start one with "
            "`dask scheduler` and give the address that it prints, or use --workers."
        ) from None
    with _without_logs(), closing(client):
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"--scheduler {address}: it has no workers. Start some: dask worker {address}"
            ) from None
        yield client


def on_cluster(job: Job, tasks: Iterable[Task], client: Any) -> Generator[Outcome, None, None]:
    """Outcomes as they arrive. Dask sends a lost worker's draws, and the job itself, to the others."""
    from distributed import KilledWorker

    address = client.scheduler.address
    shared = client.submit(_same, job, key=f"thukela-job-{job.fingerprint}")
    pool, last_seen = client.get_executor(pure=False), time.monotonic()

    def capacity() -> int:
        nonlocal last_seen
        if client.status != "running":
            raise ConnectionError
        if count := len(client.nthreads()):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > WORKER_SECONDS:
            raise ThukelaError(f"The cluster has had no workers for {WORKER_SECONDS} seconds. {_CONTINUE}")
        return 2 * max(count, 1)

    try:
        yield from _as_finished(lambda task: pool.submit(run_draw, shared, *task), tasks, capacity)
    except KilledWorker:
        raise ThukelaError(
            f"Workers ended while they ran a draw. Check that each has Thukela, and enough memory. {_CONTINUE}"
        ) from None
    except ThukelaError:
        raise
    except (Exception, asyncio.CancelledError) as error:
        # Dask tells of a lost connection in many ways, according to what it was doing.
        if client.status != "running" or isinstance(error, OSError | CancelledError | asyncio.CancelledError):
            raise ThukelaError(
                f"The connection to the scheduler at {address} was lost. {_CONTINUE}"
            ) from None
        raise ThukelaError(
            f"The cluster failed ({type(error).__name__}: {error}). Check that every worker has Thukela "
            f"installed. {_CONTINUE}"
        ) from None
    finally:
        with suppress(Exception):  # Cancelling what is left needs the scheduler, which may be gone.
            pool.shutdown(wait=False)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask, Tornado and asyncio each log a traceback for calls that a lost connection ends. We say it once."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)


def _as_finished(
    submit: Callable[[Task], Future[Outcome]], tasks: Iterable[Task], capacity: Callable[[], int]
) -> Generator[Outcome, None, None]:
    """Only a few draws are in flight at a time, so that memory does not grow with their number."""
    waiting = iter(tasks)
    running: set[Future[Outcome]] = set()
    while running := running | {submit(task) for task in islice(waiting, max(capacity() - len(running), 0))}:
        finished, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
        for future in finished:
            yield future.result()


def _same(job: Job) -> Job:
    return job


_draw_here: list[Callable[[int, Mapping[str, float]], Outcome]] = []


def _start_worker(jobs: "multiprocessing.Queue[Job]", started: Event) -> None:
    started.set()
    collect_garbage_rarely()
    serve_parent()
    start_xarray_without_dask()
    _draw_here.append(partial(run_draw, jobs.get()))


def _start_copy(central: StudyRun) -> None:
    serve_parent()
    _draw_here.append(partial(draw_once, central))


def _run_local(draw: int, values: Mapping[str, float]) -> Outcome:
    return _draw_here[0](draw, values)
