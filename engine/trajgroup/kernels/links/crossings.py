"""The exact times at which two runs come within the link distance, and leave it.

A pair moves in a straight line relative to each other from each fix of either to the next. The distance at
a fix decides whether they are linked there; the quadratic only locates a crossing. Every value depends on
the four fixes around it and never on the slab, so the crossings of a pair always alternate: in, out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, trailing_zeros
from trajgroup.kernels.geometry import Point, along, cross, dot, magnitude, minus, point
from trajgroup.tracks.runs import Runs

# Relative to the coordinates. A distance this near the link distance is a tie that rounding has blurred.
_BLUR = 2.0**-51
_LANES = 16  # The compiler takes two of the widest vectors in each turn of a loop.
_STEPS_AT_ONCE = 3 * _LANES  # Each has a bit in a number.
_FEWEST_SHARED_STEPS = 3
_SURE_MISS = 1e-9  # Relative. Far above the rounding in the quick test for a passage.

EARLIER = -1.0
"""The start of a link that began before the part of time that was searched."""
LATER = np.inf
"""The end of a link that outlasts it."""


class Links(NamedTuple):
    """Closed intervals in which two runs ``a < b`` are linked."""

    a: Ints
    b: Ints
    start: Floats
    end: Floats


def make_trail() -> Floats:
    """Scratch for :func:`walk_pair`. A row holds a time, the separation then, and its blur."""
    return np.empty((_STEPS_AT_ONCE + 1, 5))


@helper
def walk_pair(
    runs: Runs,
    pair: tuple[int, int],
    fixes: tuple[int, int],
    during: tuple[float, float],
    reach: float,
    trail: Floats,
    out: Links,
    places: tuple[int, int],
) -> int:
    """Append a pair's links as they begin and end in ``[t0, t1)``, given each run's last fix by `t0`.

    A run that starts later gives its first fix. `places` says where the pair's links begin in `out`, and how
    many there are in all. Returns the new count. Links beyond the capacity of `out` are only counted.

    Whether a step holds a crossing is hard to predict. So a loop without branches marks the steps that may,
    and a second one solves them.
    """
    a, b = pair
    i, j = fixes
    t0, t1 = during
    own, found = places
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
    if start >= t0 and _is_linked_at(runs, i, j, reach):
        found = _record(out, own, found, pair, start, True)

    while now < min(end, t1):
        steps = _shared_steps(times, i, j, min(end, t1), len(trail) - 1)
        if steps >= _FEWEST_SHARED_STEPS and runs.positions.shape[1] == 2:
            marked = _mark_shared(runs, i, j, steps, reach, trail)
            i += steps
            j += steps
        else:
            marked, i, j = _mark_merged(runs, i, j, min(end, t1), reach, trail)
        now = max(times[i], times[j])
        while marked:
            found = _solve(trail, trailing_zeros(marked), pair, during, reach, out, (own, found))
            marked &= marked - 1

    if end < t1 and _is_linked_at(runs, i, j, reach):
        found = _record(out, own, found, pair, end, False)
    return found


@helper
def _shared_steps(times: Floats, i: int, j: int, stop: float, most: int) -> int:
    """How many steps from fixes `i` and `j` on begin before `stop`, and have the same times in both runs."""
    if times[i] != times[j]:
        return 0
    steps = 0
    while times[i + steps] < stop and steps < most:
        if times[i + steps + 1] != times[j + steps + 1]:
            break
        steps += 1
    return steps


@helper
def _mark_shared(runs: Runs, i: int, j: int, steps: int, reach: float, trail: Floats) -> int:
    """A bit for each of some shared steps that may hold a crossing. Only the ends of those are noted.

    The first loop compiles to vector instructions. It looks at a few steps too many, to fill the last vector.
    """
    padded = min(-(-steps // _LANES) * _LANES, len(runs.times) - 1 - max(i, j))
    marked = 0
    if runs.positions.shape[1] == 2:  # It is, and the compiler must know.
        there, old_scale = _at_one_time(runs.positions, i, j, reach)
        for step in range(padded):
            here, scale = _at_one_time(runs.positions, i + step + 1, j + step + 1, reach)
            marked |= _may_cross(there, here, reach, old_scale * _BLUR, scale * _BLUR) << step
            there = here
            old_scale = scale
    marked = (marked & ((1 << steps) - 1)) << 1
    rows = marked | marked >> 1
    while rows:
        row = trailing_zeros(rows)
        here, scale = _at_one_time(runs.positions, i + row, j + row, reach)
        _note(trail, row, runs.times[i + row], here, scale * _BLUR)
        rows &= rows - 1
    return marked


@helper
def _mark_merged(
    runs: Runs, i: int, j: int, stop: float, reach: float, trail: Floats
) -> tuple[int, int, int]:
    """The same for steps from each fix of either run to the next. Also returns the fixes that it reaches."""
    times = runs.times
    here, blur = _separation(runs, i, j, reach)
    _note(trail, 0, max(times[i], times[j]), here, blur)
    marked = 0
    for step in range(1, _STEPS_AT_ONCE + 1):
        there = here
        old_blur = blur
        next_a = times[i + 1]
        next_b = times[j + 1]
        now = min(next_a, next_b)
        i += next_a <= next_b
        j += next_b <= next_a
        here, blur = _separation(runs, i, j, reach)
        _note(trail, step, now, here, blur)
        marked |= _may_cross(there, here, reach, old_blur, blur) << step
        if now >= stop:
            break
    return marked, i, j


@helper
def _solve(
    trail: Floats,
    after: int,
    pair: tuple[int, int],
    during: tuple[float, float],
    reach: float,
    out: Links,
    places: tuple[int, int],
) -> int:
    """Record the crossings between a row of the trail and the one before."""
    own, found = places
    before = after - 1
    then = trail[before, 0]
    now = trail[after, 0]
    was_linked = _is_linked(_noted(trail, before), reach, trail[before, 4])
    linked = _is_linked(_noted(trail, after), reach, trail[after, 4])
    if was_linked != linked:
        inside = before + linked
        outside = before + was_linked
        share = _exit(_noted(trail, inside), _noted(trail, outside), reach, trail[inside, 4])
        shares = 1.0 - share if linked else share, -1.0
    else:
        blur = max(trail[before, 4], trail[after, 4])
        shares = _passage(_noted(trail, before), _noted(trail, after), reach, blur)
    opens = not was_linked
    for share in shares:
        if share < 0:
            break
        time = now if share >= 1 else min(then + share * (now - then), now)
        if time >= during[0] and (time < during[1] or now == during[1]):  # A step over a bound is seen twice.
            found = _record(out, own, found, pair, time, opens)
        opens = False
    return found


@helper
def _record(out: Links, own: int, found: int, pair: tuple[int, int], time: float, opens: bool) -> int:
    """Begin a link, or end the pair's latest. The pair's links are those from `own` on."""
    is_new = opens | (found == own)
    found += is_new
    if found <= len(out.a):
        link = found - 1
        out.a[link] = pair[0]
        out.b[link] = pair[1]
        known = out.start[link]
        out.start[link] = (time if opens else EARLIER) if is_new else known
        out.end[link] = LATER if opens else time
    return found


@helper
def _note(trail: Floats, row: int, time: float, apart: Point, blur: float) -> None:
    trail[row, 0] = time
    trail[row, 1], trail[row, 2], trail[row, 3] = apart
    trail[row, 4] = blur


@helper
def _noted(trail: Floats, row: int) -> Point:
    return trail[row, 1], trail[row, 2], trail[row, 3]


@helper
def _is_linked(apart: Point, reach: float, blur: float) -> bool:
    return dot(apart, apart) <= (reach + blur) ** 2


@helper
def _is_linked_at(runs: Runs, i: int, j: int, reach: float) -> bool:
    apart, blur = _separation(runs, i, j, reach)
    return _is_linked(apart, reach, blur)


@helper
def _may_cross(first: Point, second: Point, reach: float, first_blur: float, second_blur: float) -> bool:
    was_linked = _is_linked(first, reach, first_blur)
    linked = _is_linked(second, reach, second_blur)
    return (was_linked != linked) | (_may_pass(first, second, reach + second_blur + first_blur) > linked)


@helper
def _may_pass(first: Point, second: Point, reach: float) -> bool:
    """False only if the nearest approach is not within the step, or surely beyond `reach`."""
    step = minus(second, first)
    a = dot(step, step)
    b = -dot(first, step)
    return (b > 0) & (b < a) & (a * (dot(first, first) * (1 - _SURE_MISS) - reach * reach) <= b * b)


@helper
def _at_one_time(positions: Floats, i: int, j: int, reach: float) -> tuple[Point, float]:
    """The vector between two fixes, and the length to which its rounding error is relative."""
    a = point(positions, i)
    b = point(positions, j)
    return minus(a, b), magnitude(a) + magnitude(b) + reach


@helper
def _separation(runs: Runs, i: int, j: int, reach: float) -> tuple[Point, float]:
    """The vector between two runs at the later of their fixes `i` and `j`, and how blurred its length is."""
    times = runs.times
    apart, scale = _at_one_time(runs.positions, i, j, reach)  # Subtracting first cancels any offset.
    lead = times[j] - times[i]
    if lead != 0:
        k = i if lead > 0 else j
        step = minus(point(runs.positions, k + 1), point(runs.positions, k))
        apart = along(apart, step, lead / (times[k + 1] - times[k]))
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
    # Each of the two forms is free of cancellation on its side.
    numerator = root - b if b <= 0 else -c
    denominator = a if b <= 0 else root + b
    return min(numerator / denominator, 1.0)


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
