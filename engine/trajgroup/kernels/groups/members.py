"""Members on demand, by replaying the vertices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Ints
from trajgroup._util.jit import kernel
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.trees import Trees, make_trees, replay
from trajgroup.kernels.reeb.graph import Reeb

_BYTES_PER_MEMBER = 24  # By the time it is in a tuple of ids.


class Members(NamedTuple):
    """The k-th set is ``runs[first[k]:first[k + 1]]``, in the order of its row."""

    first: Ints
    runs: Ints

    def of(self, k: int) -> Ints:
        return self.runs[self.first[k] : self.first[k + 1]]


def group_members(reeb: Reeb, table: GroupTable, ids: Ints, runs: int) -> Members:
    """The members of some groups, at the cost of one replay however many they are."""
    return _stretches(reeb, runs, table.target[ids], table.first[ids], table.size[ids])


def edge_members(reeb: Reeb, edges: Ints, runs: int) -> Members:
    """The members of some edges."""
    return _stretches(reeb, runs, reeb.target[edges], ~edges.astype(np.int32), reeb.size[edges])


def _stretches(reeb: Reeb, runs: int, vertex: Ints, head: Ints, size: Ints) -> Members:
    first = np.concatenate(([0], np.cumsum(size, dtype=np.int64)))
    memory.require(
        int(first[-1]) * _BYTES_PER_MEMBER,
        f"Listing {first[-1]:,} members would not fit in memory. Raise m or delta, or pass members=False.",
    )
    members = Members(first, np.empty(first[-1], np.int32))
    _collect(reeb, make_trees(reeb, runs), np.argsort(vertex), vertex, head, members)
    return members


@kernel
def _collect(reeb: Reeb, trees: Trees, order: Ints, vertex: Ints, head: Ints, out: Members) -> None:
    """Read stretches just before their vertices. A head of ``~edge`` is the head of that edge."""
    reached = 0
    for k in order:
        replay(reeb, trees, reached, vertex[k])
        reached = vertex[k]
        run = head[k] if head[k] >= 0 else trees.head[~head[k]]
        for slot in range(out.first[k], out.first[k + 1]):
            out.runs[slot] = run
            run = trees.after[run]
