"""The search for maximal groups, one vertex of the Reeb graph at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import networkx as nx
import numpy as np

from trajgroup.core import MERGE, SPLIT, Reeb
from trajgroup.group import Group
from trajgroup.groups import Groups
from trajgroup.structure import Structure
from trajgroup.teaching.trees import GroupingTree, TreeReader, check_structure


@dataclass(frozen=True)
class Step:
    """What the algorithm does at one vertex.

    Vertices joined by edges of zero length are one step. So a component that exists from the outset has a
    single start, as in the paper, and where events coincide a step can have any number of edges.

    Attributes
    ----------
    time : float or pandas.Timestamp
        When it happens.
    kind : str
        ``"start"``, ``"merge"``, ``"split"``, ``"end"``, or ``"merge and split"`` where both coincide.
    vertices : tuple of int
        The numbers that ``structure.graph.vertices()`` gives to this step's vertices.
    before, after : dict of int to GroupingTree
        The grouping tree of each edge that ends here, and of each that begins here, by edge number.
    ended : tuple of Group
        The maximal groups, of any size and duration, that end here and are reported.
    """

    time: Any
    kind: str
    vertices: tuple[int, ...]
    before: dict[int, GroupingTree]
    after: dict[int, GroupingTree]
    ended: tuple[Group, ...]


def steps(structure: Structure) -> Iterator[Step]:
    """Follow the search for maximal groups along the Reeb graph.

    Parameters
    ----------
    structure : Structure
        From :meth:`trajgroup.Engine.structure` or :meth:`Scenario.structure`.

    Returns
    -------
    iterator of Step
        In order of time. Together the steps report each of ``structure.groups(1, 0)`` once.

    Examples
    --------
    >>> from trajgroup.teaching import scenario, steps
    >>> [step.kind for step in steps(scenario("collapse").structure())]
    ['start', 'split', 'merge', 'end']
    """
    return _steps(check_structure(structure))


def _steps(structure: Structure) -> Iterator[Step]:
    reeb = structure.core.reeb
    reader = TreeReader(structure.core)
    groups = structure.groups(1, 0)
    whole = nx.MultiDiGraph()
    whole.add_edges_from(zip(reeb.source.tolist(), reeb.target.tolist(), range(reeb.edge_count), strict=True))
    trees: dict[int, GroupingTree] = {}  # of the open edges
    for offset, simultaneous in groupby(range(reeb.vertex_count), reeb.time.__getitem__):
        instant = list(simultaneous)
        reader.advance(instant[-1] + 1)
        for joined in sorted(nx.weakly_connected_components(whole.subgraph(instant)), key=min):
            vertices = tuple(sorted(joined))
            before = {e: trees.pop(e) for v, _, e in whole.in_edges(vertices, keys=True) if v not in joined}
            after = {e: reader.tree(e) for _, v, e in whole.out_edges(vertices, keys=True) if v not in joined}
            trees |= after
            if not before:
                kind = "start"
            elif not after:
                kind = "end"
            else:
                kind = _change(reeb, vertices)
            time = structure.core.tracks.clock.time(offset)
            yield Step(time, kind, vertices, before, after, _ended(groups, vertices))


def _change(reeb: Reeb, vertices: tuple[int, ...]) -> str:
    kinds = reeb.kind[list(vertices)]
    return " and ".join(name for kind, name in ((MERGE, "merge"), (SPLIT, "split")) if kind in kinds)


def _ended(groups: Groups, vertices: tuple[int, ...]) -> tuple[Group, ...]:
    ids = np.flatnonzero(np.isin(groups.core.table.target, vertices))
    return tuple(groups.by_id(int(id)) for id in ids)
