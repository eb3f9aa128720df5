"""Entities that are copies of one another, or parts of one body. They would always be a group."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from enum import Enum, auto

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.report import counted

_MOST_PAIRS = 50
_MOST_FIXES = 300  # of each pair
_FEWEST_MOVES = 4
_FEWEST_RIGID = 20
# As shares of the usual step: a distance that is nothing, and one that smoothing may put between copies.
_SAME_PLACE = 0.001
_SMOOTHING = 0.5
_RIGID = 0.02  # how much a distance may vary, as a share of itself and of the way travelled
_ONE_BODY = 0.1  # the same, if it holds for all pairs
_FEWEST_IN_ONE_BODY = 100


class _Bond(Enum):
    NONE = auto()
    LOOSE = auto()
    RIGID = auto()
    COPY = auto()


def find_twins(ids: Sequence[Hashable], first: Ints, times: Floats, points: Floats) -> list[str]:
    """Cautions. Entity e has the sorted fixes ``first[e]:first[e + 1]``."""
    bonds = {pair: _bond(first, times, points, *pair) for pair in _likely_pairs(first, times, points)}
    copies = [pair for pair, bond in bonds.items() if bond is _Bond.COPY]
    rigid = [pair for pair, bond in bonds.items() if bond is _Bond.RIGID]
    if bonds and not copies and _Bond.NONE not in bonds.values():
        rigid = list(bonds)
    cautions = []
    if copies:
        cautions.append(
            f"{_name(ids, copies)} have nearly the same positions, as two copies of one track would. "
            "They will always form a group: leave one out if it is a copy."
        )
    if rigid:
        cautions.append(
            f"{_name(ids, rigid)} keep one distance wherever they go, as parts of one body would. "
            "If they are, give one position for each animal."
        )
    return cautions


def _name(ids: Sequence[Hashable], pairs: list[tuple[int, int]]) -> str:
    a, b = pairs[0]
    more = f", and {counted(len(pairs) - 1, 'more pair')}," if len(pairs) > 1 else ""
    return f"{ids[a]!r} and {ids[b]!r}{more}"


def _likely_pairs(first: Ints, times: Floats, points: Floats) -> list[tuple[int, int]]:
    """All pairs of a few entities. Of many, those that begin and end most alike."""
    entities = np.flatnonzero(np.diff(first) > _FEWEST_MOVES)
    if len(entities) < 2:
        return []
    starts = first[entities]
    ends = first[entities + 1] - 1
    when = np.column_stack([times[starts], times[ends]])
    where = np.column_stack([points[starts], points[ends]])
    traits = np.column_stack([part / (np.ptp(part, axis=0).max() or 1) for part in (when, where)])
    # Twins are neighbours along any direction, so a few directions find them.
    directions = np.random.default_rng(0).normal(size=(traits.shape[1], 4))
    orders = np.argsort(traits @ directions, axis=0)
    reach = min(len(entities) - 1, max(1, _MOST_PAIRS // len(entities)))
    pairs = np.concatenate(
        [np.stack([orders[:-k].ravel(), orders[k:].ravel()], axis=1) for k in range(1, reach + 1)]
    )
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    unlikeness = np.linalg.norm(traits[pairs[:, 0]] - traits[pairs[:, 1]], axis=1)
    best = np.sort(np.argsort(unlikeness)[:_MOST_PAIRS])
    return [(int(a), int(b)) for a, b in entities[pairs[best]]]


def _bond(first: Ints, times: Floats, points: Floats, a: int, b: int) -> _Bond:
    own = np.arange(first[a], first[a + 1], (first[a + 1] - first[a]) // _MOST_FIXES + 1)
    others = first[b] + np.searchsorted(times[first[b] : first[b + 1] - 1], times[own])
    shared = times[others] == times[own]
    if shared.sum() <= max(_FEWEST_MOVES, len(own) / 2) and shared.sum() <= _FEWEST_RIGID:
        return _Bond.NONE
    path = points[own[shared]]
    distances = np.linalg.norm(path - points[others[shared]], axis=1)
    moves = np.diff(path, axis=0)
    steps = np.linalg.norm(moves, axis=1)
    if np.count_nonzero(steps) < max(_FEWEST_MOVES, len(steps) / 2):
        return _Bond.NONE
    next_fixes = points[np.minimum(own[shared] + 1, first[a + 1] - 1)]
    usual_step = np.median(np.linalg.norm(next_fixes - path, axis=1))
    is_smoothed = len(path) >= _FEWEST_IN_ONE_BODY and distances.max() < _SMOOTHING * usual_step
    if is_smoothed or np.median(distances) <= _SAME_PLACE * usual_step:
        return _Bond.COPY
    # Two that walk straight at one speed keep their distance without being tied.
    wander = np.median(np.linalg.norm(np.diff(moves, axis=0), axis=1))
    if len(path) < _FEWEST_RIGID or wander < 0.05 * np.median(steps):
        return _Bond.NONE
    variation = distances.std()
    if variation < _RIGID * min(distances.mean(), 5 * wander):
        return _Bond.RIGID
    extent = np.linalg.norm(path.std(axis=0))
    is_close = len(path) >= _FEWEST_IN_ONE_BODY and distances.mean() < extent
    return _Bond.LOOSE if is_close and variation < _ONE_BODY * distances.mean() else _Bond.NONE
