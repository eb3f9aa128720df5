"""How long each pair of entities is in a common group. See `windows` for the method.

The times are added up in a hash table, or in a matrix where most pairs meet. In the matrix a run that leaves
a large component settles with all of it in one pass of vector instructions. That needs no tree: two entities
that came onto a strand at different vertices have been together since the later one came.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import counters, helper, kernel, unsigned
from trajgroup._util.progress import Callback
from trajgroup.kernels.groups.trees import Trees, make_trees, mark_side, replay
from trajgroup.kernels.groups.windows import Windows, count_partings, latest_window, sibling
from trajgroup.kernels.reeb.graph import END, SPLIT, Reeb
from trajgroup.tracks.runs import Runs

_STAGE = "Counting pairs"
_WORK_PER_CALL = 4_000_000  # in pairs that are credited one by one
_PASS_SPEEDUP = 8  # A pass over a row of the matrix handles so many pairs in the time of one.
_BYTES_PER_SLOT = 64  # By the time the pairs are in a frame.
_TOO_MANY = "So many pairs share a group that they would not fit in memory. Lower eps, or raise m or delta."
_FIRST_SLOTS = 1 << 12
_SCRAMBLE = 0x2545F4914F6CDD1D  # An odd multiplier that mixes all bits of a key into the upper half.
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


class _Arrivals(NamedTuple):
    """Which strand each entity is on, and since when."""

    entity: Ints  # (runs,) the entity of each run
    strand: Ints  # (entities,) or -1
    vertex: Ints
    time: Floats


def find_pairs(reeb: Reeb, windows: Windows, runs: Runs, report: Callback) -> Pairs:
    entities = int(runs.entity[-1]) + 1
    trees = make_trees(reeb, len(runs.start))
    strand, vertex = np.full((2, entities), -1, np.int32)
    arrivals = _Arrivals(runs.entity, strand, vertex, np.zeros(entities))
    at = counters(vertex=0, keys=0, full=0)

    def fill(tally: _Tally) -> _Tally:
        at["keys"] = 0
        at["full"] = 0
        while at["vertex"] < reeb.vertex_count and not at["full"]:
            report(_STAGE, at["vertex"] / reeb.vertex_count)
            _advance(reeb, trees, windows, arrivals, tally, at)
        return tally

    cells = entities**2
    if cells <= count_partings(reeb) and memory.fits(cells * _BYTES_PER_SLOT):
        return _from_matrix(fill(_Tally(np.empty(0, np.int64), np.full(cells, _NEVER))), entities)
    tables = []
    slots = _FIRST_SLOTS
    while at["vertex"] < reeb.vertex_count:
        memory.require(slots * _BYTES_PER_SLOT, _TOO_MANY)
        table = fill(_Tally(np.full(slots, -1, np.int64), np.zeros(slots)))
        tables.append(_Tally(table.key[table.key >= 0], table.time[table.key >= 0]))
        slots *= 2
    return _from_tables(tables, entities)


def _from_matrix(tally: _Tally, entities: int) -> Pairs:
    matrix = tally.time.reshape(entities, entities)
    matrix = matrix + matrix.T
    is_pair = np.triu(~np.signbit(matrix))
    a, b = np.nonzero(is_pair)
    return Pairs(a, b, matrix[is_pair])


def _from_tables(tables: list[_Tally], entities: int) -> Pairs:
    keys, times = (np.concatenate(column) for column in zip(*tables, strict=True))
    a, b = np.divmod(keys, entities)
    key, which = np.unique(np.minimum(a, b) * entities + np.maximum(a, b), return_inverse=True)
    return Pairs(key // entities, key % entities, np.bincount(which, times).astype(float))


@kernel
def _advance(reeb: Reeb, trees: Trees, windows: Windows, arrivals: _Arrivals, tally: _Tally, at: Any) -> None:
    """Handle some more vertices, for as long as the table has room for the pairs that another parts."""
    entities = len(arrivals.strand)
    work = 0
    while at.vertex < len(reeb.time) and work < _WORK_PER_CALL:
        v = at.vertex
        kind = reeb.kind[v]
        moves = reeb.moves[reeb.first_move[v] : reeb.first_move[v + 1]]
        staying = reeb.size[reeb.main[v]] if kind == SPLIT else 0
        if 0 < len(tally.key) < 2 * min(at.keys + len(moves) * staying, entities * entities):
            at.full = 1
            return
        strand = -1 if kind == END else reeb.strand[reeb.side[v] if kind == SPLIT else reeb.trunk[v]]
        for run in moves:
            arrivals.strand[arrivals.entity[run]] = strand
        if kind == SPLIT:
            mark_side(reeb, trees, v)
            by_pass = len(tally.key) == 0 and staying * _PASS_SPEEDUP > entities
            for run in moves:
                older_than = arrivals.vertex[arrivals.entity[run]] if by_pass else v
                if _climb(reeb, trees, windows, arrivals, tally, at, run, older_than) and by_pass:
                    _pass(reeb, windows, arrivals, tally, run, v)
            work += len(moves) * (entities // _PASS_SPEEDUP if by_pass else staying)
        for run in moves:
            arrivals.vertex[arrivals.entity[run]] = v
            arrivals.time[arrivals.entity[run]] = reeb.time[v]
        replay(reeb, trees, v, v + 1)
        work += 1
        at.vertex += 1


@helper
def _climb(
    reeb: Reeb,
    trees: Trees,
    windows: Windows,
    arrivals: _Arrivals,
    tally: _Tally,
    at: Any,
    run: int,
    older_than: int,
) -> bool:
    """Credit a run on the side branch with those on the main one that it met before the vertex `older_than`.

    Returns whether those that it met later can have shared a group with it.
    """
    last = reeb.time[at.vertex] - windows.delta
    latest = latest_window(windows, run, last)
    row = arrivals.entity[run] * len(arrivals.strand)
    x = run
    while trees.node[x].parent >= 0 and trees.node[trees.node[x].parent].source < older_than:
        met = trees.node[sibling(trees, x)]
        x = trees.node[x].parent
        time = _covered(windows, run, latest, reeb.time[trees.node[x].source], last)
        if time < 0:
            return False
        other = met.first
        for _ in range(met.size):
            if trees.moved[other] != at.vertex:
                tally.time[_slot(tally, at, row + arrivals.entity[other])] += time
            other = trees.after[other]
    return True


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
def _pass(reeb: Reeb, windows: Windows, arrivals: _Arrivals, tally: _Tally, run: int, v: int) -> None:
    """Credit a run with those on the main branch that did not come with it, one window at a time."""
    a = arrivals.entity[run]
    entities = len(arrivals.strand)
    row = tally.time[a * entities : (a + 1) * entities]
    main = reeb.strand[reeb.main[v]]
    own_vertex = arrivals.vertex[a]
    last = reeb.time[v] - windows.delta
    reached = np.inf
    k = latest_window(windows, run, last)
    while k >= windows.first[run] and min(windows.end[k], last) >= arrivals.time[a]:
        latest_start = min(windows.end[k], last)
        end = min(latest_start + windows.delta, reached)
        reached = max(windows.start[k], arrivals.time[a])
        for b in range(unsigned(entities)):
            since = arrivals.time[b]
            shares = (
                (arrivals.strand[b] == main) & (arrivals.vertex[b] != own_vertex) & (since <= latest_start)
            )
            time = end - (since if since > reached else reached)
            row[b] += (time if time > 0 else 0.0) if shares else _NEVER
        k -= 1


@helper
def _slot(tally: _Tally, at: Any, key: int) -> int:
    if len(tally.key) == 0:
        return key
    mask = len(tally.key) - 1
    slot = key & mask  # One entity's pairs are near each other, and a collision jumps far.
    while tally.key[slot] != key and tally.key[slot] >= 0:
        jump = (key * _SCRAMBLE) >> 32 | 1  # Odd, so that it reaches every slot.
        slot = (slot + jump) & mask
    at.keys += tally.key[slot] < 0
    tally.key[slot] = key
    return slot
