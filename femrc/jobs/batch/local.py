"""Tasks on this machine's cores."""

import os
import queue
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from femrc.jobs.batch.tasks import Row, Task
from femrc.jobs.batch.worker import Worker


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(tasks: Sequence[Task], jobs: int | None) -> Generator[Row]:
    """Each task's row, as it is finished. Closing the generator ends the workers."""
    workers = [Worker() for _ in range(min(jobs or _cores(), len(tasks)))]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def perform(task: Task) -> Row:
        worker = idle.get()
        try:
            return worker.perform(task)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    try:
        for task in tasks:
            threads.submit(perform, task).add_done_callback(finished.put)
        waiting = len(tasks)
        while waiting:
            with suppress(queue.Empty):  # On Windows, Ctrl-C does not break a wait that has no timeout.
                yield finished.get(timeout=0.5).result()
                waiting -= 1
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
