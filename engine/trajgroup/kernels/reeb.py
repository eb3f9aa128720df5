"""The Reeb graph, by a sweep over appearances, links, unlinks and vanishings.

Members are not stored for each edge. At a merge or split the larger branch is *main* and the smaller is
*side*, and only the side's runs are listed, as *moves*. A *strand* is a chain of edges that follows main
branches, so a run changes strand only when it moves.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.kernels import heap
from trajgroup.kernels.forest import Forest, cut, insert, list_tree, make_forest
from trajgroup.kernels.jit import counters, helper, kernel
from trajgroup.kernels.widening import Intervals
from trajgroup.tracks.runs import Runs

START, MERGE, SPLIT, END = range(4)
KINDS = ("start", "merge", "split", "end")
TOO_LARGE = "The grouping structure would not fit in memory. Try another eps, a larger alpha or less data."
_EVENTS_PER_CALL = 200_000


class Reeb(NamedTuple):
    """Vertices are in the order of the sweep: by time, and in one instant start, merge, split, end."""

    time: Floats  # (vertices,)
    kind: Ints
    trunk: Ints  # the edge with all the members: out of a start or merge, into a split or end
    main: Ints  # the two branches of a merge or split, else -1
    side: Ints
    first_move: Ints  # (vertices + 1,) vertex v moves the runs moves[first_move[v]:first_move[v + 1]]
    moves: Ints  # the side's runs, or the one run that starts or ends
    source: Ints  # (edges,)
    target: Ints
    size: Ints
    strand: Ints  # the first edge of each edge's strand


class _Sweep(NamedTuple):
    arrivals: Ints  # the runs by start
    departures: Ints  # the runs by end
    forest: Forest
    expiring: Ints  # a heap of the links that entered the forest
    strand: Ints  # (runs,) the strand that each is on
    newest: Ints  # (edges,) for each strand, its edge at this time
    tie: float


def build_reeb(runs: Runs, links: Intervals, tie: float, report: Callback) -> Reeb:
    """Sweep the links. Events less than `tie` after the first of an instant belong to that instant."""
    n, count = len(runs.start), len(links.a)
    # These bounds are generous, but memory that is never written is never taken.
    vertices, edges = 2 * (n + count), n + 3 * count
    trunk, main, side = np.empty((3, vertices), np.int32)
    source, target, size, strand, newest = np.empty((5, edges), np.int32)
    time, kind, first_move = np.empty(vertices), np.empty(vertices, np.int8), np.empty(vertices + 1, np.int64)
    first_move[0] = 0
    reeb = Reeb(
        time, kind, trunk, main, side, first_move, np.empty(0, np.int32), source, target, size, strand
    )
    arrivals, departures = np.argsort(runs.start, kind="stable"), np.argsort(runs.end, kind="stable")
    expiring, on_strand = np.empty(count, np.int32), np.empty(n, np.int32)
    sweep = _Sweep(arrivals, departures, make_forest(n, count), expiring, on_strand, newest, tie)
    at = counters(arrived=0, linked=0, expiring=0, departed=0, vertices=0, edges=0, now=0.0, horizon=-1.0)

    while at["departed"] < n:
        report("Building the graph", at["linked"] / max(count, 1))
        used = int(first_move[at["vertices"]])
        if used + n > len(reeb.moves):
            capacity = 2 * used + 4 * n + count
            memory.require(4 * (capacity + used), TOO_LARGE)
            moves = np.empty(capacity, np.int32)
            moves[:used] = reeb.moves[:used]
            reeb = reeb._replace(moves=moves)
        _advance(runs, links, sweep, reeb, at)

    v, e = at["vertices"], at["edges"]
    lengths = (v, v, v, v, v, v + 1, first_move[v], e, e, e, e)
    return Reeb._make(column[:length].copy() for column, length in zip(reeb, lengths, strict=True))


@kernel
def _advance(runs: Runs, links: Intervals, sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    """Handle some more events, for as long as there is room for the moves of another vertex."""
    n = len(runs.start)
    for _ in range(_EVENTS_PER_CALL):
        if at.departed == n or reeb.first_move[at.vertices] + n > len(reeb.moves):
            return
        arrival = runs.start[sweep.arrivals[at.arrived]] if at.arrived < n else np.inf
        link = links.start[at.linked] if at.linked < len(links.a) else np.inf
        unlink = links.end[sweep.expiring[0]] if at.expiring else np.inf
        departure = runs.end[sweep.departures[at.departed]]
        earliest = min(arrival, link, unlink, departure)
        if earliest > at.horizon:
            at.horizon = earliest + sweep.tie
            given = min(arrival, departure)  # The user's own time is exact, a computed one is not.
            at.now = given if given <= at.horizon else earliest
        if arrival <= at.horizon:
            _appear(sweep, reeb, at)
        elif link <= at.horizon:
            _link(links, sweep, reeb, at)
        elif unlink <= at.horizon:
            _unlink(links, sweep, reeb, at)
        else:
            _vanish(sweep, reeb, at)


@helper
def _appear(sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    run = sweep.arrivals[at.arrived]
    at.arrived += 1
    edge = _open_edge(sweep, reeb, at, at.edges, 1)
    reeb.moves[reeb.first_move[at.vertices]] = run
    sweep.strand[run] = edge
    _add_vertex(reeb, at, START, (edge, -1, -1), 1)


@helper
def _link(links: Intervals, sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    link = at.linked
    at.linked += 1
    a, b = links.a[link], links.b[link]
    if sweep.strand[a] != sweep.strand[b]:
        main, side = sweep.newest[sweep.strand[a]], sweep.newest[sweep.strand[b]]
        if reeb.size[main] < reeb.size[side]:
            a, b, main, side = b, a, side, main
        moved = list_tree(sweep.forest, b, reeb.moves, reeb.first_move[at.vertices])
        _move(sweep, reeb, at, moved, reeb.strand[main])
        reeb.target[main] = reeb.target[side] = at.vertices
        trunk = _open_edge(sweep, reeb, at, reeb.strand[main], reeb.size[main] + moved)
        _add_vertex(reeb, at, MERGE, (trunk, main, side), moved)
    insert(sweep.forest, a, b, links.end[link], link)
    if sweep.forest.holder[link] >= 0:
        heap.push(sweep.expiring, at.expiring, links.end, link)
        at.expiring += 1


@helper
def _unlink(links: Intervals, sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    run = sweep.forest.holder[heap.pop(sweep.expiring, at.expiring, links.end)]
    at.expiring -= 1
    if run < 0:  # Displaced by a link that lasts longer.
        return
    trunk, parent, begin = (
        sweep.newest[sweep.strand[run]],
        sweep.forest.parent[run],
        reeb.first_move[at.vertices],
    )
    cut(sweep.forest, run)
    moved = list_tree(sweep.forest, run, reeb.moves, begin)
    if 2 * moved > reeb.size[trunk]:
        moved = list_tree(sweep.forest, parent, reeb.moves, begin)
    reeb.target[trunk] = at.vertices
    main = _open_edge(sweep, reeb, at, reeb.strand[trunk], reeb.size[trunk] - moved)
    side = _open_edge(sweep, reeb, at, at.edges, moved)
    _move(sweep, reeb, at, moved, side)
    _add_vertex(reeb, at, SPLIT, (trunk, main, side), moved)


@helper
def _vanish(sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    run = sweep.departures[at.departed]
    at.departed += 1
    edge = sweep.newest[sweep.strand[run]]
    reeb.target[edge] = at.vertices
    reeb.moves[reeb.first_move[at.vertices]] = run
    _add_vertex(reeb, at, END, (edge, -1, -1), 1)


@helper
def _open_edge(sweep: _Sweep, reeb: Reeb, at: Any, strand: int, size: int) -> int:
    edge = at.edges
    at.edges += 1
    reeb.source[edge], reeb.size[edge], reeb.strand[edge] = at.vertices, size, strand
    sweep.newest[strand] = edge
    return edge


@helper
def _move(sweep: _Sweep, reeb: Reeb, at: Any, moved: int, strand: int) -> None:
    for k in range(reeb.first_move[at.vertices], reeb.first_move[at.vertices] + moved):
        sweep.strand[reeb.moves[k]] = strand


@helper
def _add_vertex(reeb: Reeb, at: Any, kind: int, edges: tuple[int, int, int], moved: int) -> None:
    v = at.vertices
    at.vertices += 1
    reeb.time[v], reeb.kind[v] = at.now, kind
    reeb.trunk[v], reeb.main[v], reeb.side[v] = edges
    reeb.first_move[v + 1] = reeb.first_move[v] + moved
