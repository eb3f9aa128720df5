"""All link intervals for one ε: the only stage that looks at positions."""

from __future__ import annotations

import math
import threading
from functools import partial
from itertools import pairwise

import numpy as np

from trajgroup._util.progress import Callback
from trajgroup._util.sharing import Check, share, usable_cores
from trajgroup.kernels.links.candidates import find_links
from trajgroup.kernels.links.crossings import Links
from trajgroup.kernels.links.crowding import MemoryGuard
from trajgroup.kernels.links.joining import Batch, join_batches, sort_batch
from trajgroup.kernels.links.slabs import cut_slabs, make_pieces
from trajgroup.tracks.runs import Runs

_STAGE = "Finding links"
_PIECES_PER_BATCH = (600, 2400)  # From what repays a task to what still fits the processor's cache.


def search_links(runs: Runs, eps: float, report: Callback, threads: int | None = None) -> Links:
    """The links at distance ``2 * eps`` in order of start, a and b. They do not depend on `threads`."""
    batches = _search_slabs(runs, eps, report, threads or usable_cores())
    report(_STAGE, 1.0)
    return join_batches(batches, len(runs.start))


def _batch_size(pieces: int, threads: int) -> int:
    """The largest that gives every thread the same number of batches."""
    fewest, most = _PIECES_PER_BATCH
    batches = threads * math.ceil(pieces / (threads * most))
    return max(math.ceil(pieces / batches), fewest)


def _search_slabs(runs: Runs, eps: float, report: Callback, threads: int) -> list[Batch]:
    """The links of all slabs, found in batches on several threads."""
    edges, counts = cut_slabs(runs)
    before = np.concatenate(([0], np.cumsum(counts)))
    size = _batch_size(int(before[-1]), threads)
    cuts = np.unique(np.append(np.searchsorted(before, np.arange(0, before[-1], size)), len(counts)))
    found = 0
    counting = threading.Lock()
    guard = MemoryGuard(runs, eps)

    def search(slabs: tuple[int, int], check: Check) -> Batch:
        def checkpoint(more: int) -> None:
            nonlocal found
            check()
            with counting:
                found += more
            guard.check(found)

        low, high = slabs
        pieces = make_pieces(runs, edges[low : high + 1], before[high] - before[low], eps)
        return sort_batch(find_links(runs, pieces, eps, checkpoint))

    return share(search, list(pairwise(cuts)), threads, partial(report, _STAGE))
