"""Members on demand, by replaying the vertices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.grouping import GroupTable
from trajgroup.kernels.jit import kernel
from trajgroup.kernels.reeb import END, MERGE, SPLIT, Reeb
from trajgroup.kernels.rows import Rows, make_rows, replay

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
    _collect(reeb, make_rows(reeb, runs), np.argsort(vertex), vertex, head, members)
    return members


@kernel
def _collect(reeb: Reeb, rows: Rows, order: Ints, vertex: Ints, head: Ints, out: Members) -> None:
    """Read stretches just before their vertices. A head of ``~edge`` is the head of that edge."""
    reached = 0
    for k in order:
        replay(reeb, rows, reached, vertex[k])
        reached = vertex[k]
        run = head[k] if head[k] >= 0 else rows.head[~head[k]]
        for slot in range(out.first[k], out.first[k + 1]):
            out.runs[slot] = run
            run = rows.after[run]


def edges_at(reeb: Reeb, entity: Ints, times: Floats, slack: float = 0.0) -> Ints:
    """The edge that each entity is on at each of the ascending `times`, or -1: ``(times, entities)``.

    Links are closed, so an instant is seen after its merges and before its splits. A time within `slack`
    of an instant is that instant.
    """
    out = np.empty((len(times), int(entity[-1]) + 1), np.int32)
    strand, newest = np.full(out.shape[1], -1, np.int32), np.empty(len(reeb.size), np.int32)
    _label(reeb, entity, times, slack, strand, newest, out)
    return out


@kernel
def _label(
    reeb: Reeb, entity: Ints, times: Floats, slack: float, strand: Ints, newest: Ints, out: Ints
) -> None:
    v = 0
    for column in range(len(times)):
        while v < len(reeb.time):
            kind, ahead = reeb.kind[v], reeb.time[v] - times[column]
            if ahead > slack or (ahead >= -slack and kind > MERGE):
                break
            edge = reeb.side[v] if kind == SPLIT else reeb.trunk[v]
            newest[reeb.strand[edge]] = edge
            if kind == SPLIT:
                newest[reeb.strand[reeb.main[v]]] = reeb.main[v]
            for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
                strand[entity[reeb.moves[k]]] = -1 if kind == END else reeb.strand[edge]
            v += 1
        for e in range(len(strand)):
            out[column, e] = newest[strand[e]] if strand[e] >= 0 else -1
