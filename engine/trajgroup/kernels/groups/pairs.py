"""How long each pair of entities is in a common group, without listing the members of any.

Call ``[u, u + δ]`` a window. Two runs share a group throughout a window exactly when they stay in one
component throughout it and one of them is in some group throughout it. So each stretch of time that a pair
spends together is settled once, at the split that ends it, from the *windows* of one of the two.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.kernels.groups.spells import find_spells
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.trees import Trees, make_trees, mark_side, replay
from trajgroup.kernels.reeb.graph import SPLIT, Reeb
from trajgroup.tracks.runs import Runs

_PAIRS_PER_CALL = 4_000_000
_BYTES_PER_SLOT = 64  # By the time the pairs are in a frame.
_TOO_MANY = "So many pairs share a group that they would not fit in memory. Lower eps, or raise m or delta."
_FIRST_SLOTS = 1 << 12
_SCRAMBLE = 0x2545F4914F6CDD1D  # An odd multiplier that mixes all bits of a key into the upper half.


class Pairs(NamedTuple):
    """The entities ``a < b`` that share a group, in order, and for how long. That can be an instant."""

    a: Ints
    b: Ints
    time: Floats


class _Windows(NamedTuple):
    """The closed intervals of u for which a run is in one group throughout ``[u, u + delta]``, in order."""

    first: Ints  # (runs + 1,)
    start: Floats
    end: Floats
    delta: float


class _Tally(NamedTuple):
    """A hash table, at most half full unless every key has its own slot; and the row being split."""

    key: Ints  # (a power of two,) a * entities + b with a on the side branch, or -1
    time: Floats
    entity: Ints  # (runs,) the entity of each run
    row: Ints  # (runs,)
    level: Floats  # (runs,) the time since which a place in the row and the next have been together


def find_pairs(
    reeb: Reeb, table: GroupTable, by_target: Ints, runs: Runs, delta: float, report: Callback
) -> Pairs:
    """The pairs of the groups given in order of target: all above some size that last `delta`."""
    count = len(runs.start)
    entities = int(runs.entity[-1]) + 1
    windows = _find_windows(reeb, table, by_target, count, delta)
    trees = make_trees(reeb, count)
    at = counters(vertex=0, pairs=0, full=0, entities=entities)
    slots = _FIRST_SLOTS
    keys = []
    times = []
    while at["vertex"] < len(reeb.time):
        memory.require(slots * _BYTES_PER_SLOT, _TOO_MANY)
        row = np.empty(count, np.int32)
        tally = _Tally(np.full(slots, -1, np.int64), np.zeros(slots), runs.entity, row, np.empty(count))
        at["pairs"] = 0
        at["full"] = 0
        while at["vertex"] < len(reeb.time) and not at["full"]:
            report("Counting pairs", at["vertex"] / len(reeb.time))
            _advance(reeb, trees, windows, tally, at)
        keys.append(tally.key[tally.key >= 0])
        times.append(tally.time[tally.key >= 0])
        slots *= 2
    a, b = np.divmod(np.concatenate(keys), entities)
    key, which = np.unique(np.minimum(a, b) * entities + np.maximum(a, b), return_inverse=True)
    return Pairs(key // entities, key % entities, np.bincount(which, np.concatenate(times)).astype(float))


def _find_windows(reeb: Reeb, table: GroupTable, by_target: Ints, runs: int, delta: float) -> _Windows:
    spells = find_spells(reeb, table._replace(end=table.end - delta), by_target, runs)
    order = np.lexsort((spells.start, spells.run))
    first = np.searchsorted(spells.run[order], np.arange(runs + 1))
    return _Windows(first, spells.start[order], spells.end[order], delta)


@kernel
def _advance(reeb: Reeb, trees: Trees, windows: _Windows, tally: _Tally, at: Any) -> None:
    """Handle some more vertices, for as long as the table has room for the pairs that another parts."""
    work = 0
    while at.vertex < len(reeb.time) and work < _PAIRS_PER_CALL:
        v = at.vertex
        if reeb.kind[v] == SPLIT:
            parted = np.int64(reeb.size[reeb.main[v]]) * reeb.size[reeb.side[v]]
            if min(2 * (at.pairs + parted), at.entities * at.entities) > len(tally.key):
                at.full = 1
                return
            mark_side(reeb, trees, v)
            size = reeb.size[reeb.trunk[v]]
            run = trees.head[reeb.trunk[v]]
            for i in range(size):
                tally.row[i] = run
                tally.level[i] = reeb.time[trees.since[run]]
                run = trees.after[run]
            for i in range(size):
                if trees.moved[tally.row[i]] == v:
                    _settle(trees, windows, tally, at, (i, size), reeb.time[v] - windows.delta)
            work += parted
        replay(reeb, trees, v, v + 1)
        at.vertex += 1


@helper
def _settle(
    trees: Trees, windows: _Windows, tally: _Tally, at: Any, place: tuple[int, int], last: float
) -> None:
    """Credit one run on the side branch with each on the main one. No window begins after `last`."""
    i, size = place
    run = tally.row[i]
    for step in range(-1, 2, 2):  # To the left in the row, and then to the right.
        since = -np.inf
        time = 0.0
        j = i + step
        while 0 <= j < size:
            level = tally.level[min(j, j - step)]
            if level > since:
                since = level
                time = _covered(windows, run, level, last)
                if time < 0:
                    break
            if trees.moved[tally.row[j]] != at.vertex:
                _add(tally, at, tally.entity[run], tally.entity[tally.row[j]], time)
            j += step


@helper
def _covered(windows: _Windows, run: int, since: float, last: float) -> float:
    """The time covered by a run's windows that begin from `since` to `last`, or -1 if there is none."""
    low = windows.first[run]
    high = windows.first[run + 1]
    if since > last or low == high or windows.start[low] > last:
        return -1.0
    k = last_at_or_before(windows.start, low, high, last)
    time = -1.0
    reached = np.inf
    while k >= low and windows.end[k] >= since:
        start = max(windows.start[k], since)
        end = min(min(windows.end[k], last) + windows.delta, reached)
        time = max(time, 0.0) + max(end - start, 0.0)
        k -= 1
        reached = start
    return time


@helper
def _add(tally: _Tally, at: Any, a: int, b: int, time: float) -> None:
    key = a * at.entities + b
    mask = len(tally.key) - 1
    slot = key & mask  # One entity's pairs are near each other, and a collision jumps far.
    while tally.key[slot] != key and tally.key[slot] >= 0:
        jump = (key * _SCRAMBLE) >> 32 | 1  # Odd, so that it reaches every slot.
        slot = (slot + jump) & mask
    at.pairs += tally.key[slot] < 0
    tally.key[slot] = key
    tally.time[slot] += time
