"""Independent pieces of long work, here or on any executor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, TypeVar

from trajgroup._util.allocator import reusing_memory
from trajgroup._util.progress import Callback
from trajgroup._util.sharing import Check, share
from trajgroup.analysis.delivery import REPORT_SECONDS, Delivery, Lost, delivering, receive
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories

T = TypeVar("T")
Show = Callable[[float], None]
"""Hears the share of some work that is done, and abandons the work by raising."""

Work = Callable[[Trajectories, Any, Show], T]

_FRUITLESS_DELIVERIES = 3  # in a row, after which the loss of the workers is no accident


def check_executor(executor: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise UserError(
            f"executor={executor!r:.60}: give a concurrent.futures.Executor, or None to work here. "
            "A Dask client has one: client.get_executor()."
        )


def holding(show: Show, done: float) -> Callback:
    """A callback for the stages within a job. It shows no progress, but lets the work be abandoned."""
    return lambda stage, fraction: show(done)


def run_here(work: Work[T], tracks: Trajectories, jobs: Sequence[Any], threads: int, show: Show) -> list[T]:
    """``work(tracks, job, show)`` for each job, some at a time. Any exception stops them all in mid-job."""
    shares = [0.0] * len(jobs)

    def run(k: int, check: Check) -> T:
        def note(done: float) -> None:
            shares[k] = done
            check()

        result = work(tracks, jobs[k], note)
        shares[k] = 1.0
        return result

    return share(run, range(len(jobs)), threads, lambda _: show(sum(shares) / len(jobs)))


def run_all(
    work: Work[T], tracks: Trajectories, jobs: Sequence[Any], executor: Executor, show: Show
) -> list[T]:
    """The same on an executor. Any exception cancels what has not begun."""
    results: dict[int, T] = {}
    fruitless = 0
    while len(results) < len(jobs):
        finished = len(results)
        try:
            with delivering(tracks, executor, lambda: show(len(results) / len(jobs))) as delivery:
                _run_missing(work, delivery, jobs, executor, results, show)
        except Lost as loss:
            fruitless = 1 if len(results) > finished else fruitless + 1
            if fruitless == _FRUITLESS_DELIVERIES:
                raise UserError(
                    f"executor: its workers were lost {fruitless} times in a row before any task was done. "
                    "See whether they have enough memory for the tracks, or work without an executor."
                ) from loss
    return [results[k] for k in range(len(jobs))]


def _run_missing(
    work: Work[T],
    delivery: Delivery,
    jobs: Sequence[Any],
    executor: Executor,
    results: dict[int, T],
    show: Show,
) -> None:
    """Add to `results` those that it lacks."""
    waiting = [k for k in reversed(range(len(jobs))) if k not in results]
    pending: dict[Future[T], int] = {}
    try:
        while waiting or pending:
            while waiting and len(pending) != delivery.most_pending:
                k = waiting.pop()
                pending[executor.submit(_run_one, work, delivery.parcel, jobs[k])] = k
            for future in wait(pending, REPORT_SECONDS, FIRST_COMPLETED).done:
                if delivery.was_lost(future):
                    raise Lost
                results[pending.pop(future)] = future.result()
            show(len(results) / len(jobs))
    finally:
        for future in pending:
            future.cancel()


def _run_one(work: Work[T], parcel: Any, job: Any) -> T:
    with reusing_memory():
        return work(receive(parcel), job, lambda done: None)
