"""All maximal groups for m = 1 and δ = 0: the nodes of the grouping trees that a split or an end tears."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import ALL, Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback, silent
from trajgroup.kernels.groups.trees import Trees, divide, make_trees, mark_nodes, replay_merge, replay_start
from trajgroup.kernels.reeb.graph import END, MERGE, SPLIT, TOO_LARGE, Reeb

STAGE = "Finding groups"
_GROUPS_PER_CALL = 1 << 16
_NODES_PER_CALL = 1_000_000
_PEAK_BYTES_PER_GROUP = 56


class GroupTable(NamedTuple):
    """One entry for each maximal group, in order of start. The index is the group's id."""

    source: Ints  # the vertex at which its members first share an edge
    target: Ints  # the vertex that parts them
    size: Ints
    first: Ints  # its members are the `size` runs from this one on, in the row just before `target`
    start: Floats
    end: Floats
    by_target: Ints  # the ids in order of target; at one vertex, a group comes before those that contain it

    @property
    def group_count(self) -> int:
        return len(self.size)

    def durations(self, ids: Ints | slice = ALL) -> Floats:
        """How long each group lasts, as a difference of offsets."""
        return self.end[ids] - self.start[ids]

    def interval(self, group: int) -> tuple[float, float]:
        """The offsets at which one group starts and ends."""
        return float(self.start[group]), float(self.end[group])


class GroupFinder:
    """Replays a graph once, collecting a row ``source, target, size, first`` for each group that ends.

    The replay can follow the sweep on another thread, one call at a time.
    """

    def __init__(self, runs: int) -> None:
        self._runs = runs
        self._trees: Trees | None = None
        self._formed = np.empty(0, np.int32)  # how many groups have each vertex as their source
        self._at = counters(vertex=0, groups=0)
        self._out = np.empty((2 * runs + _GROUPS_PER_CALL, 4), np.int32)
        self._parts: list[Ints] = []
        self._total = 0

    def advance(self, reeb: Reeb, report: Callback = silent) -> None:
        """Go on to the last vertex that the graph has so far."""
        at = self._at
        if self._trees is None:
            self._trees = make_trees(reeb, self._runs)
            self._formed = np.zeros(len(reeb.kind), np.int32)
        while at["vertex"] < reeb.vertex_count:
            report(STAGE, at["vertex"] / reeb.vertex_count)
            at["groups"] = 0
            _advance(reeb, self._trees, self._out, self._formed, at)
            self._parts.append(self._out[: at["groups"]].copy())
            self._total += int(at["groups"])
            memory.require(self._total * _PEAK_BYTES_PER_GROUP, TOO_LARGE)

    def table(self, reeb: Reeb) -> GroupTable:
        """The groups, once the whole graph has been replayed."""
        place = np.zeros(reeb.vertex_count + 1, np.int32)
        np.cumsum(self._formed[: reeb.vertex_count], out=place[1:])
        source, target, size, first, by_target = np.empty((5, self._total), np.int32)
        start, end = np.empty((2, self._total))
        table = GroupTable(source, target, size, first, start, end, by_target)
        done = 0
        for rows in self._parts:
            _put_in_order(reeb.time, rows, place, table, done)
            done += len(rows)
        return table


@kernel
def _put_in_order(time: Floats, rows: Ints, place: Ints, table: GroupTable, done: int) -> None:
    """Enter the rows that follow the `done` ones. `place` holds the next free id for each source."""
    for k in range(len(rows)):
        source = rows[k, 0]
        group = place[source]
        place[source] += 1
        table.source[group] = rows[k, 0]
        table.target[group] = rows[k, 1]
        table.size[group] = rows[k, 2]
        table.first[group] = rows[k, 3]
        table.start[group] = time[source]
        table.end[group] = time[rows[k, 1]]
        table.by_target[done + k] = group


@kernel
def _advance(reeb: Reeb, trees: Trees, out: Ints, formed: Ints, at: Any) -> None:
    """Handle some more vertices, for as long as `out` has room for the groups of another."""
    work = 0
    while at.vertex < len(reeb.time) and at.groups + len(trees.after) <= len(out) and work < _NODES_PER_CALL:
        v = at.vertex
        if reeb.kind[v] == SPLIT:
            torn = mark_nodes(reeb, trees, v)
            for x in trees.marked[:torn]:
                _record(reeb, trees, x, out, formed, at)
            divide(reeb, trees, v, torn)
            work += torn
        elif reeb.kind[v] == END:
            _record(reeb, trees, trees.root[reeb.trunk[v]], out, formed, at)
        elif reeb.kind[v] == MERGE:
            replay_merge(reeb, trees, v)
        else:
            replay_start(reeb, trees, v)
        at.vertex += 1


@helper
def _record(reeb: Reeb, trees: Trees, x: int, out: Ints, formed: Ints, at: Any) -> None:
    """Add a node that ends here, unless one with more members starts and ends at the same times.

    That is its parent if both formed in one instant, or one that an earlier split in this instant has torn.
    """
    node = trees.node[x]
    time = reeb.time
    if node.parent >= 0 and time[trees.node[node.parent].source] == time[node.source]:
        return
    if trees.spent[x] != time[at.vertex]:
        out[at.groups, 0] = node.source
        out[at.groups, 1] = at.vertex
        out[at.groups, 2] = node.size
        out[at.groups, 3] = node.first
        formed[node.source] += 1
        at.groups += 1
