"""Members on demand, by replaying the vertices."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Ints
from trajgroup._util.jit import counters, kernel
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.trees import Trees, fork_trees, make_trees, replay
from trajgroup.kernels.reeb.graph import Reeb

_BYTES_PER_MEMBER = 24  # By the time it is in a tuple of ids.
_WORK_PER_CALL = 1_000_000  # vertices replayed and members read


class Members(NamedTuple):
    """The k-th set is ``runs[first[k]:first[k + 1]]``, in the order of its row."""

    first: Ints
    runs: Ints

    def of(self, k: int) -> Ints:
        return self.runs[self.first[k] : self.first[k + 1]]

    def part(self, sets: slice) -> Members:
        """Some consecutive sets."""
        first = self.first[sets.start : sets.stop + 1]
        return Members(first - first[0], self.runs[first[0] : first[-1]])


class EntitySets(NamedTuple):
    """The k-th set is ``entities[first[k]:first[k + 1]]``."""

    first: Ints
    entities: Ints


class _Stretches(NamedTuple):
    """Each is read just before its vertex. A head of ``~edge`` is the head of that edge."""

    vertex: Ints
    head: Ints
    order: Ints  # by vertex


class MemberLister:
    """Lists members. One call replays the graph once, however many sets it asks for.

    The next call goes on from the earliest vertex that this one needed. So a long list that is roughly in
    order of time can be taken in batches, at the cost of a few replays in all. A lister is for one thread.
    """

    def __init__(self, reeb: Reeb, table: GroupTable, runs: int) -> None:
        self._reeb = reeb
        self._table = table
        self._runs = runs
        self._trees = make_trees(reeb, runs)
        self._reached = 0

    def of_groups(self, ids: Ints) -> Members:
        table = self._table
        return self._list(table.target[ids], table.first[ids], table.size[ids])

    def of_edges(self, edges: Ints) -> Members:
        return self._list(self._reeb.target[edges], ~edges.astype(np.int32), self._reeb.size[edges])

    def _list(self, vertex: Ints, head: Ints, size: Ints) -> Members:
        first = np.concatenate(([0], np.cumsum(size, dtype=np.int64)))
        memory.require(
            int(first[-1]) * _BYTES_PER_MEMBER,
            f"Listing {first[-1]:,} members would not fit in memory. "
            "Raise m or delta, or pass members=False.",
        )
        members = Members(first, np.empty(first[-1], np.int32))
        if not len(vertex):
            return members
        stretches = _Stretches(vertex, head, np.argsort(vertex))
        if vertex.min() < self._reached:
            self._trees = make_trees(self._reeb, self._runs)
            self._reached = 0
        at = counters(vertex=self._reached, stretch=0)
        while at["stretch"] < 1:
            _collect(self._reeb, self._trees, stretches, 1, members, at)
        self._reached = int(at["vertex"])
        onward = fork_trees(self._trees)
        while at["stretch"] < len(vertex):
            _collect(self._reeb, onward, stretches, len(vertex), members, at)
        return members


@kernel
def _collect(reeb: Reeb, trees: Trees, stretches: _Stretches, count: int, out: Members, at: Any) -> None:
    """Read some more of the first `count` stretches."""
    work = 0
    while at.stretch < count and work < _WORK_PER_CALL:
        k = stretches.order[at.stretch]
        goal = min(stretches.vertex[k], at.vertex + _WORK_PER_CALL)
        replay(reeb, trees, at.vertex, goal)
        work += goal - at.vertex
        at.vertex = goal
        if goal == stretches.vertex[k]:
            head = stretches.head[k]
            run = head if head >= 0 else trees.head[~head]
            for slot in range(out.first[k], out.first[k + 1]):
                out.runs[slot] = run
                run = trees.after[run]
            work += out.first[k + 1] - out.first[k]
            at.stretch += 1
