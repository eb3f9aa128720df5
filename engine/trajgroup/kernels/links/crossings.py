"""The exact times at which two runs come within the link distance, and leave it.

A pair moves in a straight line relative to each other from each fix of either to the next. The distance at
a fix decides whether they are linked there; the quadratic only locates a crossing. Every value depends on
the four fixes around it and never on the slab, so the crossings of a pair always alternate: in, out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, unsigned
from trajgroup.kernels.geometry import Point, along, cross, dot, magnitude, minus, point
from trajgroup.tracks.runs import Runs

# Relative to the coordinates. A distance this near the link distance is a tie that rounding has blurred.
_BLUR = 2.0**-51


class Crossings(NamedTuple):
    """Times at which the link between two runs ``a < b`` begins or ends."""

    a: Ints
    b: Ints
    time: Floats


@helper
def walk_pair(
    runs: Runs,
    pair: tuple[int, int],
    fixes: tuple[int, int],
    during: tuple[float, float],
    reach: float,
    out: Crossings,
    found: int,
) -> int:
    """Append a pair's crossings in ``[t0, t1)``, given each run's last fix by `t0` or else its first.

    Returns the new count. Crossings beyond the capacity of `out` are only counted.
    """
    a, b = pair
    i, j = fixes
    t0, t1 = during
    times = runs.times
    start = max(runs.start[a], runs.start[b])
    end = min(runs.end[a], runs.end[b])
    if start > end:
        return found
    while times[i] < start and times[i + 1] <= start:
        i += 1
    while times[j] < start and times[j + 1] <= start:
        j += 1
    now = max(times[i], times[j])
    here, blur = _separation(runs, i, j, reach)
    linked = dot(here, here) <= (reach + blur) ** 2
    if linked and start >= t0:
        found = _append(out, found, pair, start)

    while now < min(end, t1):
        then = now
        there = here
        was_linked = linked
        old_blur = blur
        next_a = times[unsigned(i + 1)]
        next_b = times[unsigned(j + 1)]
        now = min(next_a, next_b)
        i += next_a <= next_b
        j += next_b <= next_a
        here, blur = _separation(runs, i, j, reach)
        linked = dot(here, here) <= (reach + blur) ** 2
        if was_linked and linked:
            continue
        if was_linked:
            shares = _exit(there, here, reach, old_blur), -1.0
        elif linked:
            shares = 1.0 - _exit(here, there, reach, blur), -1.0
        else:
            shares = _passage(there, here, reach, max(blur, old_blur))
        for share in shares:
            if share < 0:
                break
            time = now if share >= 1 else min(then + share * (now - then), now)
            if time >= t0 and (time < t1 or now == t1):  # A step that straddles t0 or t1 is seen twice.
                found = _append(out, found, pair, time)

    if linked and end < t1:
        found = _append(out, found, pair, end)
    return found


@helper
def _append(out: Crossings, found: int, pair: tuple[int, int], time: float) -> int:
    if found < len(out.time):
        out.a[found] = pair[0]
        out.b[found] = pair[1]
        out.time[found] = time
    return found + 1


@helper
def _separation(runs: Runs, i: int, j: int, reach: float) -> tuple[Point, float]:
    """The vector between two runs at the later of their fixes `i` and `j`, and how blurred its length is."""
    a = point(runs.positions, i)
    b = point(runs.positions, j)
    times = runs.times
    apart = minus(a, b)  # Subtracting first cancels any offset.
    scale = magnitude(a) + magnitude(b) + reach
    lead = times[unsigned(j)] - times[unsigned(i)]
    if lead != 0:
        k = i if lead > 0 else j
        step = minus(point(runs.positions, k + 1), point(runs.positions, k))
        apart = along(apart, step, lead / (times[unsigned(k + 1)] - times[unsigned(k)]))
        scale += magnitude(step)
    return apart, scale * _BLUR


@helper
def _exit(inside: Point, outside: Point, reach: float, blur: float) -> float:
    """The share of the way from a linked to an unlinked separation at which the link breaks."""
    step = minus(outside, inside)
    # The share s solves a·s² + 2b·s + c = 0.
    a = dot(step, step)
    b = dot(inside, step)
    c = dot(inside, inside) - reach * reach
    if a == 0:
        return 0.0
    if dot(inside, inside) >= max(reach - blur, 0.0) ** 2:
        c = 0.0
    root = np.sqrt(b * b - a * c)
    share = (root - b) / a if b <= 0 else -c / (root + b)  # Each form is free of cancellation on its side.
    return min(share, 1.0)


@helper
def _passage(first: Point, second: Point, reach: float, blur: float) -> tuple[float, float]:
    """The shares of the way between two unlinked separations at which a link begins and ends, or -1."""
    step = minus(second, first)
    a = dot(step, step)
    b = -dot(first, step)
    if b <= 0 or b >= a:  # The nearest approach, at share b / a, is not within the step.
        return -1.0, -1.0
    normal = cross(first, step)
    miss = dot(normal, normal)  # a times the least squared distance, without cancellation
    if miss > a * (reach + blur) ** 2:
        return -1.0, -1.0
    root = 0.0 if miss >= a * max(reach - blur, 0.0) ** 2 else np.sqrt(a * reach * reach - miss)
    return max((b - root) / a, 0.0), (b + root) / a
