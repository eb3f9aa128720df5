"""Robustness: links widened by α/2 at both ends, united, and cut to the times when both are present."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.kernels.links.search import Links
from trajgroup.tracks.runs import Runs


class Intervals(NamedTuple):
    """Closed intervals in which two runs count as linked, in order of start."""

    a: Ints
    b: Ints
    start: Floats
    end: Floats


def widen(runs: Runs, links: Links, alpha: float, tie: float) -> Intervals:
    """The robust links. Times less than `tie` apart are the same instant."""
    if alpha == 0:
        return Intervals(links.a, links.b, links.start, links.end)
    count = len(links.a)
    capacity = -1
    while count > capacity:  # A widened link that reaches over an absence gives several intervals.
        capacity = count
        out = Intervals._make(np.empty(capacity, column.dtype) for column in links[:4])
        count = _widen(runs, links, alpha, tie, np.zeros(len(links.a), np.bool_), out)
    out = Intervals._make(column[:count] for column in out)
    if (out.start[1:] >= out.start[:-1]).all():
        return out
    order = np.argsort(out.start, kind="stable")  # Quick, because only those that were cut are out of place.
    return Intervals._make(column.take(order) for column in out)


@kernel
def _widen(runs: Runs, links: Links, alpha: float, tie: float, united: Bools, out: Intervals) -> int:
    """Returns the number of intervals. Those beyond the capacity of `out` are only counted."""
    count = 0
    for link in range(len(links.a)):
        if united[link]:
            continue
        end = links.end[link]
        following = links.following[link]
        while following >= 0 and links.start[following] - end <= alpha + tie:
            united[following] = True
            end = links.end[following]
            following = links.following[following]
        start = links.start[link] - alpha / 2
        end = end + alpha / 2
        a = _earliest(runs, links.a[link], start - tie)
        b = _earliest(runs, links.b[link], start - tie)
        while True:
            arrival = max(runs.start[a], runs.start[b])
            departure = min(runs.end[a], runs.end[b])
            if arrival > end + tie:
                break
            if arrival <= departure:
                if count < len(out.a):
                    out.a[count] = a
                    out.b[count] = b
                    out.start[count] = min(max(start, arrival), departure)
                    out.end[count] = max(min(end, departure), arrival)
                count += 1
            leaving = a if runs.end[a] <= runs.end[b] else b
            if leaving + 1 == len(runs.entity) or runs.entity[leaving + 1] != runs.entity[leaving]:
                break
            if leaving == a:
                a += 1
            else:
                b += 1
    return count


@helper
def _earliest(runs: Runs, run: int, time: float) -> int:
    """The first run of the same entity that lasts until `time`."""
    while run > 0 and runs.entity[run - 1] == runs.entity[run] and runs.end[run - 1] >= time:
        run -= 1
    return run
