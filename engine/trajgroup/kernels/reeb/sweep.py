"""The sweep over appearances, links, unlinks and vanishings that builds the Reeb graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup.kernels.links.crossings import Links
from trajgroup.kernels.reeb import heap
from trajgroup.kernels.reeb.forest import Forest, cut, insert, list_tree, make_forest
from trajgroup.kernels.reeb.graph import END, MERGE, SPLIT, START, TOO_LARGE, Reeb
from trajgroup.tracks.runs import Runs

_EVENTS_PER_CALL = 40_000
_BYTES_PER_VERTEX = 55  # with its edges
_SMALL_SHARE = 0.25


class _Sweep(NamedTuple):
    arrivals: Ints  # the runs by start
    departures: Ints  # the runs by end
    forest: Forest
    expiring: heap.Heap  # the links that entered the forest
    strand: Ints  # (runs,) the strand that each is on
    newest: Ints  # (edges,) for each strand, its edge at this time
    tie: float


def build_reeb(
    runs: Runs, links: Links, tie: float, report: Callback, follow: Callable[[Reeb], None] | None = None
) -> Reeb:
    """Sweep the links. Events less than `tie` after the first of an instant belong to that instant.

    `follow` is given the graph so far at short intervals. Its vertices are final, so another thread may
    replay them meanwhile.
    """
    run_count = len(runs.start)
    link_count = len(links.a)
    reeb = _empty_graph(run_count, link_count)
    sweep = _Sweep(
        arrivals=np.argsort(runs.start, kind="stable"),
        departures=np.argsort(runs.end, kind="stable"),
        forest=make_forest(run_count, link_count),
        expiring=heap.make_heap(link_count),
        strand=np.empty(run_count, np.int32),
        newest=np.empty(reeb.edge_count, np.int32),
        tie=tie,
    )
    at = counters(arrived=0, linked=0, expiring=0, departed=0, vertices=0, edges=0, now=0.0, horizon=-1.0)
    while at["departed"] < run_count:
        report("Building the graph", at["linked"] / max(link_count, 1))
        used = int(reeb.first_move[at["vertices"]])
        if used + run_count > len(reeb.moves):
            reeb = _with_room(reeb, used, capacity=2 * used + 4 * run_count + link_count)
        _advance(runs, links, sweep, reeb, at)
        memory.require(int(at["vertices"]) * _BYTES_PER_VERTEX, TOO_LARGE)
        if follow:
            follow(reeb._replace(time=reeb.time[: at["vertices"]]))
    return _trimmed(reeb, at["vertices"], at["edges"])


def _empty_graph(run_count: int, link_count: int) -> Reeb:
    """Room for a merge and a split at every link. That is generous, but unwritten memory is never taken."""
    vertices = 2 * (run_count + link_count)
    edges = run_count + 3 * link_count  # A start and a merge each open one edge, and a split opens two.
    trunk, main, side = np.empty((3, vertices), np.int32)
    source, target, size, strand = np.empty((4, edges), np.int32)
    time = np.empty(vertices)
    kind = np.empty(vertices, np.int8)
    first_move = np.empty(vertices + 1, np.int64)
    first_move[0] = 0
    moves = np.empty(0, np.int32)
    return Reeb(time, kind, trunk, main, side, first_move, moves, source, target, size, strand)


def _with_room(reeb: Reeb, used: int, capacity: int) -> Reeb:
    """The graph with its `used` moves in a larger array."""
    memory.require(reeb.moves.itemsize * (capacity + used), TOO_LARGE)
    moves = np.empty(capacity, np.int32)
    moves[:used] = reeb.moves[:used]
    return reeb._replace(moves=moves)


def _trimmed(reeb: Reeb, vertices: int, edges: int) -> Reeb:
    """The part that the sweep has written. It is copied if it is small beside the room that it would keep."""
    lengths = {
        **dict.fromkeys(("time", "kind", "trunk", "main", "side"), vertices),
        **dict.fromkeys(("source", "target", "size", "strand"), edges),
        "first_move": vertices + 1,
        "moves": reeb.first_move[vertices],
    }
    written = Reeb(**{name: column[: lengths[name]] for name, column in reeb._asdict().items()})
    if vertices < _SMALL_SHARE * reeb.vertex_count:
        return Reeb._make(column.copy() for column in written)
    return written


@kernel
def _advance(runs: Runs, links: Links, sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    """Handle some more events, for as long as there is room for the moves of another vertex.

    `at` counts the events of each kind that are done, and the vertices and edges made. `at.now` is the time
    of the current instant, which takes in all events up to `at.horizon`.
    """
    run_count = len(runs.start)
    for _ in range(_EVENTS_PER_CALL):
        if at.departed == run_count or reeb.first_move[at.vertices] + run_count > len(reeb.moves):
            return
        arrival = runs.start[sweep.arrivals[at.arrived]] if at.arrived < run_count else np.inf
        link = links.start[at.linked] if at.linked < len(links.a) else np.inf
        unlink = sweep.expiring.end[1] if at.expiring else np.inf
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
            _unlink(sweep, reeb, at)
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
def _link(links: Links, sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    link = at.linked
    at.linked += 1
    a = links.a[link]
    b = links.b[link]
    if sweep.strand[a] != sweep.strand[b]:
        main = sweep.newest[sweep.strand[a]]
        side = sweep.newest[sweep.strand[b]]
        if reeb.size[main] < reeb.size[side]:
            a, b = b, a
            main, side = side, main
        moved = list_tree(sweep.forest, b, reeb.moves, reeb.first_move[at.vertices])
        _move(sweep, reeb, at, moved, reeb.strand[main])
        reeb.target[main] = at.vertices
        reeb.target[side] = at.vertices
        trunk = _open_edge(sweep, reeb, at, reeb.strand[main], reeb.size[main] + moved)
        _add_vertex(reeb, at, MERGE, (trunk, main, side), moved)
    insert(sweep.forest, a, b, links.end[link], link)
    if sweep.forest.holder[link] >= 0:
        heap.push(sweep.expiring, at.expiring, link, links.end[link])
        at.expiring += 1


@helper
def _unlink(sweep: _Sweep, reeb: Reeb, at: Any) -> None:
    run = sweep.forest.holder[heap.pop(sweep.expiring, at.expiring)]
    at.expiring -= 1
    if run < 0:  # Displaced by a link that lasts longer.
        return
    trunk = sweep.newest[sweep.strand[run]]
    parent = sweep.forest.parent[run]
    begin = reeb.first_move[at.vertices]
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
    reeb.source[edge] = at.vertices
    reeb.size[edge] = size
    reeb.strand[edge] = strand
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
    reeb.time[v] = at.now
    reeb.kind[v] = kind
    reeb.trunk[v], reeb.main[v], reeb.side[v] = edges
    reeb.first_move[v + 1] = reeb.first_move[v] + moved
