"""Where entities stop: rest, moor or park."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.tracks.runs import Runs, make_runs

_BLOCK = 32  # fixes, whose bounding box lets a long stop be passed quickly
_BLUR = 2.0**-50  # Relative to the coordinates. A distance this near the radius equals it.


class Travel(NamedTuple):
    """What is left without the stops, in the old numbers and offsets."""

    runs: Runs
    points: Ints  # the old number of each point
    stops: int


class _Fixes(NamedTuple):
    times: Floats
    positions: Floats
    low: Floats  # (blocks, 2 or 3) the corners of each block's box
    high: Floats


def cut_stops(runs: Runs, is_fix: Bools, radius: float, duration: float) -> Travel | None:
    """The runs without their stops, if anything is left.

    A stop runs from a fix through the consecutive fixes within `radius` of it, if that lasts at least
    `duration`. Its first and last fix stay where they also end or begin a step that is kept.
    """
    points = np.flatnonzero(is_fix)
    positions = runs.positions[points]
    blocks = np.arange(0, len(points), _BLOCK)
    fixes = _Fixes(
        runs.times[points],
        positions,
        np.minimum.reduceat(positions, blocks),
        np.maximum.reduceat(positions, blocks),
    )
    stops_onward = np.zeros(len(points), bool)
    _mark_stops(fixes, np.searchsorted(points, runs.first), radius, duration, stops_onward)
    stops = int(np.count_nonzero(np.diff(stops_onward.view(np.int8), prepend=0) > 0))

    travels_onward = ~stops_onward[np.cumsum(is_fix) - 1]
    travels_onward[runs.first[1:] - 1] = False
    is_kept = travels_onward | np.roll(travels_onward, 1)
    is_kept[runs.first[:-1][np.diff(runs.first) == 1]] = True  # A lone fix is no stop.
    kept = np.flatnonzero(is_kept)
    if not len(kept):
        return None
    entity = np.repeat(runs.entity, np.diff(runs.first))[kept]
    return Travel(
        make_runs(entity, runs.times[kept], runs.positions[kept], ~travels_onward[kept[:-1]]), kept, stops
    )


@kernel
def _mark_stops(fixes: _Fixes, first: Ints, radius: float, duration: float, stops_onward: Bools) -> None:
    """Mark each fix from which the step to the next belongs to a stop. Run r is ``first[r]:first[r + 1]``."""
    for run in range(len(first) - 1):
        end = first[run + 1]
        needed = first[run]  # A stop from the anchor must reach this fix to last, and to add anything.
        for anchor in range(first[run], end):
            while needed < end and (needed == anchor or fixes.times[needed] - fixes.times[anchor] < duration):
                needed += 1
            if needed == end:
                break
            if _is_within(fixes, anchor, needed, radius):
                beyond = _first_outside(fixes, anchor, end, radius)
                if beyond > needed:
                    fix = beyond - 2
                    while fix >= anchor and not stops_onward[fix]:
                        stops_onward[fix] = True
                        fix -= 1
                    needed = beyond


@helper
def _first_outside(fixes: _Fixes, anchor: int, end: int, radius: float) -> int:
    fix = anchor + 1
    while fix < end:
        if fix % _BLOCK == 0 and _is_block_within(fixes, anchor, fix // _BLOCK, radius):
            fix += _BLOCK
        elif _is_within(fixes, anchor, fix, radius):
            fix += 1
        else:
            return fix
    return end


@helper
def _is_within(fixes: _Fixes, anchor: int, fix: int, radius: float) -> bool:
    squared = 0.0
    scale = radius
    for axis in range(fixes.positions.shape[1]):
        squared += (fixes.positions[fix, axis] - fixes.positions[anchor, axis]) ** 2
        scale += abs(fixes.positions[anchor, axis])
    return squared <= (radius + _BLUR * scale) ** 2


@helper
def _is_block_within(fixes: _Fixes, anchor: int, block: int, radius: float) -> bool:
    squared = 0.0
    for axis in range(fixes.positions.shape[1]):
        here = fixes.positions[anchor, axis]
        squared += max(here - fixes.low[block, axis], fixes.high[block, axis] - here) ** 2
    return squared <= radius**2
