"""When each run is in at least one of the chosen groups, without listing the members of any."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.trees import Trees, make_trees, replay
from trajgroup.kernels.reeb.graph import Reeb

_GROWTH = 4


class Spells(NamedTuple):
    """Closed intervals in no particular order. Those of one run are disjoint."""

    run: Ints
    start: Floats
    end: Floats


class _Scratch(NamedTuple):
    newest: Ints  # (runs,) each run's latest spell
    earlier: Ints  # (spells,) the same run's spell before it
    seen: Ints  # (runs,) the last vertex at which a group began with this run
    length: Ints  # (runs,) the size of that group
    beyond: Ints  # (runs,) the run after it in the row


def find_spells(reeb: Reeb, table: GroupTable, by_target: Ints, runs: int) -> Spells:
    """The spells of the groups whose ids are given in order of target."""
    capacity = 2 * runs + 2 * len(by_target)  # A guess, which grows until the spells fit.
    count = -1
    while count < 0:
        capacity *= _GROWTH
        out = Spells(np.empty(capacity, np.int32), np.empty(capacity), np.empty(capacity))
        newest, seen, length, beyond = np.full((4, runs), -1, np.int32)
        scratch = _Scratch(newest, np.empty(capacity, np.int32), seen, length, beyond)
        count = _unite(reeb, table, by_target, make_trees(reeb, runs), scratch, out)
    kept = np.flatnonzero(out.run[:count] >= 0)
    return Spells._make(column[kept] for column in out)


@kernel
def _unite(
    reeb: Reeb, table: GroupTable, by_target: Ints, trees: Trees, scratch: _Scratch, out: Spells
) -> int:
    """Returns the number of slots used, or -1 if there are too few.

    Of the groups that end at one vertex, the inner ones come first and began earlier, so they are skipped
    when an outer one is read.
    """
    reached = 0
    count = 0
    for group in by_target:
        replay(reeb, trees, reached, table.target[group])
        reached = table.target[group]
        first = table.first[group]
        left = table.size[group]
        if count + left > len(out.run):
            return -1
        run = first
        while left:
            if scratch.seen[run] == reached:
                left -= scratch.length[run]
                run = scratch.beyond[run]
            else:
                count = _extend(scratch, out, count, run, (table.start[group], table.end[group]))
                run = trees.after[run]
                left -= 1
        scratch.seen[first] = reached
        scratch.length[first] = table.size[group]
        scratch.beyond[first] = run
    return count


@helper
def _extend(scratch: _Scratch, out: Spells, count: int, run: int, interval: tuple[float, float]) -> int:
    """Add an interval that ends after all the run's spells, swallowing those that it touches."""
    start, end = interval
    slot = count
    spell = scratch.newest[run]
    while spell >= 0 and out.end[spell] >= start:
        start = min(start, out.start[spell])
        out.run[spell] = -1
        slot = spell
        spell = scratch.earlier[spell]
    out.run[slot] = run
    out.start[slot] = start
    out.end[slot] = end
    scratch.newest[run] = slot
    scratch.earlier[slot] = spell
    return max(count, slot + 1)
