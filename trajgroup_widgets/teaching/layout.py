"""Where the vertices and edges of a small Reeb graph go."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import count
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.structure import Structure
from trajgroup.teaching.stepping import Step, steps
from trajgroup.teaching.trees import check_structure
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.teaching.figure import require_few

_MOST_ENTITIES = 24
_MOST_VERTICES = 200
_SAMPLES = 5  # times along an edge


class EdgeLine(NamedTuple):
    """An edge of positive length."""

    source: int  # a step
    target: int
    level: float
    members: tuple[Hashable, ...]


class GraphLayout(NamedTuple):
    """Levels run downwards from 0. Edges that exist at the same time are at least one level apart."""

    structure: Structure
    steps: list[Step]
    points: list[tuple[float, float]]  # the offset and level of each step
    lines: dict[int, EdgeLine]  # by edge

    @property
    def depth(self) -> float:
        return max([level for _, level in self.points] + [line.level for line in self.lines.values()])


def lay_out(structure: Structure) -> GraphLayout:
    """Each edge lies where its members rank from north to south, so that the graph resembles the map."""
    core = check_structure(structure).core
    reeb = core.reeb
    require_few(len(structure.tracks), _MOST_ENTITIES, "The entities in the structure")
    require_few(reeb.vertex_count, _MOST_VERTICES, "The vertices of the Reeb graph")
    walked = list(steps(structure))
    target = {edge: k for k, step in enumerate(walked) for edge in step.before}
    runs = core.edge_members(np.arange(reeb.edge_count))
    geometry = TrackGeometry(structure.tracks)
    offsets = [float(reeb.time[step.vertices[0]]) for step in walked]
    lines: dict[int, EdgeLine] = {}
    for k, step in enumerate(walked):
        for edge, tree in step.after.items():
            wanted = _mean_rank(geometry, core.entities_of(runs.of(edge)), offsets[k], offsets[target[edge]])
            taken = [line.level for line in lines.values() if offsets[line.target] > offsets[k]]
            lines[edge] = EdgeLine(k, target[edge], _nearest_free(wanted, taken), tree.members)
    points: list[tuple[float, float]] = []
    for offset, step in zip(offsets, walked, strict=True):
        taken = [
            line.level for line in lines.values() if offsets[line.source] <= offset <= offsets[line.target]
        ]
        taken += [level for other, level in points if other == offset]
        own = [lines[edge] for edge in (*step.before, *step.after)]
        level = max(own, key=lambda line: len(line.members)).level if own else _nearest_free(0, taken)
        points.append((offset, level))
    return GraphLayout(structure, walked, points, lines)


def _mean_rank(geometry: TrackGeometry, members: Ints, start: float, end: float) -> float:
    """How many are north of some entities, on average over an interval, to the nearest half."""
    north = geometry.on_map(np.linspace(start, end, _SAMPLES + 2)[1:-1])[..., 1]
    rank = np.argsort(np.argsort(-north, axis=1, kind="stable"), axis=1)  # The absent are NaN, and so last.
    return round(2 * float(rank[:, members].mean())) / 2


def _nearest_free(wanted: float, taken: list[float]) -> float:
    levels = (wanted + sign * halves / 2 for halves in count() for sign in (1, -1))
    return next(level for level in levels if level >= 0 and all(abs(level - t) >= 1 for t in taken))
