"""How long each pair of entities is in a common group. See `windows` for the method.

The times are added up in a hash table, or in a matrix where most pairs meet. All runs under one node of the
grouping tree that leaves whole have the same past with those who stay. So their credits are found once, and
in the matrix they are added to each run's row with vector instructions.
"""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.hashing import scramble
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup._util.sharing import Check, share, usable_cores
from trajgroup.kernels.groups.trees import Trees, divide, leaves_whole, make_trees, mark_nodes, replay
from trajgroup.kernels.groups.windows import Windows, count_partings, latest_window, sibling
from trajgroup.kernels.reeb.graph import SPLIT, Reeb
from trajgroup.tracks.runs import Runs

_STAGE = "Counting pairs"
_WORK_PER_CALL = 4_000_000  # pairs
_PARTINGS_FOR_TWO = 20_000_000  # With fewer, a second replay costs more than its core saves.
_ROW_SPEEDUP = 16  # Adding a whole row handles so many pairs in the time of a single one.
_BYTES_PER_SLOT = 64  # By the time the pairs are in a frame.
_TOO_MANY = "So many pairs share a group that they would not fit in memory. Lower eps, or raise m or delta."
_FIRST_SLOTS = 1 << 12
_NEVER = -0.0  # Adding any time, even 0, clears its sign. That tells an instant together from none.


class Pairs(NamedTuple):
    """The entities ``a < b`` that share a group, in order, and for how long. That can be an instant."""

    a: Ints
    b: Ints
    time: Floats


class _Tally(NamedTuple):
    """The time for each key ``a * entities + b``, where a took the side branch."""

    key: Ints  # (a power of two,) a hash table at most half full, or -1. Empty if each key is its own slot.
    time: Floats


class _Credits(NamedTuple):
    """What each run under one node is owed: a list of entities and times, and the same as a row."""

    entity: Ints
    time: Floats
    row: Floats  # (entities,) `_NEVER` between uses


class _Replay:
    """It settles every `stride`-th split, from the one numbered `turn`."""

    def __init__(self, reeb: Reeb, windows: Windows, runs: Runs, turn: int = 0, stride: int = 1) -> None:
        self.entities = entities = int(runs.entity[-1]) + 1
        credits = _Credits(np.empty(entities, np.int64), np.empty(entities), np.full(entities, _NEVER))
        self._inputs = reeb, runs.entity, make_trees(reeb, len(runs.start)), windows, credits
        self._vertices = reeb.vertex_count
        self._at = counters(vertex=0, keys=0, full=0, to_skip=turn, stride=stride)

    @property
    def progress(self) -> float:
        return int(self._at["vertex"]) / self._vertices

    def fill(self, tally: _Tally, check: Check) -> _Tally:
        """Go on to the end, or until the table is full."""
        at = self._at
        at["keys"] = 0
        at["full"] = 0
        while self.progress < 1 and not at["full"]:
            check()
            _advance(*self._inputs, tally, at)
        return tally


def find_pairs(
    reeb: Reeb, windows: Windows, runs: Runs, report: Callback, threads: int | None = None
) -> Pairs:
    """The result does not depend on `threads`."""
    cells = (int(runs.entity[-1]) + 1) ** 2
    partings = count_partings(reeb)
    if cells <= partings and memory.fits(cells * _BYTES_PER_SLOT):
        stride = 2 if partings > _PARTINGS_FOR_TWO else 1
        replays = [_Replay(reeb, windows, runs, turn, stride) for turn in range(stride)]
        return _in_matrices(replays, report, threads or usable_cores())
    return _in_tables(_Replay(reeb, windows, runs), report)


def _in_matrices(replays: list[_Replay], report: Callback, threads: int) -> Pairs:
    entities = replays[0].entities

    def count(replay: _Replay, check: Check) -> Floats:
        return replay.fill(_Tally(np.empty(0, np.int64), np.full(entities**2, _NEVER)), check).time

    def tell(_: float) -> None:
        report(_STAGE, sum(replay.progress for replay in replays) / len(replays))

    tallies = share(count, replays, threads, tell)
    matrix = reduce(np.add, tallies).reshape(entities, entities)
    matrix = matrix + matrix.T
    keys = np.flatnonzero(np.triu(~np.signbit(matrix)))
    a = keys // entities
    return Pairs(a, keys - a * entities, matrix.take(keys))


def _in_tables(replay: _Replay, report: Callback) -> Pairs:
    tables = []
    slots = _FIRST_SLOTS
    while replay.progress < 1:
        memory.require(slots * _BYTES_PER_SLOT, _TOO_MANY)
        table = _Tally(np.full(slots, -1, np.int64), np.zeros(slots))
        replay.fill(table, lambda: report(_STAGE, replay.progress))
        tables.append(_Tally(table.key[table.key >= 0], table.time[table.key >= 0]))
        slots *= 2
    entities = replay.entities
    keys, times = (np.concatenate(column) for column in zip(*tables, strict=True))
    a, b = np.divmod(keys, entities)
    key, which = np.unique(np.minimum(a, b) * entities + np.maximum(a, b), return_inverse=True)
    return Pairs(key // entities, key % entities, np.bincount(which, times).astype(float))


@kernel
def _advance(
    reeb: Reeb, entity: Ints, trees: Trees, windows: Windows, credits: _Credits, tally: _Tally, at: Any
) -> None:
    """Handle some more vertices, for as long as the table has room for the pairs that another parts.

    The next `at.to_skip` splits are left to other replays.
    """
    entities = len(credits.row)
    work = 0
    while at.vertex < len(reeb.time) and work < _WORK_PER_CALL:
        v = at.vertex
        if reeb.kind[v] == SPLIT and not at.to_skip:
            parted = np.int64(reeb.size[reeb.main[v]]) * reeb.size[reeb.side[v]]
            if 0 < len(tally.key) < 2 * min(at.keys + parted, entities * entities):
                at.full = 1
                return
            torn = mark_nodes(reeb, trees, v)
            for x in trees.marked[:torn]:
                for child in (trees.node[x].left, trees.node[x].right):
                    if leaves_whole(trees, child, v):
                        count = _find_credits(reeb, entity, trees, windows, credits, child, v)
                        _pay(entity, trees, credits, count, tally, at, child)
            divide(reeb, trees, v, torn)
            work += parted
            at.to_skip = at.stride - 1
        else:
            at.to_skip -= reeb.kind[v] == SPLIT
            replay(reeb, trees, v, v + 1)
        at.vertex += 1


@helper
def _find_credits(
    reeb: Reeb, entity: Ints, trees: Trees, windows: Windows, credits: _Credits, x: int, v: int
) -> int:
    """List those who stay at split `v` and have shared a group with node `x`. Returns their number."""
    run = trees.node[x].first
    last = reeb.time[v] - windows.delta
    latest = latest_window(windows, run, last)
    count = 0
    while trees.node[x].parent >= 0:
        met = trees.node[sibling(trees, x)]
        x = trees.node[x].parent
        time = _covered(windows, run, latest, reeb.time[trees.node[x].source], last)
        if time < 0:
            break
        other = met.first
        for _ in range(met.size):
            credits.entity[count] = entity[other]
            credits.time[count] = time
            count += trees.moved[other] != v
            other = trees.after[other]
    return count


@helper
def _pay(entity: Ints, trees: Trees, credits: _Credits, count: int, tally: _Tally, at: Any, x: int) -> None:
    """Add the first `count` credits for each run under node `x`."""
    entities = len(credits.row)
    by_rows = len(tally.key) == 0 and count * _ROW_SPEEDUP > entities
    if by_rows:
        for k in range(count):
            credits.row[credits.entity[k]] = credits.time[k]
    run = trees.node[x].first
    for _ in range(trees.node[x].size):
        first_key = entity[run] * entities
        if by_rows:
            for b in range(entities):
                tally.time[first_key + b] += credits.row[b]
        else:
            for k in range(count):
                tally.time[_slot(tally, at, first_key + credits.entity[k])] += credits.time[k]
        run = trees.after[run]
    if by_rows:
        for b in range(entities):
            credits.row[b] = _NEVER


@helper
def _covered(windows: Windows, run: int, latest: int, since: float, last: float) -> float:
    """The time covered by a run's windows that begin from `since` to `last`, or -1 if there is none."""
    time = -1.0
    reached = np.inf
    k = latest
    while k >= windows.first[run] and min(windows.end[k], last) >= since:
        end = min(min(windows.end[k], last) + windows.delta, reached)
        reached = max(windows.start[k], since)
        time = max(time, 0.0) + max(end - reached, 0.0)
        k -= 1
    return time


@helper
def _slot(tally: _Tally, at: Any, key: int) -> int:
    if len(tally.key) == 0:
        return key
    mask = len(tally.key) - 1
    slot = key & mask  # One entity's pairs are near each other, and a collision jumps far.
    while tally.key[slot] != key and tally.key[slot] >= 0:
        jump = scramble(key) | 1  # Odd, so that it reaches every slot.
        slot = (slot + jump) & mask
    at.keys += tally.key[slot] < 0
    tally.key[slot] = key
    return slot
