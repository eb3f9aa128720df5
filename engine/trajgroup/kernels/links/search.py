"""All link intervals for one ε: the only stage that looks at positions."""

from __future__ import annotations

import os
import threading
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.kernels.links.candidates import find_crossings
from trajgroup.kernels.links.crossings import Crossings
from trajgroup.kernels.links.crowding import MemoryGuard
from trajgroup.kernels.links.slabs import cut_slabs, make_pieces
from trajgroup.kernels.ordering import order_by_pair
from trajgroup.tracks.runs import Runs

_STAGE = "Finding links"
_MOST_THREADS = 8
_REPORT_SECONDS = 0.02
_BATCHES_PER_THREAD = 4  # So that threads finish at about the same time.
_PIECES_PER_BATCH = (1024, 2048)  # From what repays a task to what still fits the processor's cache.


class Links(NamedTuple):
    """Closed intervals in which two runs ``a < b`` are linked, in order of start."""

    a: Ints
    b: Ints
    start: Floats
    end: Floats
    following: Ints  # the next link between the same two entities, in whichever runs, or -1


def search_links(runs: Runs, eps: float, report: Callback, threads: int | None = None) -> Links:
    """The links at distance ``2 * eps``. The result does not depend on the number of `threads`."""
    parts = _search_slabs(runs, eps, report, threads or usable_cores())
    a, b, time = (np.concatenate(column) for column in zip(*parts, strict=True))
    del parts
    by_pair = order_by_pair(a, b, len(runs.start))
    opening = by_pair[0::2]  # The crossings of a pair alternate between in and out.
    closing = by_pair[1::2]
    report(_STAGE, 1.0)
    by_start = _stable_order(time.take(opening))
    opening = opening.take(by_start)
    closing = closing.take(by_start)
    a = a.take(opening)
    b = b.take(opening)
    return Links(a, b, time.take(opening), time.take(closing), _chain(runs, a, b))


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def _search_slabs(runs: Runs, eps: float, report: Callback, threads: int) -> list[Crossings]:
    """The crossings of all slabs, found in batches on several threads while this one reports."""
    edges, counts = cut_slabs(runs)
    before = np.concatenate(([0], np.cumsum(counts)))
    size = int(np.clip(before[-1] // (_BATCHES_PER_THREAD * threads) + 1, *_PIECES_PER_BATCH))
    cuts = np.unique(np.append(np.searchsorted(before, np.arange(0, before[-1], size)), len(counts)))
    found = 0
    counting = threading.Lock()
    abandoned = threading.Event()
    guard = MemoryGuard(runs, eps)

    def checkpoint(more: int) -> None:
        nonlocal found
        if abandoned.is_set():
            raise CancelledError
        with counting:
            found += more
        guard.check(found)

    def search(low: int, high: int) -> list[Crossings]:
        pieces = make_pieces(runs, edges[low : high + 1], before[high] - before[low], eps)
        return find_crossings(runs, pieces, eps, checkpoint)

    report(_STAGE, 0.0)
    pool = ThreadPoolExecutor(threads, "trajgroup-links")
    try:
        tasks = [pool.submit(search, low, high) for low, high in pairwise(cuts)]
        pending = set(tasks)
        while pending:
            done, pending = wait(pending, _REPORT_SECONDS, FIRST_EXCEPTION)
            for task in done:
                task.result()
            report(_STAGE, 1 - len(pending) / len(tasks))
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return [part for task in tasks for part in task.result()]


def _stable_order(times: Floats) -> Ints:
    """What a stable argsort gives, by way of the unstable one, which is vectorised and much faster."""
    order = np.argsort(times)
    ordered = times.take(order)
    differs = ordered[1:] != ordered[:-1]
    unique = np.append(differs, True) & np.append(True, differs)
    tied = np.flatnonzero(~unique[: len(order)])
    order[tied] = order[tied][np.lexsort((order[tied], ordered[tied]))]
    return order


def _chain(runs: Runs, a: Ints, b: Ints) -> Ints:
    """For each link the next one between the same two entities, or -1."""
    a = runs.entity.take(a)
    b = runs.entity.take(b)
    order = order_by_pair(a, b, int(runs.entity[-1]) + 1)
    a = a.take(order)
    b = b.take(order)
    following = np.full(len(order), -1, np.int32)
    following[order[:-1]] = np.where((a[1:] == a[:-1]) & (b[1:] == b[:-1]), order[1:], -1)
    return following
