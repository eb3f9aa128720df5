"""Independent pieces of long work, here or on any executor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from typing import Any, TypeVar

from trajgroup._util.progress import Callback, silent
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories

T = TypeVar("T")
_REPORT_SECONDS = 0.1
_BYTES_IN_FLIGHT = 1 << 30  # An executor may copy the tracks for each task that it is given.


def check_executor(executor: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise UserError(
            f"executor={executor!r:.60}: give a concurrent.futures.Executor, or None to work in this thread. "
            "A Dask client has one: client.get_executor()."
        )


def run_all(
    work: Callable[[Trajectories, Any, Callback], T],
    tracks: Trajectories,
    jobs: Sequence[Any],
    executor: Executor | None,
    show: Callable[[float], None],
) -> list[T]:
    """``work(tracks, job, report)`` for each job, in order. Any exception cancels what has not begun."""
    if executor is None:
        results = [work(tracks, job, partial(_tick, show, k / len(jobs))) for k, job in enumerate(jobs)]
        show(1.0)
        return results
    most_pending = max(2, _BYTES_IN_FLIGHT // sum(column.nbytes for column in tracks.runs))
    futures: list[Future[T]] = []
    pending: set[Future[T]] = set()
    try:
        while pending or len(futures) < len(jobs):
            room = most_pending - len(pending)
            for job in jobs[len(futures) : len(futures) + room]:
                futures.append(executor.submit(work, tracks, job, silent))
                pending.add(futures[-1])
            done, pending = wait(pending, _REPORT_SECONDS, FIRST_COMPLETED)
            for future in done:
                future.result()
            show((len(futures) - len(pending)) / len(jobs))
    finally:
        for future in futures:
            future.cancel()
    return [future.result() for future in futures]


def _tick(show: Callable[[float], None], done: float, stage: str, fraction: float) -> None:
    """Let the caller abandon the work in the middle of a job."""
    show(done)
