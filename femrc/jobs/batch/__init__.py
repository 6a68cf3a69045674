"""One job on many model files: on this machine's cores or on a Dask cluster, and resumable."""

from femrc.jobs.batch.running import batch
from femrc.jobs.batch.summary import BatchResult
from femrc.results import Result

__all__ = ["BatchResult", "batch", "extra_files"]


def extra_files(result: Result) -> dict[str, str | bytes]:
    return {}
