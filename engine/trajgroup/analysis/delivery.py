"""How the tracks get to an executor's workers, with as few copies as its kind allows."""

from __future__ import annotations

import tempfile
import traceback
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import Runs

_BYTES_IN_FLIGHT = 1 << 30  # for an executor that may copy the tracks for each task
REPORT_SECONDS = 0.1


class Lost(Exception):
    """The workers that held the tracks, or were getting them, have gone."""


class Delivery(NamedTuple):
    """What each task is given, from which a worker gets the tracks with :func:`receive`."""

    parcel: Any
    most_pending: int | None = None  # tasks, where each holds a copy
    can_be_lost: bool = False  # with the workers that hold it, which cancels the tasks

    def was_lost(self, future: Future[Any]) -> bool:
        """Whether a task that is done has failed through the loss of a worker.

        If a result is lost while Dask fetches it, its executor takes that result for an exception, and fails.
        """
        if not self.can_be_lost:
            return False
        if future.cancelled():
            return True
        error = future.exception()
        frames = traceback.extract_tb(error.__traceback__) if error else []
        return bool(frames) and Path(frames[-1].filename).name == "cfexecutor.py"


class _OnDisk(NamedTuple):
    rest: dict[str, Any]  # of the tracks' attributes
    folder: Path


@contextmanager
def delivering(tracks: Trajectories, executor: Executor, check: Callable[[], None]) -> Iterator[Delivery]:
    """The tracks, for as long as the block lasts. `check` is called during a wait, and may raise."""
    if isinstance(executor, ThreadPoolExecutor):
        yield Delivery(tracks)
    elif isinstance(executor, ProcessPoolExecutor):
        with tempfile.TemporaryDirectory(prefix="trajgroup-", ignore_cleanup_errors=True) as folder:
            yield _through_files(tracks, Path(folder))
    elif client := _dask_client(executor):
        scattered = _scatter(tracks, executor, client, check)
        try:
            yield Delivery(scattered, can_be_lost=True)
        finally:
            scattered.release()
    else:
        yield _with_each_task(tracks)


def receive(parcel: Any) -> Trajectories:
    """The tracks, in a worker. Files are mapped, so all processes share one copy in memory."""
    if not isinstance(parcel, _OnDisk):
        return parcel
    tracks = Trajectories.__new__(Trajectories)
    vars(tracks).update(parcel.rest)
    # Mode "c" makes the arrays writeable, which is the type that the kernels are compiled for.
    columns = (np.load(parcel.folder / f"{name}.npy", mmap_mode="c") for name in Runs._fields)
    tracks.runs = Runs._make(map(np.asarray, columns))
    return tracks


def _with_each_task(tracks: Trajectories) -> Delivery:
    return Delivery(tracks, max(2, _BYTES_IN_FLIGHT // sum(column.nbytes for column in tracks.runs)))


def _through_files(tracks: Trajectories, folder: Path) -> Delivery:
    try:
        for name, column in tracks.runs._asdict().items():
            np.save(folder / f"{name}.npy", column)
    except OSError:  # The disk is full.
        return _with_each_task(tracks)
    rest = {name: value for name, value in vars(tracks).items() if name != "runs"}
    return Delivery(_OnDisk(rest, folder))


def _scatter(tracks: Trajectories, executor: Executor, client: Any, check: Callable[[], None]) -> Any:
    """Send the tracks to the executor's workers, once one answers. An adaptive cluster starts it for that."""
    greeting = executor.submit(len, uuid.uuid4().hex)
    try:
        while not wait([greeting], REPORT_SECONDS).done:
            check()
    finally:
        greeting.cancel()
    workers = getattr(executor, "_kwargs", {}).get("workers")
    try:
        # Without a hash the key is this call's own, so releasing it cannot take the tracks from another call.
        return client.scatter([tracks], workers, broadcast=True, hash=False)[0]
    except OSError as error:
        raise Lost from error


def _dask_client(executor: Executor) -> Any:
    """Dask has no public way from an executor to its client. Without this one, delivery is only slower."""
    is_dask = type(executor).__module__.startswith("distributed.")
    return getattr(executor, "_client", None) if is_dask else None
