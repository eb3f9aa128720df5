"""The removal of fixes that could only be reached above `max_speed`."""

from __future__ import annotations

from typing import Any

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup._util.quantities import read_speed
from trajgroup.errors import UserError
from trajgroup.tracks.clock import Clock


def parse_speed(value: Any, clock: Clock, unit: str) -> float:
    """`max_speed` in units of position for each unit of offset."""
    speed = read_speed(value, "max_speed", unit, clock.offset_unit)
    if speed is None or not speed > 0:
        raise UserError(
            f"max_speed={value!r}: give a number above zero, or a text such as '50 km/h' or '2 m/s'."
        )
    return speed


def within_speed(entity: Ints, times: Floats, points: Floats, limit: float) -> Bools:
    """Which sorted fixes to keep so that no step is faster than `limit`. Every entity keeps one."""
    first = np.flatnonzero(np.diff(entity, prepend=-1, append=-1))
    kept = np.zeros(len(times), dtype=bool)
    chain = np.empty(len(times), dtype=np.int64)
    _keep(first, times, np.ascontiguousarray(points), limit * (1 + 1e-12), chain, kept)
    return kept


@kernel
def _keep(first: Ints, times: Floats, points: Floats, limit: float, chain: Ints, kept: Bools) -> None:
    """At each step that is too fast, drop the fewest fixes on one side of it that mend the track.

    `chain[:size]` holds the entity's kept fixes so far, and no step in it is too fast. A search for `k`
    fixes drops `k`, so the time is linear.
    """
    for track in range(len(first) - 1):
        fix = first[track]
        stop = first[track + 1]
        size = 0
        while fix < stop:
            if size == 0 or _speed(times, points, chain[size - 1], fix) <= limit:
                chain[size] = fix
                size = size + 1
                fix = fix + 1
                continue
            for k in range(1, stop):
                # Dropping a whole end of the track always mends it, but a real bridge is better.
                ahead = limit if fix + k >= stop else _speed(times, points, chain[size - 1], fix + k)
                behind = limit if k >= size else _speed(times, points, chain[size - 1 - k], fix)
                if min(ahead, behind) <= limit:
                    if ahead <= behind:
                        fix += k
                    else:
                        size -= k
                    break
        for link in range(size):
            kept[chain[link]] = True


@helper
def _speed(times: Floats, points: Floats, earlier: int, later: int) -> float:
    square = 0.0
    for axis in range(points.shape[1]):
        square += (points[later, axis] - points[earlier, axis]) ** 2
    return np.sqrt(square) / (times[later] - times[earlier])
