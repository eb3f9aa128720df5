"""The spatial index: which pairs of pieces may hold a crossing.

In each slab the boxes are dealt into strips along one axis and swept along another. Strip numbers wrap
around a small table, so neither a far outlier nor a box that covers everything makes the table large.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.crossings import Crossings, walk_pair
from trajgroup.kernels.geometry import Point, dot, minus
from trajgroup.kernels.jit import helper, kernel, trailing_zeros, unsigned
from trajgroup.kernels.ordering import regroup
from trajgroup.kernels.slabs import Pieces
from trajgroup.tracks.runs import Runs

_SAMPLE = 256
_TESTS_PER_CALL = 20_000_000  # Some tens of milliseconds, after which the caller can abandon the work.
_COST_OF_MEETING = 30  # in tests of a box


class _Index(NamedTuple):
    order: Ints  # the pieces by cell, then by the low side of their box; a cell is a strip in a slab
    first: Ints  # (slabs * strips + 1,) where each cell begins in `order`
    strip: Ints  # (pieces,) the cell's strip in which each box begins
    boxes: Floats  # (len(order), 6) low and high side on the swept, the stripped and the third axis
    strips: int  # a power of two
    partners: Ints  # (pieces,) scratch


def find_crossings(
    runs: Runs, pieces: Pieces, eps: float, checkpoint: Callable[[int], None]
) -> list[Crossings]:
    """All crossings in the slabs of these pieces, in order of time for each pair.

    `checkpoint` hears how many more were found, at short intervals, and may raise.
    """
    index = _build_index(pieces)
    parts, entry, capacity = [], 0, 4 * len(pieces.run)
    while entry < len(index.order):
        out = Crossings(np.empty(capacity, np.int32), np.empty(capacity, np.int32), np.empty(capacity))
        reached, found = _sweep(runs, pieces, index, entry, 2 * eps, out)
        parts.append(Crossings._make(column[:found].copy() for column in out))
        checkpoint(found)
        if reached == entry:
            capacity *= 4
        entry = reached
    return parts


def _build_index(pieces: Pieces) -> _Index:
    count, slabs = len(pieces.run), len(pieces.cuts)
    sample = np.sort(pieces.box[:: count // _SAMPLE + 1, 0], axis=0)
    spread = sample[len(sample) * 9 // 10] - sample[len(sample) // 10]
    axes = np.argsort(-spread, kind="stable")
    low, high = pieces.box[:, 0, axes[1]], pieces.box[:, 1, axes[1]]
    heights = np.sort((high - low)[:: count // _SAMPLE + 1])
    height = 2 * float(heights[: len(heights) * 19 // 20 + 1].mean()) or 1.0
    strips = 1 << int(np.log2(4 * np.sqrt(count / slabs) + 1))
    strip, covered = np.empty((2, count), np.int64)
    total = _find_strips(pieces.box, axes[1], height, strips, strip, covered)

    piece, cell = np.empty((2, total), np.int32)
    _deal(np.argsort(pieces.box[:, 0, axes[0]]), pieces.slab, strip, covered, strips, piece, cell)
    order, first = regroup(cell, slabs * strips, piece)
    boxes = np.empty((total, 6))
    _gather(pieces.box, order, axes, boxes)
    return _Index(order, first, strip, boxes, strips, np.empty(count, np.int32))


@kernel
def _find_strips(box: Floats, axis: int, height: float, strips: int, strip: Ints, covered: Ints) -> int:
    total = 0
    for p in range(len(box)):
        low = int(np.floor(min(max(box[p, 0, axis] / height, -1e18), 1e18)))
        high = int(np.floor(min(max(box[p, 1, axis] / height, -1e18), 1e18)))
        strip[p], covered[p] = low & (strips - 1), min(high - low + 1, strips)
        total += covered[p]
    return total


@kernel
def _deal(order: Ints, slab: Ints, strip: Ints, covered: Ints, strips: int, piece: Ints, cell: Ints) -> None:
    entry = 0
    for p in order:
        for k in range(covered[p]):
            piece[entry], cell[entry] = p, slab[p] * strips + ((strip[p] + k) & (strips - 1))
            entry += 1


@kernel
def _gather(box: Floats, order: Ints, axes: Ints, boxes: Floats) -> None:
    for entry in range(len(order)):
        for k in range(3):
            boxes[entry, 2 * k] = box[order[entry], 0, axes[k]]
            boxes[entry, 2 * k + 1] = box[order[entry], 1, axes[k]]


@kernel
def _sweep(
    runs: Runs, pieces: Pieces, index: _Index, begin: int, reach: float, out: Crossings
) -> tuple[int, int]:
    """Pair the entries from `begin` on with later ones. Returns the next entry and the crossings found."""
    cell, found, work = 0, 0, 0
    for entry in range(begin, len(index.order)):
        while index.first[cell + 1] <= entry:
            cell += 1
        own, before, (meeting, tested) = index.order[entry], found, _meet(index, entry, cell)
        cuts = pieces.cuts[pieces.slab[own]]
        for other in index.partners[:meeting]:
            # Pieces are in the order of their runs.
            p, q = unsigned(min(own, other)), unsigned(max(own, other))
            doubts = _doubtful_slices(pieces, p, q, reach)
            while doubts:  # Each stretch of set bits is one walk.
                first = trailing_zeros(doubts)
                last = first + trailing_zeros(~(doubts >> first))
                pair, fixes = (pieces.run[p], pieces.run[q]), (pieces.fix[p, first], pieces.fix[q, first])
                found = walk_pair(runs, pair, fixes, (cuts[first], cuts[last]), reach, out, found)
                doubts = doubts >> last << last
        if found > len(out.time):
            return entry, before
        work += tested + _COST_OF_MEETING * meeting
        if work > _TESTS_PER_CALL:
            return entry + 1, found
    return len(index.order), found


@helper
def _meet(index: _Index, entry: int, cell: int) -> tuple[int, int]:
    """List as partners the later pieces in a cell whose boxes overlap this entry's.

    Returns their number, and that of the boxes tested.
    """
    own, count, tested = index.boxes[entry], 0, 0
    # Two boxes can share several strips. They meet in the one where the higher box begins.
    home = index.strip[index.order[entry]] == cell & (index.strips - 1)
    for other in range(unsigned(entry + 1), unsigned(index.first[cell + 1])):
        box, q = index.boxes[other], index.order[other]
        if box[0] > own[1]:
            break
        here = home if own[2] >= box[2] else index.strip[unsigned(q)] == cell & (index.strips - 1)
        index.partners[unsigned(count)], tested = q, tested + 1
        count += here & (box[2] <= own[3]) & (own[2] <= box[3]) & (box[4] <= own[5]) & (own[4] <= box[5])
    return count, tested


@helper
def _doubtful_slices(pieces: Pieces, p: int, q: int, reach: float) -> int:
    """A bit for each slice in which the outlines prove neither that a pair is linked throughout, nor never.

    The loop has no branch, so that it compiles to vector instructions.
    """
    a, b, doubts = pieces.outline[p], pieces.outline[q], 0
    for k in range(unsigned(pieces.stray.shape[1])):
        first, second = _between(a, b, k), _between(a, b, k + unsigned(1))
        step, stray = minus(second, first), pieces.stray[p, k] + pieces.stray[q, k]
        one, two, inner = dot(first, first), dot(second, second), (reach - stray) * abs(reach - stray)
        # The nearest point is within half a step of an end.
        outer = (reach + stray) ** 2 + 0.26 * dot(step, step)
        doubts |= (((one >= inner) | (two >= inner)) & ((one <= outer) | (two <= outer))) << np.int64(k)
    return doubts


@helper
def _between(a: Floats, b: Floats, k: int) -> Point:
    return a[0, k] - b[0, k], a[1, k] - b[1, k], a[2, k] - b[2, k]
