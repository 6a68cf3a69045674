"""A child process that performs tasks one at a time, so that a crash costs one row.

Tasks go in on its standard input and rows come back on its standard output, both pickled.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from femrc.jobs.batch.tasks import Row, Task, no_answer, perform

_THREAD_SETTINGS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "RAYON_NUM_THREADS"),
)


class Worker:
    """The parent's end. The child starts with the first task, and again after it has died."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._starting = threading.Lock()

    def perform(self, task: Task) -> Row:
        try:
            child = self._living_child()
        except OSError as error:
            return no_answer(task, f"no worker could start: {error}. Use fewer --jobs")
        assert child.stdin and child.stdout
        try:
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            return pickle.load(child.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            _end(child)
            return no_answer(task, f"its worker died (status {child.returncode}), perhaps for lack of memory")

    def close(self) -> None:
        """End the child, even in the middle of a task. Any thread may call this."""
        with self._starting:
            self._closed = True
        if self._child:
            _end(self._child)

    def _living_child(self) -> "subprocess.Popen[bytes]":
        with self._starting:
            if self._closed:
                raise OSError("the batch has ended")
            if self._child and self._child.poll() is None:
                return self._child
            if self._child:
                _end(self._child)
            # The child must find the same femrc as this process, and nothing from the working folder.
            search = os.pathsep.join([*filter(None, sys.path), str(Path(__file__).parents[3])])
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                env={**os.environ, **dict.fromkeys(_THREAD_SETTINGS, "1"), "PYTHONPATH": search},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("FEMRC_DEBUG") else subprocess.DEVNULL,
            )
            return self._child


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):
            pipe.close()


def serve() -> None:
    """The child's end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C it is the parent that ends the work.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1):  # What a library prints must not mix with the rows.
        os.dup2(nowhere, stream)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, tasks), daemon=True).start()
    while True:
        pickle.dump(perform(tasks.get()), answers)
        answers.flush()


def _listen(orders: BinaryIO, tasks: "queue.SimpleQueue[Task]") -> None:
    """Pass tasks on, and end the process as soon as the parent is gone."""
    try:
        while True:
            tasks.put(pickle.load(orders))
    finally:
        os._exit(0)
