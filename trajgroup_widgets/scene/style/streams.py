"""A colour for every Reeb edge and every group, in which m and δ have no say.

Those who are together have one colour. The groups paint the edges along their paths, weightiest first, so a
herd keeps its colour for as long as a core of it stays together, however the rest come and go.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import MERGE, SPLIT, CoreStructure, GroupTable, Reeb, sort_by_key
from trajgroup.kernels.jit import helper, kernel
from trajgroup_widgets.scene.style.theme import CATEGORIES

_BINS = 256  # of time, in which the use of each colour is counted
_CORE = 0.3  # A group paints only edges of which it makes up this share.
_HEIR = 0.34  # A branch with more than this share of the trunk may carry on its colour.
_HERD = 5  # members
_BRIEF = 0.06  # A group that is on its own for less than this share of its life gets no colour of its own.
_NEIGHBOURS = 4.0  # What the colours next door count for, in other streams of a colour at the same time.
_SIBLINGS = -6.0  # How much two branches of a vertex should share a colour,
_TRUNK_AND_HEIR = 2.0  # and a trunk with a large branch,
_TRUNK_AND_TWIG = -1.0  # and with a small one.
_MOST_GROUPS = 30_000
_MOST_STEPS = 2_000_000


class Streams(NamedTuple):
    """Indices into the theme's categories."""

    of_edge: Ints
    of_group: Ints


class _Scratch(NamedTuple):
    first: Ints  # (runs + 1,) run r takes the side branch at the vertices turns[first[r]:first[r + 1]]
    turns: Ints
    path: Ints  # (edges,)
    load: Floats  # (colours, bins) how many streams of each colour there are over time
    score: Floats  # (colours,)


def colour_streams(structure: CoreStructure) -> Streams:
    reeb = structure.reeb
    table = structure.table
    runs = structure.run_count
    weight = (table.size - 1) * table.durations()
    ids = np.flatnonzero(weight > 0)
    if len(ids) > _MOST_GROUPS:
        ids = np.sort(ids[np.argpartition(-weight[ids], _MOST_GROUPS)[:_MOST_GROUPS]])
    vertex = np.repeat(np.arange(reeb.vertex_count, dtype=np.int32), np.diff(reeb.first_move))
    turns, first = sort_by_key(reeb.moves, runs, vertex)
    path = np.empty(reeb.edge_count, np.int64)
    load = np.zeros((CATEGORIES, _BINS + 1))
    streams = Streams(np.full(reeb.edge_count, -1, np.int8), np.full(table.group_count, -1, np.int8))
    order = ids[np.argsort(-weight[ids], kind="stable")]
    _paint(reeb, table, order, _Scratch(first, turns, path, load, np.empty(CATEGORIES)), streams)
    rest = streams.of_group < 0
    streams.of_group[rest] = streams.of_edge[reeb.trunk[table.source[rest]]]
    return streams


@kernel
def _paint(reeb: Reeb, table: GroupTable, order: Ints, scratch: _Scratch, streams: Streams) -> None:
    colour = streams.of_edge
    score = scratch.score
    steps = 0
    newest = -1
    for group in order:
        path = scratch.path[: _walk(reeb, table, group, scratch)]
        size = table.size[group]
        chosen = _choose(reeb, path, size, (newest + 1) % len(score), scratch, colour)
        for c in range(len(score)):
            score[c] = 0.0
        for edge in path:
            if colour[edge] < 0 and size >= _CORE * reeb.size[edge]:
                _dye(reeb, edge, chosen, scratch, colour)
                newest = chosen
            if colour[edge] >= 0:  # A group's own colour is the one it has where it is most on its own.
                length = reeb.time[reeb.target[edge]] - reeb.time[reeb.source[edge]]
                score[colour[edge]] += length * (size / reeb.size[edge]) ** 3
        _spill(reeb, path[0], False, size, scratch, colour)
        _spill(reeb, path[-1], True, size, scratch, colour)
        best = _best(score)
        streams.of_group[group] = best if score[best] > 0 else -1
        steps += len(path)
        if steps > _MOST_STEPS:
            break
    for edge in range(len(colour)):  # What no group has painted carries on the colour before it.
        if colour[edge] < 0:
            v = reeb.source[edge]
            before = reeb.main[v] if reeb.kind[v] == MERGE else reeb.trunk[v]
            colour[edge] = colour[before] if before != edge else edge % len(score)


@helper
def _dye(reeb: Reeb, edge: int, shade: int, scratch: _Scratch, colour: Ints) -> None:
    colour[edge] = shade
    scale = _BINS / reeb.time[-1]
    for k in range(int(reeb.time[reeb.source[edge]] * scale), int(reeb.time[reeb.target[edge]] * scale)):
        scratch.load[shade, k] += 1


@helper
def _spill(reeb: Reeb, edge: int, forward: bool, size: int, scratch: _Scratch, colour: Ints) -> None:
    """Carry a colour on along the larger branches beyond a group's end, while they are a herd of its size."""
    shade = colour[edge]
    while shade >= 0:
        v = reeb.target[edge] if forward else reeb.source[edge]
        edge = reeb.main[v] if edge == reeb.trunk[v] else reeb.trunk[v]
        if edge < 0 or colour[edge] >= 0 or not max(size / 2, _HERD) <= reeb.size[edge] <= size / _CORE:
            return
        _dye(reeb, edge, shade, scratch, colour)


@helper
def _walk(reeb: Reeb, table: GroupTable, group: int, scratch: _Scratch) -> int:
    """Write a group's edges to the path, and return their number."""
    edge = reeb.trunk[table.source[group]]
    turn = scratch.first[table.first[group]]
    length = 0
    while True:
        scratch.path[length] = edge
        v = reeb.target[edge]
        length += 1
        if v == table.target[group]:
            return length
        while scratch.turns[turn] < v:
            turn += 1
        if reeb.kind[v] == SPLIT:
            edge = reeb.side[v] if scratch.turns[turn] == v else reeb.main[v]
        else:
            edge = reeb.trunk[v]


@helper
def _choose(reeb: Reeb, path: Ints, size: int, turn: int, scratch: _Scratch, colour: Ints) -> int:
    """The colour for the edges that a group is about to paint.

    It continues the large branches that they join, differs from those alongside, and is little used at
    the time. All else being equal, it is the colour whose `turn` it is.
    """
    score = scratch.score
    time = reeb.time
    own = 0.0
    contacts = 1e-9
    for edge in path:
        if colour[edge] < 0 and size >= _CORE * reeb.size[edge]:
            own += time[reeb.target[edge]] - time[reeb.source[edge]]
    start = time[reeb.source[path[0]]]
    end = time[reeb.target[path[-1]]]
    brief = own < _BRIEF * (end - start)
    for c in range(len(score)):
        score[c] = 0.0
    for edge in path:
        if colour[edge] < 0 and size >= _CORE * reeb.size[edge]:
            for v in (reeb.source[edge], reeb.target[edge]):
                for other in (reeb.trunk[v], reeb.main[v], reeb.side[v]):
                    if other >= 0 and colour[other] >= 0 and reeb.size[other] > 1:
                        score[colour[other]] += 1.0 if brief else _kinship(reeb, v, edge, other)
                        contacts += 1
    first = int(start / time[-1] * _BINS)
    last = int(end / time[-1] * _BINS)
    for c in range(len(score)):
        score[c] = _NEIGHBOURS * score[c] / contacts - 1e-6 * ((c - turn) % len(score))
        for k in range(first, last + 1):
            score[c] -= scratch.load[c, k] / (last + 1 - first)
    return _best(score)


@helper
def _kinship(reeb: Reeb, v: int, a: int, b: int) -> float:
    """How much two edges at a vertex should share a colour: a trunk and a large branch most."""
    if a != reeb.trunk[v] and b != reeb.trunk[v]:
        return _SIBLINGS
    large = min(reeb.size[a], reeb.size[b]) > _HEIR * reeb.size[reeb.trunk[v]]
    return _TRUNK_AND_HEIR if large else _TRUNK_AND_TWIG


@helper
def _best(score: Floats) -> int:
    best = 0
    for c in range(len(score)):
        best = c if score[c] > score[best] else best
    return best
