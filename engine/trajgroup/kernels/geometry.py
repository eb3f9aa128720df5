"""Points as tuples, which stay in registers, and the search along a track."""

from __future__ import annotations

from trajgroup._util.arrays import Floats
from trajgroup._util.jit import helper

Point = tuple[float, float, float]


@helper
def point(positions: Floats, row: int) -> Point:
    return positions[row, 0], positions[row, 1], positions[row, 2] if positions.shape[1] == 3 else 0.0


@helper
def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def along(origin: Point, step: Point, share: float) -> Point:
    return origin[0] + share * step[0], origin[1] + share * step[1], origin[2] + share * step[2]


@helper
def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def cross(a: Point, b: Point) -> Point:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def magnitude(a: Point) -> float:
    return abs(a[0]) + abs(a[1]) + abs(a[2])


@helper
def last_at_or_before(times: Floats, low: int, high: int, time: float) -> int:
    """The last index in ``low:high`` whose time is at most `time`, or `low` if there is none."""
    while high - low > 1:
        middle = (low + high) // 2
        if times[middle] <= time:
            low = middle
        else:
            high = middle
    return low
