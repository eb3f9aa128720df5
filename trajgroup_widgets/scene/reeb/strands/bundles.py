"""Who runs side by side with whom, as far as the pixels can show it.

Entities are bundled while they are on one edge of the reduced Reeb graph and each is in a group. One that
only brushes past a group stays apart from it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import helper, kernel

# All in pixels.
_BRIEFEST_GROUP = 2.0
_BRIEFEST = 9.0  # Any other meeting or parting that is briefer would be a spike.
_CLOSEST_CUTS = 4.0
GRAIN = 12.0  # Places are taken and given up at multiples of this.
_BRIDGED_ABSENCE = 30.0  # An entity keeps its place through a shorter one.
# With more meetings than these lengths allow, the briefer ones are left out: first those that are no group.
_PER_MEETING = 4.0
_PER_GROUP_MEETING = 1.2
_EASY_LENGTH = 32.0  # A shorter meeting needs sharp bends.
_COARSENING = 1.25
_FUZZ = (
    0.5  # meetings to a pixel that are too brief to bundle. So many ticks on the strands would say nothing.
)

_BRIEF_PARTING = 0.25  # of the bouts before and after it
BOLDNESS = 4  # A thick strand that climbs or crosses shows so many times as much as a thin one.


class Bundles(NamedTuple):
    """A *bundle* is one set of entities, or one entity alone, over a stretch of consecutive columns.

    Bundles are numbered in the order in which they begin.
    """

    cuts: Ints  # (columns + 1,) which of the given cuts lie between the columns
    of_entity: Ints  # (columns, entities) the bundle, or -1
    first: Ints  # (bundles,) its first column
    end: Ints  # the column after its last
    size: Ints
    briefest: float  # in pixels: groups that are briefer were left out for lack of room, or 0


class _Bouts(NamedTuple):
    """Entities a < b are on one edge in the columns ``first:end``."""

    a: Ints
    b: Ints
    first: Ints
    end: Ints

    def take(self, chosen: np.ndarray) -> _Bouts:
        return _Bouts._make(column[chosen] for column in self)


def find_bundles(present: Bools, party: Ints, x: Floats, delta: float) -> Bundles:
    """The bundles, from arrays ``(columns, entities)`` and the x of the cuts between the columns.

    `party` is the Reeb edge of those in a group, and otherwise -1. `delta` is δ in pixels.
    """
    bouts = _without_brief_partings(_find_bouts(party), x)
    busy_width = max(float(np.diff(x)[(party >= 0).any(axis=1)].sum()), (x[-1] - x[0]) / 2)
    lingers = np.diff(x) @ present > _EASY_LENGTH  # Those who only pass through need no bends.
    bending = bouts.take(lingers[bouts.a] | lingers[bouts.b])
    briefest, hides_groups = _choose_briefest(bending, x, busy_width, delta)
    bouts = bouts.take(x[bouts.end] - x[bouts.first] >= briefest)

    placed = _keeps_place(present, x)
    head = np.where(placed, np.arange(party.shape[1], dtype=np.int32), np.int32(-1))
    _join(_without_stubs(bouts, present, placed, x), head)
    cuts = _spread_cuts(np.flatnonzero((head[1:] != head[:-1]).any(axis=1)) + 1, x)
    return Bundles(cuts, *_number_bundles(head[cuts[1:] - 1]), briefest if hides_groups else 0.0)


def _choose_briefest(bouts: _Bouts, x: Floats, width: float, delta: float) -> tuple[float, bool]:
    """The length of the briefest bout to bundle, and whether groups had to be left out for lack of room."""
    meetings = bouts.take(np.unique(bouts.first << 32 | bouts.end, return_index=True)[1])
    lengths = x[meetings.end] - x[meetings.first]
    briefest_group = max(delta - 1, _BRIEFEST_GROUP)  # The cuts may be off by half a pixel each.
    briefest = _briefest_that_fits(lengths, _BRIEFEST, width / _PER_MEETING)
    if briefest > briefest_group:
        briefest = _briefest_that_fits(lengths, briefest_group, width / _PER_GROUP_MEETING)
    is_fuzz = delta < _BRIEFEST_GROUP and np.count_nonzero(lengths < briefest) > width * _FUZZ
    return briefest, bool(briefest > briefest_group or is_fuzz)


def _spread_cuts(changes: Ints, x: Floats) -> Ints:
    """The cuts at which bundles change. Changes that follow one too closely to tell apart share its cut."""
    cuts = [0]
    for change in changes.tolist():
        if x[change] - x[cuts[-1]] >= _CLOSEST_CUTS:
            cuts.append(change)
    return np.array([*cuts, len(x) - 1])


def _briefest_that_fits(lengths: Floats, briefest: float, most: float) -> float:
    """From what length on there are at most so many meetings. Those that need sharp bends count for more."""
    load = np.maximum(_EASY_LENGTH / np.maximum(lengths, _BRIEFEST), 1)
    while load[lengths >= briefest].sum() > most:
        briefest *= _COARSENING
    return briefest


def _find_bouts(edge: Ints) -> _Bouts:
    present = np.empty(edge.shape[1], np.int64)
    count = _list_bouts(edge, present, np.empty((4, 0), np.int64))
    bouts = np.empty((4, count), np.int64)
    _list_bouts(edge, present, bouts)
    return _Bouts._make(bouts)


def _without_brief_partings(bouts: _Bouts, x: Floats) -> _Bouts:
    """A pair's bouts are joined across partings that are brief, both on the screen and beside those bouts."""
    bouts = bouts.take(np.lexsort((bouts.first, bouts.b, bouts.a)))
    lengths = x[bouts.end] - x[bouts.first]
    partings = x[bouts.first[1:]] - x[bouts.end[:-1]]
    is_brief = partings < np.minimum(_BRIEFEST, _BRIEF_PARTING * (lengths[:-1] + lengths[1:]))
    resumes = np.zeros(len(lengths), np.bool_)
    resumes[1:] = is_brief & (np.diff(bouts.a) == 0) & (np.diff(bouts.b) == 0)
    return bouts.take(~resumes)._replace(end=bouts.end[~np.roll(resumes, -1)])


def _without_stubs(bouts: _Bouts, present: Bools, placed: Bools, x: Floats) -> _Bouts:
    """A pair that meets just after it appears is bundled from the start, and likewise at the end."""
    column = np.arange(len(placed))[:, None]

    def around(marked: Bools) -> tuple[Ints, Ints]:
        since = np.maximum.accumulate(np.where(marked, 0, column + 1), axis=0)
        until = np.minimum.accumulate(np.where(marked, len(marked), column)[::-1], axis=0)[::-1]
        first = np.maximum(since[bouts.first, bouts.a], since[bouts.first, bouts.b])
        return first, np.minimum(until[bouts.end - 1, bouts.a], until[bouts.end - 1, bouts.b])

    appear, vanish = around(present)
    first, end = around(placed)
    is_early = (x[bouts.first] - x[appear] < _BRIEFEST) & (x[appear] - x[first] <= GRAIN + 1)
    is_late = (x[vanish] - x[bouts.end] < _BRIEFEST) & (x[end] - x[vanish] <= GRAIN + 1)
    return bouts._replace(first=np.where(is_early, first, bouts.first), end=np.where(is_late, end, bouts.end))


def _keeps_place(present: Bools, x: Floats) -> Bools:
    """Where each entity is present, or about to be. So those who appear one by one do not jostle."""
    is_new = np.diff((x[:-1] - x[0] + 1e-3) // GRAIN, prepend=-1) > 0
    grain = np.cumsum(is_new) - 1
    near = np.logical_or.reduceat(present, np.flatnonzero(is_new), axis=0)[grain]
    left = np.maximum.accumulate(np.where(near, x[1:, None], -np.inf), axis=0)
    returns = np.minimum.accumulate(np.where(near, x[:-1, None], np.inf)[::-1], axis=0)[::-1]
    return returns - left < _BRIDGED_ABSENCE


def _number_bundles(head: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """A bundle goes on into the next column if nobody comes to its head or leaves it."""
    column, entity = np.nonzero(head[1:] != head[:-1])
    begins = np.zeros((len(head), head.shape[1] + 1), np.bool_)  # The extra slot takes the head -1.
    begins[0] = True
    begins[column + 1, head[column, entity]] = True
    begins[column + 1, head[column + 1, entity]] = True
    begins = begins[:, :-1] & (head == np.arange(head.shape[1]))

    number = np.maximum.accumulate(np.where(begins, np.cumsum(begins).reshape(head.shape) - 1, -1), axis=0)
    of_entity = np.where(head >= 0, np.take_along_axis(number, head, axis=1), -1)
    first = np.nonzero(begins)[0]
    columns = np.bincount(number[head == np.arange(head.shape[1])], minlength=len(first))
    size = np.bincount(of_entity[head >= 0], minlength=len(first)) // columns
    return of_entity, first, first + columns, size


@kernel
def _list_bouts(edge: Ints, present: Ints, out: Ints) -> int:
    """Count the bouts, and write as many as `out` has room for."""
    count = 0
    for column in range(len(edge)):
        present_count = 0
        for entity in range(edge.shape[1]):
            if edge[column, entity] >= 0:
                present[present_count] = entity
                present_count += 1
        for k in range(present_count):
            b = present[k]
            for a in present[:k]:
                if not _together(edge, column, a, b) or (column and _together(edge, column - 1, a, b)):
                    continue
                if count < out.shape[1]:
                    end = column + 1
                    while end < len(edge) and _together(edge, end, a, b):
                        end += 1
                    out[0, count] = a
                    out[1, count] = b
                    out[2, count] = column
                    out[3, count] = end
                count += 1
    return count


@helper
def _together(edge: Ints, column: int, a: int, b: int) -> bool:
    return edge[column, a] >= 0 and edge[column, a] == edge[column, b]


@kernel
def _join(bouts: _Bouts, head: Ints) -> None:
    """Union-find in each column. In the end `head` holds the first entity of each one's set."""
    for bout in range(len(bouts.a)):
        for column in range(bouts.first[bout], bouts.end[bout]):
            a = _root(head, column, bouts.a[bout])
            b = _root(head, column, bouts.b[bout])
            head[column, max(a, b)] = min(a, b)
    for column in range(len(head)):
        for entity in range(head.shape[1]):
            if head[column, entity] >= 0:
                head[column, entity] = head[column, head[column, entity]]


@helper
def _root(head: Ints, column: int, entity: int) -> int:
    while head[column, entity] != entity:
        entity = head[column, entity]
    return entity
