"""Tracks as lines on the map: all of them as context, and those of a selection."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox, TrackGeometry, bounding_box, box_width

_CONTEXT_POINTS = 24_000
_CONTEXT_ENTITIES = 600
_CONTEXT_RUNS = 4000
_ROUTE_POINTS = 1200
_ROUTE_MEMBERS = 12
_REACH = 1.5  # widths of the box of all tracks, from its middle. Lines end there.
_CELLS = 40  # along that box, to find how densely the lines lie

# The context is the fainter, the more of its area its lines would cover.
CONTEXT_INK = 0.45
CONTEXT_OPACITIES = (0.14, 0.33)


class Routes(NamedTuple):
    """Line k has the points ``first[k]:first[k + 1]``, and belongs to ``entity[k]``."""

    points: Floats  # (points, 2)
    first: Ints
    entity: Ints

    def lines(self) -> list[Floats]:
        return np.split(self.points, self.first[1:-1]) if len(self.entity) else []

    def box(self) -> MapBox | None:
        return bounding_box(self.points) if len(self.points) else None


class Context(NamedTuple):
    routes: Routes
    density: float  # the length of the lines in a unit of area

    def opacity(self, scale: float) -> float:
        """At so many pixels to a unit of the map."""
        return float(np.clip(CONTEXT_INK * scale / self.density, *CONTEXT_OPACITIES))


_contexts: WeakKeyDictionary[TrackGeometry, Context] = WeakKeyDictionary()


def context_of(geometry: TrackGeometry) -> Context:
    """All tracks through their own fixes, or through every so many of those."""
    if geometry not in _contexts:
        routes = _thinned_tracks(geometry)
        _contexts[geometry] = Context(routes, _density(routes, box_width(geometry.box) / _CELLS or 1.0))
    return _contexts[geometry]


def route_of(geometry: TrackGeometry, focus: Focus) -> Routes:
    """Where a group's members go for as long as it lasts, or an entity's whole track."""
    ranked = focus.members[np.argsort(geometry.companions.rank[focus.members])]
    members = np.sort(ranked[:: (len(ranked) - 1) // _ROUTE_MEMBERS + 1])
    runs = geometry.tracks.runs
    chosen = np.flatnonzero(
        np.isin(runs.entity, members) & (runs.start <= focus.end) & (runs.end >= focus.start)
    )
    chosen = chosen[:: len(chosen) // (_ROUTE_POINTS // 2) + 1].tolist()
    times = [runs.times[runs.first[run] : runs.first[run + 1]] for run in chosen]
    spans = [np.searchsorted(some, (focus.start, focus.end)) for some in times]
    stride = sum(int(end - start) for start, end in spans) // _ROUTE_POINTS + 1
    positions = []
    for run, some, (start, end) in zip(chosen, times, spans, strict=True):
        ends = np.clip((focus.start, focus.end), some[0], some[-1])
        at = np.concatenate((ends[:1], some[start:end:stride], ends[1:]))
        axes = runs.positions[runs.first[run] : runs.first[run + 1]].T
        positions.append(np.column_stack([np.interp(at, some, axis) for axis in axes]))
    points = geometry.tracks.space.to_map(np.concatenate(positions))
    return Routes(points, np.cumsum([0, *map(len, positions)]), runs.entity[chosen])


def _thinned_tracks(geometry: TrackGeometry) -> Routes:
    runs = geometry.tracks.runs
    steps = np.diff(runs.first) - 1
    is_shown = runs.entity % (len(geometry.tracks) // _CONTEXT_ENTITIES + 1) == 0
    chosen = np.flatnonzero(is_shown & (steps > 0))
    chosen = chosen[:: len(chosen) // _CONTEXT_RUNS + 1]
    stride = int(steps[chosen].sum()) // _CONTEXT_POINTS + 1
    counts = -(-steps[chosen] // stride) + 1
    run = np.repeat(chosen, counts)
    place = np.arange(len(run)) - np.repeat(np.cumsum(counts) - counts, counts)
    points = geometry.tracks.space.to_map(
        runs.positions[runs.first[run] + np.minimum(place * stride, steps[run])]
    )

    middle = np.add(geometry.box[:2], geometry.box[2:]) / 2
    kept = np.flatnonzero(np.abs(points - middle).max(axis=1) <= _REACH * box_width(geometry.box))
    first = (
        np.flatnonzero(np.diff(kept + run[kept], prepend=-2, append=-2) != 1)
        if len(kept)
        else np.zeros(1, int)
    )
    return Routes(points[kept], first, runs.entity[run[kept][first[:-1]]])


def _density(routes: Routes, cell: float) -> float:
    """That of the cell in which the average stretch of line lies."""
    lengths = np.hypot(*np.diff(routes.points, axis=0).T)
    lengths[routes.first[1:-1] - 1] = 0
    if not lengths.any():
        return 1.0
    _, place = np.unique(np.floor(routes.points[1:] / cell) @ (1, 1j), return_inverse=True)
    in_cell = np.bincount(place, lengths)
    return float(in_cell @ in_cell / in_cell.sum()) / cell**2
