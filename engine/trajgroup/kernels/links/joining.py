"""From the links that each batch of slabs has found to one list in order of start.

Each batch is sorted by the thread that found it. Only the links that outlast a slab are left to be joined.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.kernels.links.crossings import EARLIER, LATER, Links
from trajgroup.kernels.ordering import order_by_pair, sort_by_key

_FULLEST_BUCKET = 32  # that is left to the insertion sort


class Batch(NamedTuple):
    begun: Links  # in order of start, a and b
    unfinished: Ints  # the places among those of the links whose end was found in a later slab
    endings: Links  # of links that began in an earlier slab, in order of time for each pair


def sort_batch(found: Links) -> Batch:
    """`found` has each pair's links in order of time."""
    is_ending = found.start == EARLIER
    order = _rough_order(found, np.flatnonzero(~is_ending).astype(np.int32))
    begun = Links._make(np.empty(len(order), column.dtype) for column in found)
    _insert_in_order(found, order, begun)
    endings = Links._make(column[is_ending] for column in found)
    return Batch(begun, np.flatnonzero(begun.end == LATER), endings)


def join_batches(batches: list[Batch], runs: int) -> Links:
    """The batches are in order of time. A pair's k-th unfinished link gets its k-th ending."""
    links = _concatenate([batch.begun for batch in batches])
    first = np.cumsum([0, *(len(batch.begun.a) for batch in batches)])
    unfinished = np.concatenate([batch.unfinished + low for batch, low in zip(batches, first, strict=False)])
    unfinished = unfinished[order_by_pair(links.a[unfinished], links.b[unfinished], runs)]
    endings = _concatenate([batch.endings for batch in batches])
    links.end[unfinished] = endings.end[order_by_pair(endings.a, endings.b, runs)]
    for seam in first[(first > 0) & (first < len(links.a))]:
        _sort_tie(links, seam)
    return links


def _rough_order(links: Links, chosen: Ints) -> Ints:
    """Some places in order of start, except within small buckets. That is much quicker than a full sort."""
    start = links.start.take(chosen)
    start -= start.min(initial=np.inf)
    start /= start.max(initial=0) or 1
    start *= len(chosen)
    order, first = sort_by_key(start.astype(np.int32), len(chosen) + 1, chosen)
    sizes = np.diff(first)
    if sizes.max() > _FULLEST_BUCKET:
        is_crowded = np.repeat(sizes > _FULLEST_BUCKET, sizes)
        some = order[is_crowded]
        order[is_crowded] = some[np.lexsort((links.b[some], links.a[some], links.start[some]))]
    return order


@kernel
def _insert_in_order(links: Links, order: Ints, out: Links) -> None:
    """A stable insertion sort by start, a and b."""
    for count in range(len(order)):
        link = order[count]
        start = links.start[link]
        a = links.a[link]
        b = links.b[link]
        place = count
        while place:
            before = place - 1
            if out.start[before] < start:
                break
            if out.start[before] == start and (
                out.a[before] < a or (out.a[before] == a and out.b[before] <= b)
            ):
                break
            _put(out, place, out.a[before], out.b[before], out.start[before], out.end[before])
            place = before
        _put(out, place, a, b, start, links.end[link])


@helper
def _put(out: Links, place: int, a: int, b: int, start: float, end: float) -> None:
    out.a[place] = a
    out.b[place] = b
    out.start[place] = start
    out.end[place] = end


def _sort_tie(links: Links, seam: int) -> None:
    """Links that start just where two batches meet can be in either."""
    time = links.start[seam]
    if links.start[seam - 1] == time:
        tied = slice(np.searchsorted(links.start, time), np.searchsorted(links.start, time, "right"))
        order = np.lexsort((links.b[tied], links.a[tied]))
        for column in links:
            column[tied] = column[tied][order]


def _concatenate(parts: list[Links]) -> Links:
    return Links._make(np.concatenate(column) for column in zip(*parts, strict=True))
