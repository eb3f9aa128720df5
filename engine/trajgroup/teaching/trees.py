"""The grouping tree of a Reeb edge, unfolded from the row in which the engine keeps it."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import numpy as np

from trajgroup.core import CoreStructure, RowReader
from trajgroup.errors import UserError
from trajgroup.structure import Structure


@dataclass(frozen=True, repr=False)
class GroupingTree:
    """Entities that have been in one component since `start`, and their parts that have been for longer.

    The leaves are single entities, each since it appeared. Merges in one instant make one node.

    Attributes
    ----------
    members : tuple
        The ids of the entities.
    start : float or pandas.Timestamp
        The time since which they have been in one component.
    children : tuple of GroupingTree
        The parts that have been together for longer. A leaf has none.
    """

    members: tuple[Hashable, ...]
    start: Any
    children: tuple[GroupingTree, ...] = ()

    def walk(self) -> Iterator[tuple[int, GroupingTree]]:
        """Visit every node, parents first.

        Yields
        ------
        tuple of (int, GroupingTree)
            The depth of a node, which is 0 for this one, and the node.
        """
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
    """The grouping tree of one edge of the Reeb graph.

    Parameters
    ----------
    structure : Structure
        From :meth:`trajgroup.Engine.structure` or :meth:`Scenario.structure`.
    edge : int
        A number from the index of ``structure.graph.edges()``.

    Returns
    -------
    GroupingTree
        The root, which holds all the members of the edge.
    """
    reeb = check_structure(structure).core.reeb
    if isinstance(edge, bool) or not isinstance(edge, numbers.Integral) or not 0 <= edge < reeb.edge_count:
        raise UserError(
            f"edge={edge!r}: give a number from 0 to {reeb.edge_count - 1}, "
            "from the index of structure.graph.edges()."
        )
    reader = TreeReader(structure.core)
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


class TreeReader(RowReader):
    """Replays the vertices in order, and unfolds the trees of the edges that are open in between."""

    def __init__(self, structure: CoreStructure) -> None:
        super().__init__(structure)
        self._structure = structure
        starts, runs = structure.reeb.appearances()
        self._appeared = dict(zip(runs, structure.reeb.time[starts], strict=True))

    def tree(self, edge: int) -> GroupingTree:
        """A node is a stretch of the row, and its children are parted by the latest time within it."""
        unfinished: list[tuple[float, list[_Part]]] = []  # From the latest start to the earliest.
        for run, since in self.row(edge):
            part = self._node([run], self._appeared[run], [])
            while unfinished and unfinished[-1][0] < since:
                start, parts = unfinished.pop()
                parts.append(part)
                part = self._node([run for child in parts for run in child.runs], start, parts)
            if not unfinished or unfinished[-1][0] > since:
                unfinished.append((since, []))
            unfinished[-1][1].append(part)
        return part.tree

    def _node(self, runs: list[int], start: float, parts: list[_Part]) -> _Part:
        children = tuple(part.tree for part in sorted(parts, key=lambda part: part.runs[0]))
        members = self._structure.names_of(np.array(runs))
        time = self._structure.tracks.clock.time(start)
        return _Part(sorted(runs), GroupingTree(members, time, children))


def _show(time: Any) -> str:
    return f"{time:.12g}" if isinstance(time, float) else str(time)
