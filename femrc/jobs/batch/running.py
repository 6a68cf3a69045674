"""The course of a batch: list the files, recall what is finished, run the rest."""

import glob
import inspect
import os
import time
from collections.abc import Iterable
from contextlib import closing
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

from femrc.errors import InputError, suggestion
from femrc.files.text import recording_inputs
from femrc.jobs.batch.cluster import run_on_cluster
from femrc.jobs.batch.journal import Journal, cache_folder, fingerprint
from femrc.jobs.batch.local import run_locally
from femrc.jobs.batch.summary import BatchResult
from femrc.jobs.batch.tasks import Task
from femrc.jobs.run import find_job
from femrc.progress import Progress, silent


def batch(
    member: str,
    job: str,
    files: Iterable[str | PathLike[str]] | str | PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: str | PathLike[str] | None = None,
    resume: bool = True,
    progress: Progress = silent,
    **options: Any,
) -> BatchResult:
    """What `femrc batch` computes. `files` may hold wildcards, and `options` are the job's own flags.

    At most `jobs` files run at once: by default one on each core, of this machine or of the Dask cluster at
    `scheduler`. Finished results are kept in the folder `journal` (by default in the user's cache), and are
    reused if `resume` is true and nothing that they depend on has changed.
    """
    start = time.perf_counter()
    _check_options(member, job, options)
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"--jobs {jobs}: give a whole number, 1 or more")
    tasks = {str(file): Task(member, job, file, options) for file in _expanded(files)}
    if not tasks:
        raise InputError("no model file is named. Give one or more, or a pattern such as *.toml")
    book = Journal(cache_folder() if journal is None else Path(journal))
    if journal is None:
        book.drop_old_entries()
    with recording_inputs() as inputs:
        keys = {name: fingerprint(task) for name, task in tasks.items()}
    rows = {name: row for name, task in tasks.items() if resume and (row := book.recall(task, keys[name]))}

    def report() -> None:
        progress(f"{len(rows):,} of {len(tasks):,} files", len(rows) / len(tasks))

    report()
    if left := [task for name, task in tasks.items() if name not in rows]:
        answers = run_locally(left, jobs) if scheduler is None else run_on_cluster(left, jobs, scheduler)
        with closing(answers):
            for row in answers:
                book.keep(tasks[row.file], keys[row.file], row)
                rows[row.file] = row
                report()
    return BatchResult(
        passes=not any(row.exit_code for row in rows.values()),
        command=f"{member} {job}",
        options=options,
        rows=tuple(rows[name] for name in tasks),
        warnings=(book.fault,) if book.fault else (),
        input_files=tuple(dict.fromkeys(inputs)),
        seconds=time.perf_counter() - start,
    )


def _check_options(member: str, job: str, options: dict[str, Any]) -> None:
    parameters = inspect.signature(find_job(member, job)).parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return
    known = [name for name in parameters if name not in ("path", "progress")]
    for name in options:
        if name not in known:
            raise InputError(f"{member} {job} has no option '{name}'. {suggestion(name, known)}")


def _expanded(files: Iterable[str | PathLike[str]] | str | PathLike[str]) -> list[PurePath]:
    """Windows shells leave wildcards to the program. A pattern that matches nothing gets its own row."""
    paths = []
    for file in [files] if isinstance(files, str | PathLike) else files:
        name = os.fspath(file)
        matches = [] if os.path.lexists(name) else sorted(glob.glob(name, recursive=True))
        paths += [PurePath(match) for match in matches or [name]]
    return paths
