"""Tasks on a Dask cluster. Each takes its files along, so no disk need be shared."""

import logging
import pickle
import queue
import threading
import time
from asyncio import CancelledError
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from femrc.errors import InputError
from femrc.jobs.batch.tasks import Row, Task, no_answer, read_inputs, refusal
from femrc.jobs.batch.worker import Worker
from femrc.version import VERSION

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60
"""How long a cluster may be without workers before the files that are left get no answer."""

_POLL_SECONDS = 0.5
_thread = threading.local()


def run_on_cluster(tasks: Sequence[Task], jobs: int | None, address: str) -> Generator[Row]:
    """Each task's row, as it is finished. Dask gives the task of a worker that dies to another."""
    waiting = deque(tasks)
    running: dict[Any, Task] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _quiet(), _connect(address) as client:
        staffed = time.monotonic()
        while waiting or running:
            threads = _threads(client)
            staffed = time.monotonic() if threads else staffed
            if threads is None or time.monotonic() - staffed > PATIENCE_SECONDS:
                cause = "the scheduler was lost" if threads is None else "the cluster has no workers"
                yield from (no_answer(task, f"{cause}. Run again") for task in (*running.values(), *waiting))
                return
            # Only a few tasks are sent ahead, as each holds its mesh.
            while waiting and len(running) < (jobs or 2 * threads + 2):
                task = waiting.popleft()
                try:
                    shipped = replace(task, shipped=read_inputs(task.file))
                except InputError as error:
                    yield refusal(task, error)
                    continue
                future = client.submit(_perform, pickle.dumps(shipped), VERSION, pure=False)
                running[future] = task
                future.add_done_callback(finished.put)
            with suppress(queue.Empty):
                future = finished.get(timeout=_POLL_SECONDS)
                task = running.pop(future)
                if row := _row(future, task):
                    yield row
                else:
                    waiting.appendleft(task)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for a lost connection, which the rows report in words."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    log = logging.getLogger("distributed.client")
    log.addFilter(drop)
    try:
        yield
    finally:
        log.removeFilter(drop)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install femrc with its extra, femrc[cluster]") from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler is empty. Give the address that `dask scheduler` prints")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"--scheduler {address}: {error}. Give the address that `dask scheduler` prints"
        ) from None


def _threads(client: Any) -> int | None:
    """The number of tasks that the cluster runs at once; None if the scheduler is gone."""
    try:
        return sum(client.nthreads().values()) if client.status == "running" else None
    except Exception:  # A connection that breaks shows as one of many errors.
        return None


def _row(future: Any, task: Task) -> Row | None:
    """A finished task's row; None if its worker died before the row was fetched."""
    try:
        return pickle.loads(future.result(timeout=PATIENCE_SECONDS))
    except (Exception, CancelledError) as error:
        if future.status in ("lost", "pending"):
            return None
        if future.status == "cancelled":
            return no_answer(task, "the scheduler was lost, or cancelled this file. Run again")
        return no_answer(task, f"the cluster gave no answer: {type(error).__name__}: {error}")
    finally:
        future.release()


def _perform(task: bytes, version: str) -> bytes:
    """On a Dask worker: pass the task to this thread's child process, whose crash the worker survives."""
    if version != VERSION:
        raise RuntimeError(f"a worker has femrc {VERSION}, not {version}. Install the same everywhere")
    if not hasattr(_thread, "worker"):
        _thread.worker = Worker()
    return pickle.dumps(_thread.worker.perform(pickle.loads(task)))
