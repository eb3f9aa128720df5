"""When each run is in at least one of the chosen groups, without listing the members of any."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.grouping import GroupTable
from trajgroup.kernels.jit import helper, kernel
from trajgroup.kernels.reeb import Reeb
from trajgroup.kernels.rows import Rows, make_rows, replay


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
    capacity, count = 2 * runs + 2 * len(by_target), -1
    while count < 0:
        capacity *= 4
        out = Spells(np.empty(capacity, np.int32), np.empty(capacity), np.empty(capacity))
        newest, seen, length, beyond = np.full((4, runs), -1, np.int32)
        scratch = _Scratch(newest, np.empty(capacity, np.int32), seen, length, beyond)
        count = _unite(reeb, table, by_target, make_rows(reeb, runs), scratch, out)
    kept = np.flatnonzero(out.run[:count] >= 0)
    return Spells._make(column[kept] for column in out)


@kernel
def _unite(reeb: Reeb, table: GroupTable, by_target: Ints, rows: Rows, scratch: _Scratch, out: Spells) -> int:
    """Returns the number of slots used, or -1 if there are too few.

    Of the groups that end at one vertex, the inner ones come first and began earlier, so they are skipped
    when an outer one is read.
    """
    reached, count = 0, 0
    for group in by_target:
        replay(reeb, rows, reached, table.target[group])
        reached, first, left = table.target[group], table.first[group], table.size[group]
        if count + left > len(out.run):
            return -1
        run = first
        while left:
            if scratch.seen[run] == reached:
                run, left = scratch.beyond[run], left - scratch.length[run]
            else:
                count = _extend(scratch, out, count, run, (table.start[group], table.end[group]))
                run, left = rows.after[run], left - 1
        scratch.seen[first], scratch.length[first], scratch.beyond[first] = reached, table.size[group], run
    return count


@helper
def _extend(scratch: _Scratch, out: Spells, count: int, run: int, interval: tuple[float, float]) -> int:
    """Add an interval that ends after all the run's spells, swallowing those that it touches."""
    start, end = interval
    slot, spell = count, scratch.newest[run]
    while spell >= 0 and out.end[spell] >= start:
        start, out.run[spell] = min(start, out.start[spell]), -1
        slot, spell = spell, scratch.earlier[spell]
    out.run[slot], out.start[slot], out.end[slot] = run, start, end
    scratch.newest[run], scratch.earlier[slot] = slot, spell
    return max(count, slot + 1)
