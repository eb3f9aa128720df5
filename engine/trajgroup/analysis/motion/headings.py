"""Samples along a track, and the heading from one to the next. The kernels of this package share them."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper
from trajgroup.kernels.geometry import Point, along, dot, last_at_or_before, magnitude, minus, point
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Ground

NOWHERE = (0.0, 0.0, 0.0)
"""The heading of a move that has none."""

_BLUR = 2.0**-48  # Relative to the coordinates. A shorter move is rounding.
_NEAR = 1e-9  # in steps. A sample so near a fix, or the end, is at it.
_STEEPEST = 1e4  # A move on the Earth that rises so many times further than it travels is vertical.
_FIXES_TRIED = 4  # one after the other, before a bisection


def count_samples(durations: Floats, steps: Floats, slack: float) -> Ints:
    """How many of the times ``start + k * step`` lie in closed intervals of these durations."""
    return np.floor((durations + slack) / steps + _NEAR).astype(np.int64) + 1


@helper
def nearness(step: float, slack: float) -> float:
    """How near a sample must be to a fix to take its position."""
    return slack + _NEAR * step


@helper
def sample(runs: Runs, run: int, fix: int, time: float, near: float) -> tuple[Point, int]:
    """A run's position at a time, and its last fix by then. `fix` is any of its fixes that is no later.

    A sample `near` a fix takes that fix's position, or rounding would give a resting entity a heading.
    """
    times = runs.times
    last = runs.first[run + 1] - 1
    tried = 0
    while fix < last and times[fix + 1] <= time + near:
        fix += 1
        tried += 1
        if tried == _FIXES_TRIED:
            fix = last_at_or_before(times, fix, last + 1, time + near)
    here = point(runs.positions, fix)
    since = time - times[fix]
    if since <= near or fix == last:
        return here, fix
    share = since / (times[fix + 1] - times[fix])
    return along(here, minus(point(runs.positions, fix + 1), here), share), fix


@helper
def heading(ground: Ground, before: Point, after: Point, scale: float) -> Point:
    """The unit vector of a move, on the Earth in the tangent plane. `scale` is that of the coordinates."""
    move = minus(after, before)
    shortest = _BLUR * scale
    if ground.curved:
        outward = minus(after, ground.centre)
        up = along(outward, ground.bulge, dot(outward, ground.bulge))
        shortest = _BLUR * magnitude(outward) + magnitude(move) / _STEEPEST
        move = along(move, up, -dot(move, up) / dot(up, up))
    squared = dot(move, move)
    if squared <= shortest * shortest:
        return NOWHERE
    return along(NOWHERE, move, 1.0 / np.sqrt(squared))


@helper
def is_heading(direction: Point) -> bool:
    return dot(direction, direction) > 0
