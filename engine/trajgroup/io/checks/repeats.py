"""Fixes in order of entity and time, one for each. Nothing here depends on the order of the rows."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.io.common.threads import both, is_long
from trajgroup.io.values.fixes import Fixes

_BLOCK = 1 << 14  # rows
_GATHERED = 1 << 18  # rows at a time


def sort_fixes(fixes: Fixes) -> None:
    """Sort them in place."""
    # Most files are in order of time within each entity. A stable sort of 16 bits takes linear time.
    if _is_in_order(fixes.entity, fixes.stamps) and (fixes.entity[1:] >= fixes.entity[:-1]).all():
        return
    if _is_in_order(*_head_by_entity(fixes.entity, fixes.stamps)):
        _rearrange(fixes, np.argsort(_narrow(fixes.entity), kind="stable").astype(np.int32))
        if _is_in_order(fixes.entity, fixes.stamps):
            return
    _rearrange(fixes, _full_order(_narrow(fixes.entity), fixes.stamps))


def _narrow(entity: Ints) -> NDArray[Any]:
    return entity.astype(np.min_scalar_type(entity.max()))


def _rearrange(fixes: Fixes, order: Ints) -> None:
    """In few fixes a whole point moves at once. In many, only one column ever exists twice."""

    def rearrange(*columns: NDArray[Any]) -> None:
        for column in columns:
            moved = np.empty_like(column)
            for low in range(0, len(order), _GATHERED):
                some = order[low : low + _GATHERED]
                moved[low : low + _GATHERED] = (
                    column.take(some, 0) if column.flags.contiguous else column[some]
                )
            column[:] = moved
            del moved

    if is_long(len(order)):
        rearrange(*fixes.points.T, fixes.entity, fixes.row, fixes.stamps)
    else:
        both(lambda: rearrange(fixes.points), lambda: rearrange(fixes.entity, fixes.row, fixes.stamps))


def _full_order(entity: NDArray[Any], stamps: NDArray[Any]) -> Ints:
    """By entity, and then by time in blocks of whole entities that are small enough for the cache."""
    order = np.argsort(entity, kind="stable")
    ends = np.cumsum(np.bincount(entity))
    cuts = np.unique([0, *ends[np.searchsorted(ends, np.arange(1, len(order), _BLOCK))], len(order)])
    for low, high in pairwise(cuts):
        block = order[low:high]
        block = block[np.argsort(stamps[block])]
        order[low:high] = block[np.argsort(entity[block], kind="stable")]
    return order


def _head_by_entity(entity: NDArray[Any], stamps: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    order = np.argsort(entity[:50_000], kind="stable")
    return entity[order], stamps[order]


def _is_in_order(entity: NDArray[Any], stamps: NDArray[Any]) -> bool:
    return not ((stamps[1:] < stamps[:-1]) & (entity[1:] == entity[:-1])).any()


def find_repeats(fixes: Fixes, times: Floats) -> tuple[Ints, Ints]:
    """The sorted fixes to leave out: exact repeats, and other positions for one entity and time.

    Of those positions, the one stays that makes the shortest path from the undisputed fix before to the
    undisputed fix after. Ties go to the smallest coordinates.
    """
    again = np.concatenate(([False], (times[1:] == times[:-1]) & (fixes.entity[1:] == fixes.entity[:-1])))
    if not again.any():
        return np.empty(0, np.int64), np.empty(0, np.int64)
    moment = np.cumsum(~again)
    shared = np.flatnonzero(again | np.roll(again, -1))
    shared = shared[np.lexsort((fixes.row[shared], *fixes.points[shared].T[::-1], moment[shared]))]
    points = fixes.points[shared]
    exact = _continues(moment[shared]) & np.concatenate(([False], (points[1:] == points[:-1]).all(axis=1)))
    kept = np.ones(len(times), dtype=bool)
    kept[shared[exact]] = False
    distinct = shared[~exact]
    later = _continues(moment[distinct])
    rivals = distinct[later | np.roll(later, -1)]
    ranked = rivals[np.lexsort((_detours(fixes, rivals, kept), moment[rivals]))]
    return shared[exact], ranked[_continues(moment[ranked])]


def _continues(values: Ints) -> Bools:
    return np.diff(values, prepend=-1) == 0


def _detours(fixes: Fixes, rivals: Ints, kept: Bools) -> Floats:
    undisputed = kept.copy()
    undisputed[rivals] = False
    anchors = np.flatnonzero(undisputed)
    lengths = np.zeros(len(rivals))
    after = np.searchsorted(anchors, rivals)
    for side in (after - 1, after) if len(anchors) else ():
        anchor = anchors[side.clip(0, len(anchors) - 1)]
        usable = (side >= 0) & (side < len(anchors)) & (fixes.entity[anchor] == fixes.entity[rivals])
        lengths += usable * np.linalg.norm(fixes.points[anchor] - fixes.points[rivals], axis=1)
    return lengths
