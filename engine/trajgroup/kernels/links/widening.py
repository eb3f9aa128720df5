"""Robustness: links widened by α/2 at both ends, united, and cut to the times when both are present."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Ints
from trajgroup._util.hashing import scramble
from trajgroup._util.jit import helper, kernel, signed
from trajgroup.kernels.links.crossings import Links
from trajgroup.tracks.runs import Runs


def chain_links(runs: Runs, links: Links) -> Ints:
    """For each link the next one between the same two entities, in whichever runs, or -1."""
    entities = int(runs.entity[-1]) + 1
    slots = 1 << (2 * min(len(links.a), entities * entities)).bit_length()
    following = np.empty(len(links.a), np.int32)
    _chain(runs.entity, links, np.full(slots, -1, np.int32), following)
    return following


@kernel
def _chain(entity: Ints, links: Links, earliest: Ints, following: Ints) -> None:
    """Go back in time. `earliest` is a hash table, at most half full, of each pair's earliest link so far."""
    mask = len(earliest) - 1
    for link in range(len(following) - 1, -1, -1):
        a = entity[links.a[link]]
        b = entity[links.b[link]]
        slot = scramble(signed(a) << 32 | b) & mask
        known = earliest[slot]
        while known >= 0 and (entity[links.a[known]] != a or entity[links.b[known]] != b):
            slot = (slot + 1) & mask
            known = earliest[slot]
        following[link] = known
        earliest[slot] = link


def widen(runs: Runs, links: Links, alpha: float, tie: float) -> Links:
    """The robust links, again in order of start. Times less than `tie` apart are the same instant."""
    if alpha == 0:
        return links
    chain = chain_links(runs, links)
    count = len(links.a)
    capacity = -1
    while count > capacity:  # A widened link that reaches over an absence gives several intervals.
        capacity = count
        out = Links._make(np.empty(capacity, column.dtype) for column in links)
        count = _widen(runs, links, chain, alpha, tie, np.zeros(len(links.a), np.bool_), out)
    out = Links._make(column[:count] for column in out)
    if (out.start[1:] >= out.start[:-1]).all():
        return out
    order = np.argsort(out.start, kind="stable")  # Quick, because only those that were cut are out of place.
    return Links._make(column.take(order) for column in out)


@kernel
def _widen(runs: Runs, links: Links, chain: Ints, alpha: float, tie: float, united: Bools, out: Links) -> int:
    """Returns the number of intervals. Those beyond the capacity of `out` are only counted."""
    count = 0
    for link in range(len(links.a)):
        if united[link]:
            continue
        end = links.end[link]
        following = chain[link]
        while following >= 0 and links.start[following] - end <= alpha + tie:
            united[following] = True
            end = links.end[following]
            following = chain[following]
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
