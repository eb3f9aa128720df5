"""Each maximal interval in which two entities share a group. See `windows` for the method."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup.kernels.groups.trees import Trees, make_trees, mark_side, replay
from trajgroup.kernels.groups.windows import Windows, latest_window, sibling
from trajgroup.kernels.ordering import order_by_pair
from trajgroup.kernels.reeb.graph import SPLIT, Reeb
from trajgroup.tracks.runs import Runs

_WORK_PER_CALL = 4_000_000
_FIRST_CAPACITY = 1 << 18
_BYTES_PER_BOUT = 100  # By the time it is in a frame.
_TOO_MANY = "The bouts are too many to fit in memory. Raise alpha or delta, or select fewer entities."


class Bouts(NamedTuple):
    """Closed intervals of two runs ``a < b``, in order of a's entity, b's entity and time."""

    a: Ints
    b: Ints
    start: Floats
    end: Floats


def require_room(count: int) -> None:
    memory.require(count * _BYTES_PER_BOUT, _TOO_MANY)


def find_bouts(reeb: Reeb, windows: Windows, runs: Runs, wanted: Bools, report: Callback) -> Bouts:
    """The bouts among the `wanted` runs."""
    trees = make_trees(reeb, len(runs.start))
    at = counters(vertex=0, bouts=0, needed=_FIRST_CAPACITY)
    parts = []
    total = 0
    while at["vertex"] < reeb.vertex_count:
        report("Listing bouts", at["vertex"] / reeb.vertex_count)
        capacity = int(at["needed"])
        require_room(total + capacity)
        out = Bouts(np.empty(capacity, np.int32), np.empty(capacity, np.int32), *np.empty((2, capacity)))
        at["bouts"] = 0
        _advance(reeb, trees, windows, wanted, out, at)
        parts.append([column[: at["bouts"]].copy() for column in out])
        total += int(at["bouts"])
    found = Bouts._make(np.concatenate(column) for column in zip(*parts, strict=True))
    del parts
    order = order_by_pair(runs.entity[found.a], runs.entity[found.b], int(runs.entity[-1]) + 1)
    return Bouts._make(column.take(order) for column in found)


@kernel
def _advance(reeb: Reeb, trees: Trees, windows: Windows, wanted: Bools, out: Bouts, at: Any) -> None:
    """Handle some more vertices. If the bouts of one do not fit, leave it and note the room `at.needed`."""
    work = 0
    while at.vertex < len(reeb.time) and work < _WORK_PER_CALL:
        v = at.vertex
        if reeb.kind[v] == SPLIT:
            before = at.bouts
            mark_side(reeb, trees, v)
            for run in reeb.moves[reeb.first_move[v] : reeb.first_move[v + 1]]:
                if wanted[run]:
                    _climb(reeb, trees, windows, wanted, out, at, run)
                    work += reeb.size[reeb.trunk[v]]
            if at.bouts > len(out.a):
                at.needed = max(at.needed, at.bouts - before)
                at.bouts = before
                return
        replay(reeb, trees, v, v + 1)
        work += 1
        at.vertex += 1


@helper
def _climb(reeb: Reeb, trees: Trees, windows: Windows, wanted: Bools, out: Bouts, at: Any, run: int) -> None:
    """Append the bouts of a run on the side branch with each on the main one, in order of time."""
    now = reeb.time[at.vertex]
    last = now - windows.delta
    latest = latest_window(windows, run, last)
    x = run
    while trees.node[x].parent >= 0:
        met = trees.node[sibling(trees, x)]
        x = trees.node[x].parent
        since = reeb.time[trees.node[x].source]
        k = latest + 1
        while k > windows.first[run] and min(windows.end[k - 1], last) >= since:
            k -= 1
        if k > latest:
            return
        while k <= latest:
            start = max(windows.start[k], since)
            while k < latest and windows.start[k + 1] <= windows.until[k]:
                k += 1
            end = min(windows.until[k], now)
            other = met.first
            for _ in range(met.size):
                if trees.moved[other] != at.vertex and wanted[other]:
                    _append(out, at, min(run, other), max(run, other), start, end)
                other = trees.after[other]
            k += 1


@helper
def _append(out: Bouts, at: Any, a: int, b: int, start: float, end: float) -> None:
    """Those beyond the capacity are only counted."""
    if at.bouts < len(out.a):
        out.a[at.bouts] = a
        out.b[at.bouts] = b
        out.start[at.bouts] = start
        out.end[at.bouts] = end
    at.bouts += 1
