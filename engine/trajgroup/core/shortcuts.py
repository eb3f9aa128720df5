"""What spares a large structure the replay of its graph, for a caller that asks again and again."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.kernels.groups.members import MemberLister, Members
from trajgroup.kernels.groups.spells import Spells
from trajgroup.kernels.groups.table import GroupTable

_MOST_MEMBERS = 3_000_000  # Going through so many takes about ten milliseconds.
_SAMPLED_GROUPS = 20_000


class Shortlist:
    """The groups that last at least `shortest`, with their members. They are as many as is affordable."""

    def __init__(self, table: GroupTable, lister: MemberLister) -> None:
        self.shortest = _affordable_duration(table)
        self._ids = np.flatnonzero(table.durations() >= self.shortest)
        self._size = table.size[self._ids]
        self._start = table.start[self._ids]
        self._end = table.end[self._ids]
        self._duration = self._end - self._start
        self._members = lister.of_groups(self._ids)

    def passing(self, m: int, shortest: float) -> Ints:
        """The ids of those with at least m members that last at least so long."""
        return self._ids.compress((self._size >= m) & (self._duration >= shortest))

    def members(self, ids: Ints) -> Members | None:
        """Those of some groups, if all are listed."""
        rows = np.searchsorted(self._ids, ids)
        if (rows == len(self._ids)).any() or (self._ids[rows] != ids).any():
            return None
        size = self._size[rows]
        first = np.concatenate(([0], np.cumsum(size, dtype=np.int64)))
        slots = np.repeat(self._members.first[rows] - first[:-1], size) + np.arange(first[-1])
        return Members(first, self._members.runs[slots])

    def spells(self, m: int, shortest: float, runs: int) -> Spells:
        """When each run is in at least one of the groups that `passing` gives."""
        rows = np.flatnonzero((self._size >= m) & (self._duration >= shortest))
        room = int(self._size[rows].sum())
        spells = Spells(np.empty(room, np.int32), np.empty(room), np.empty(room))
        count = _unite(self._members, self._start, self._end, rows, np.full(runs, -1), spells)
        return Spells._make(column[:count].copy() for column in spells)


def _affordable_duration(table: GroupTable) -> float:
    """From what duration on the groups have about `_MOST_MEMBERS` in all, to judge by a sample."""
    stride = table.group_count // _SAMPLED_GROUPS + 1
    durations = table.durations(slice(None, None, stride))
    longest_first = np.argsort(-durations)
    fitting = np.searchsorted(np.cumsum(table.size[::stride][longest_first]), _MOST_MEMBERS / stride)
    if fitting == len(durations):
        return -np.inf
    return float(np.nextafter(durations[longest_first[fitting]], np.inf))


@kernel
def _unite(members: Members, start: Floats, end: Floats, rows: Ints, newest: Ints, out: Spells) -> int:
    """Groups come in order of start, so each extends a member's newest spell or begins one."""
    count = 0
    for row in rows:
        for slot in range(members.first[row], members.first[row + 1]):
            run = members.runs[slot]
            spell = newest[run]
            if spell >= 0 and out.end[spell] >= start[row]:
                out.end[spell] = max(out.end[spell], end[row])
            else:
                out.run[count] = run
                out.start[count] = start[row]
                out.end[count] = end[row]
                newest[run] = count
                count += 1
    return count
