"""The grouping tree of a Reeb edge, unfolded from the row in which the engine keeps it."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import numpy as np

from trajgroup.errors import UserError
from trajgroup.kernels.jit import kernel
from trajgroup.kernels.reeb import START, Reeb
from trajgroup.kernels.rows import Rows, make_rows, replay
from trajgroup.structure import Structure


@dataclass(frozen=True, repr=False)
class GroupingTree:
    """Entities that have been in one component since `start`, and their parts that have been for longer.

    The leaves are single entities, each since it appeared. Merges in one instant make one node.
    """

    members: tuple[Hashable, ...]
    start: Any
    children: tuple[GroupingTree, ...] = ()

    def walk(self) -> Iterator[tuple[int, GroupingTree]]:
        """Every node with its depth, parents first."""
        stack = [(0, self)]
        while stack:
            depth, node = stack.pop()
            yield depth, node
            stack += [(depth + 1, child) for child in reversed(node.children)]

    def __repr__(self) -> str:
        return "\n".join(
            f"{'    ' * depth}{', '.join(map(str, node.members))} since {_show(node.start)}"
            for depth, node in self.walk()
        )

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def grouping_tree(structure: Structure, edge: int) -> GroupingTree:
    """The tree of an edge, numbered as in ``structure.graph.edges()``."""
    reeb = check_structure(structure).reeb
    if isinstance(edge, bool) or not isinstance(edge, numbers.Integral) or not 0 <= edge < len(reeb.size):
        raise UserError(
            f"edge={edge!r}: give a number from 0 to {len(reeb.size) - 1}, "
            "from the index of structure.graph.edges()."
        )
    reader = TreeReader(structure)
    reader.advance(int(reeb.target[edge]))
    return reader.tree(edge)


def check_structure(structure: Any) -> Structure:
    if not isinstance(structure, Structure):
        raise UserError(
            f"structure is a {type(structure).__name__}: give a Structure, "
            "from Engine(tracks).structure(eps) or from a scenario's structure()."
        )
    return structure


class _Part(NamedTuple):
    runs: list[int]  # ascending
    tree: GroupingTree


class TreeReader:
    """Replays the vertices in order, and reads the trees of the edges that are open in between."""

    def __init__(self, structure: Structure) -> None:
        self._structure, reeb = structure, structure.reeb
        self._rows, self._reached = make_rows(reeb, len(structure.tracks.runs.start)), 0
        starts = np.flatnonzero(reeb.kind == START)
        self._appeared = dict(zip(reeb.moves[reeb.first_move[starts]], reeb.time[starts], strict=True))

    def advance(self, vertex: int) -> None:
        """Go on to just before a vertex."""
        _replay(self._structure.reeb, self._rows, self._reached, vertex)
        self._reached = vertex

    def tree(self, edge: int) -> GroupingTree:
        """A node is a stretch of the row, and its children are parted by the latest time within it."""
        unfinished: list[tuple[float, list[_Part]]] = []  # From the latest start to the earliest.
        for run, since in self._row(edge):
            part = self._node([run], self._appeared[run], [])
            while unfinished and unfinished[-1][0] < since:
                start, parts = unfinished.pop()
                parts.append(part)
                part = self._node([run for child in parts for run in child.runs], start, parts)
            if not unfinished or unfinished[-1][0] > since:
                unfinished.append((since, []))
            unfinished[-1][1].append(part)
        return part.tree

    def _row(self, edge: int) -> Iterator[tuple[int, float]]:
        """Each run, and the time since which it has been with the next."""
        reeb, rows = self._structure.reeb, self._rows
        run = rows.head[edge]
        for _ in range(reeb.size[edge] - 1):
            yield int(run), reeb.time[rows.since[run]]
            run = rows.after[run]
        yield int(run), math.inf

    def _node(self, runs: list[int], start: float, parts: list[_Part]) -> _Part:
        children = tuple(part.tree for part in sorted(parts, key=lambda part: part.runs[0]))
        members, time = self._structure.name_runs(np.array(runs)), self._structure.tracks.clock.time(start)
        return _Part(sorted(runs), GroupingTree(members, time, children))


@kernel
def _replay(reeb: Reeb, rows: Rows, begin: int, end: int) -> None:
    replay(reeb, rows, begin, end)


def _show(time: Any) -> str:
    return f"{time:.12g}" if isinstance(time, float) else str(time)
