"""The spatial index: which pairs of pieces may hold a crossing.

Two runs can only be linked during a slab if their boxes overlap. To find such boxes, space is cut into
parallel strips, and each box is listed in the strips that it covers. Each strip is then swept from one end to
the other. Strip numbers wrap around a small table, so neither a far outlier nor a box that covers everything
makes the table large.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel, trailing_zeros
from trajgroup.kernels.geometry import Point, dot, minus
from trajgroup.kernels.links.crossings import Links, make_trail, walk_pair
from trajgroup.kernels.links.slabs import Pieces
from trajgroup.kernels.ordering import sort_by_key
from trajgroup.tracks.runs import Runs

_SAMPLE = 256  # boxes, from which the axes and the height of a strip are chosen
_STRIPS_PER_BOX = 4  # in the table, so that few strips wrap onto each other
_FARTHEST_STRIP = 1e18  # A strip's number must fit in 64 bits.
_LINKS_PER_PIECE = 32  # The room that is tried first.
_GROWTH = 4  # of that room, when the links of one piece do not fit
# On a straight step the squared distance dips at most a quarter of the squared step below that at the nearer
# end. The rest is a margin for rounding.
_DEEPEST_DIP = 0.26
_TESTS_PER_CALL = 20_000_000  # Some tens of milliseconds, after which the caller can abandon the work.
_COST_OF_MEETING = 30  # in tests of a box


class _Index(NamedTuple):
    order: Ints  # the pieces by cell, then by the low side of their box; a cell is a strip in a slab
    first: Ints  # (slabs * strips + 1,) where each cell begins in `order`
    strip: Ints  # (pieces,) the cell's strip in which each box begins
    boxes: Floats  # (len(order), 6) low and high side on the swept, the stripped and the third axis
    strips: int  # a power of two
    partners: Ints  # (pieces,) scratch
    doubts: Ints  # the same
    trail: Floats  # scratch


def find_links(runs: Runs, pieces: Pieces, eps: float, checkpoint: Callable[[int], None]) -> Links:
    """What the slabs of these pieces hold of all links, in order of time for each pair.

    A link that goes on in another slab has an entry where it begins, and one where it ends. `checkpoint`
    hears how many more were found, at short intervals, and may raise.
    """
    index = _build_index(pieces)
    parts: list[list[np.ndarray]] = []
    entry = 0
    capacity = _LINKS_PER_PIECE * len(pieces.run)
    while entry < len(index.order) or not parts:
        out = Links(np.empty(capacity, np.int32), np.empty(capacity, np.int32), *np.empty((2, capacity)))
        reached, found = _sweep(runs, pieces, index, entry, 2 * eps, out)
        parts.append([column[:found] for column in out])
        checkpoint(found)
        if reached == entry:
            capacity *= _GROWTH
        entry = reached
    if len(parts) == 1:
        return Links._make(parts[0])
    return Links._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _choose_axes(sample: Floats) -> Ints:
    """The axes in descending order of the spread of some boxes, from their first decile to their last."""
    corners = np.sort(sample[:, 0], axis=0)
    spread = corners[len(corners) * 9 // 10] - corners[len(corners) // 10]
    return np.argsort(-spread, kind="stable")


def _choose_height(sample: Floats, axis: int) -> float:
    """Twice the mean height of some boxes, so that most lie in one or two strips."""
    heights = np.sort(sample[:, 1, axis] - sample[:, 0, axis])
    without_tallest_twentieth = heights[: len(heights) * 19 // 20 + 1]
    return 2 * float(without_tallest_twentieth.mean()) or 1.0


def _build_index(pieces: Pieces) -> _Index:
    count = len(pieces.run)
    slabs = len(pieces.cuts)
    sample = pieces.box[:: count // _SAMPLE + 1]
    axes = _choose_axes(sample)
    height = _choose_height(sample, axes[1])
    boxes_across = np.sqrt(count / slabs)  # if those of a slab filled a square
    strips = 1 << int(np.log2(_STRIPS_PER_BOX * boxes_across + 1))
    strip, covered = np.empty((2, count), np.int64)
    total = _find_strips(pieces.box, axes[1], height, strips, strip, covered)

    piece, cell = np.empty((2, total), np.int32)
    by_low_side = np.argsort(pieces.box[:, 0, axes[0]])
    _deal(by_low_side, pieces.slab, strip, covered, strips, piece, cell)
    order, first = sort_by_key(cell, slabs * strips, piece)
    boxes = np.empty((total, 6))
    _gather(pieces.box, order, axes, boxes)
    scratch = np.empty(count, np.int32), np.empty(count, np.int64), make_trail()
    return _Index(order, first, strip, boxes, strips, *scratch)


@kernel
def _find_strips(box: Floats, axis: int, height: float, strips: int, strip: Ints, covered: Ints) -> int:
    """Fill in each box's first `strip` and the number `covered`, and return the sum of those."""
    total = 0
    for p in range(len(box)):
        low = int(np.floor(min(max(box[p, 0, axis] / height, -_FARTHEST_STRIP), _FARTHEST_STRIP)))
        high = int(np.floor(min(max(box[p, 1, axis] / height, -_FARTHEST_STRIP), _FARTHEST_STRIP)))
        strip[p] = low & (strips - 1)
        covered[p] = min(high - low + 1, strips)
        total += covered[p]
    return total


@kernel
def _deal(order: Ints, slab: Ints, strip: Ints, covered: Ints, strips: int, piece: Ints, cell: Ints) -> None:
    """List each `piece` with every `cell` that its box covers."""
    entry = 0
    for p in order:
        for k in range(covered[p]):
            piece[entry] = p
            cell[entry] = slab[p] * strips + ((strip[p] + k) & (strips - 1))
            entry += 1


@kernel
def _gather(box: Floats, order: Ints, axes: Ints, boxes: Floats) -> None:
    """Copy the boxes into the order of the sweep, so that it reads memory in sequence."""
    for entry in range(len(order)):
        for k in range(3):
            boxes[entry, 2 * k] = box[order[entry], 0, axes[k]]
            boxes[entry, 2 * k + 1] = box[order[entry], 1, axes[k]]


@kernel
def _sweep(
    runs: Runs, pieces: Pieces, index: _Index, begin: int, reach: float, out: Links
) -> tuple[int, int]:
    """Pair the entries from `begin` on with later ones. Returns the next entry and the links found."""
    cell = 0
    found = 0
    work = 0
    for entry in range(begin, len(index.order)):
        while index.first[cell + 1] <= entry:
            cell += 1
        own = index.order[entry]
        before = found
        meeting, tested = _meet(index, entry, cell)
        cuts = pieces.cuts[pieces.slab[own]]
        for k in range(_keep_doubtful(pieces, index, own, meeting, reach)):
            # Pieces are in the order of their runs.
            p = min(own, index.partners[k])
            q = max(own, index.partners[k])
            doubts = index.doubts[k]
            doubts |= doubts << 1 & doubts >> 1  # To walk through one sure slice is quicker than to stop.
            pairs_first = found
            while doubts:  # Each stretch of set bits is one walk.
                first = trailing_zeros(doubts)
                last = first + trailing_zeros(~(doubts >> first))
                pair = (pieces.run[p], pieces.run[q])
                fixes = (pieces.fix[p, first], pieces.fix[q, first])
                during = (cuts[first], cuts[last])
                found = walk_pair(runs, pair, fixes, during, reach, index.trail, out, (pairs_first, found))
                doubts = doubts >> last << last
        if found > len(out.a):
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
    own = index.boxes[entry]
    count = 0
    tested = 0
    # Two boxes can share several strips. They meet in the one where the higher box begins.
    home = index.strip[index.order[entry]] == cell & (index.strips - 1)
    for other in range(entry + 1, index.first[cell + 1]):
        box = index.boxes[other]
        q = index.order[other]
        if box[0] > own[1]:
            break
        here = home if own[2] >= box[2] else index.strip[q] == cell & (index.strips - 1)
        index.partners[count] = q
        tested += 1
        count += here & (box[2] <= own[3]) & (own[2] <= box[3]) & (box[4] <= own[5]) & (own[4] <= box[5])
    return count, tested


@helper
def _keep_doubtful(pieces: Pieces, index: _Index, own: int, partners: int, reach: float) -> int:
    """Keep the partners that have a doubtful slice, each with its doubts, and return their number.

    Which do is hard to predict, so this loop has no branch.
    """
    kept = 0
    for other in index.partners[:partners]:
        doubts = _doubtful_slices(pieces, own, other, reach)
        index.partners[kept] = other
        index.doubts[kept] = doubts
        kept += doubts != 0
    return kept


@helper
def _doubtful_slices(pieces: Pieces, p: int, q: int, reach: float) -> int:
    """A bit for each slice in which the outlines prove neither that a pair is linked throughout, nor never.

    The loop has no branch, so that it compiles to vector instructions.
    """
    a = pieces.outline[p]
    b = pieces.outline[q]
    doubts = 0
    for k in range(pieces.stray.shape[1]):
        first = _between(a, b, k)
        second = _between(a, b, k + 1)
        step = minus(second, first)
        stray = pieces.stray[p, k] + pieces.stray[q, k]
        at_start = dot(first, first)
        at_end = dot(second, second)
        inner = (reach - stray) * abs(reach - stray)
        outer = (reach + stray) ** 2 + _DEEPEST_DIP * dot(step, step)
        may_be_apart = (at_start >= inner) | (at_end >= inner)
        may_be_linked = (at_start <= outer) | (at_end <= outer)
        doubts |= (may_be_apart & may_be_linked) << np.int64(k)
    return doubts


@helper
def _between(a: Floats, b: Floats, k: int) -> Point:
    return a[0, k] - b[0, k], a[1, k] - b[1, k], a[2, k] - b[2, k]
