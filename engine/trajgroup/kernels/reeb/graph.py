"""The Reeb graph as flat arrays.

Members are not stored for each edge. At a merge or split the larger branch is *main* and the smaller is
*side*, and only the side's runs are listed, as *moves*. A *strand* is a chain of edges that follows main
branches, so a run changes strand only when it moves.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import ALL, Floats, Ints
from trajgroup._util.jit import kernel

START, MERGE, SPLIT, END = range(4)
KINDS = ("start", "merge", "split", "end")
TOO_LARGE = "The grouping structure would not fit in memory. Try another eps, a larger alpha or less data."
_VERTICES_PER_CELL = 4  # of the bookmarks, which therefore take a byte for each vertex


class Reeb(NamedTuple):
    """Vertices are in the order of the sweep: by time, and in one instant start, merge, split, end."""

    time: Floats  # (vertices,)
    kind: Ints  # START, MERGE, SPLIT or END
    trunk: Ints  # the edge with all the members: out of a start or merge, into a split or end
    main: Ints  # the two branches of a merge or split, else -1
    side: Ints
    first_move: Ints  # (vertices + 1,) vertex v moves the runs moves[first_move[v]:first_move[v + 1]]
    moves: Ints  # the side's runs, or the one run that starts or ends
    source: Ints  # (edges,) the vertex at which each begins
    target: Ints  # the vertex at which each ends
    size: Ints  # the number of members
    strand: Ints  # the first edge of each edge's strand

    @property
    def vertex_count(self) -> int:
        return len(self.time)

    @property
    def edge_count(self) -> int:
        return len(self.size)

    def edge_starts(self, edges: Ints | slice = ALL) -> Floats:
        """The offset at which each edge begins."""
        return self.time[self.source[edges]]

    def edge_ends(self, edges: Ints | slice = ALL) -> Floats:
        """The offset at which each edge ends."""
        return self.time[self.target[edges]]

    def appearances(self) -> tuple[Ints, Ints]:
        """The start vertices, and the run that appears at each."""
        starts = np.flatnonzero(self.kind == START)
        return starts, self.moves[self.first_move[starts]]


class Bookmarks(NamedTuple):
    """The edges of all entities at some times between two instants. A replay can go on from each."""

    time: Floats = np.empty(0)
    vertex: Ints = np.empty(0, np.int64)  # the next one
    edge: Ints = np.empty((0, 0), np.int32)


NO_BOOKMARKS = Bookmarks()


def place_bookmarks(reeb: Reeb, entity: Ints) -> Bookmarks:
    """So many that going on from the nearest costs a few times as much as writing the answer."""
    stride = _VERTICES_PER_CELL * (int(entity[-1]) + 1)
    vertex = np.arange(stride, reeb.vertex_count, stride)
    time = (reeb.time[vertex - 1] + reeb.time[vertex]) / 2
    is_between = (reeb.time[vertex - 1] < time) & (time < reeb.time[vertex])
    return Bookmarks(time[is_between], vertex[is_between], edges_at(reeb, entity, time[is_between]))


def edges_at(
    reeb: Reeb, entity: Ints, times: Floats, slack: float = 0.0, bookmarks: Bookmarks = NO_BOOKMARKS
) -> Ints:
    """The edge that each entity is on at each of the ascending `times`, or -1: ``(times, entities)``.

    Links are closed, so an instant is seen after its merges and before its splits. A time within `slack`
    of an instant is that instant.
    """
    out = np.empty((len(times), int(entity[-1]) + 1), np.int32)
    strand = np.full(out.shape[1], -1, np.int32)
    newest = np.empty(len(reeb.size), np.int32)
    _label(reeb, entity, times, slack, bookmarks, strand, newest, out)
    return out


@kernel
def _label(
    reeb: Reeb,
    entity: Ints,
    times: Floats,
    slack: float,
    marks: Bookmarks,
    strand: Ints,
    newest: Ints,
    out: Ints,
) -> None:
    """Replay the vertices, keeping each entity's `strand` and each strand's `newest` edge."""
    v = 0
    passed = 0
    for column in range(len(times)):
        while passed < len(marks.time) and marks.time[passed] < times[column] - slack:
            passed += 1
        if passed and marks.vertex[passed - 1] > v:
            v = marks.vertex[passed - 1]
            for e in range(len(strand)):
                edge = marks.edge[passed - 1, e]
                strand[e] = reeb.strand[edge] if edge >= 0 else -1
                if edge >= 0:
                    newest[strand[e]] = edge
        while v < len(reeb.time):
            kind = reeb.kind[v]
            ahead = reeb.time[v] - times[column]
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
