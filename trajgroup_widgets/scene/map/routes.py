"""Tracks as lines on the map: all of them as context, and those of a selection."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.tracks.runs import Runs
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox, TrackGeometry, bounding_box, box_width

_CONTEXT_POINTS = 24_000
_CONTEXT_ENTITIES = 600
_CONTEXT_RUNS = 4000
_ROUTE_POINTS = 1200
_GROUP_ROUTE_POINTS = 600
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
    members = focus.members[:: (len(focus.members) - 1) // _ROUTE_MEMBERS + 1]
    runs = geometry.tracks.runs
    is_shown = np.zeros(len(geometry.tracks), np.bool_)
    is_shown[members] = True
    chosen = np.flatnonzero(is_shown[runs.entity] & (runs.start <= focus.end) & (runs.end >= focus.start))
    most_points = _ROUTE_POINTS if len(members) == 1 else _GROUP_ROUTE_POINTS
    chosen = chosen[:: len(chosen) // (most_points // 2) + 1]

    # Each line runs from the last fix at or before the start to the first at or after the end.
    first, last = np.transpose([_fixes_around(runs, run, focus.start, focus.end) for run in chosen.tolist()])
    fixes, ends = _every_so_many(first, last, most_points)
    positions = runs.positions[fixes]
    positions[ends[:-1]] = _between(runs, first, np.minimum(first + 1, last), focus.start)
    positions[ends[1:] - 1] = _between(runs, np.maximum(last - 1, first), last, focus.end)
    return Routes(geometry.tracks.space.to_map(positions), ends, runs.entity[chosen])


def _fixes_around(runs: Runs, run: int, start: float, end: float) -> tuple[int, int]:
    first = int(runs.first[run])
    times = runs.times[first : runs.first[run + 1]]
    before = max(int(times.searchsorted(start, "right")) - 1, 0)
    return first + before, first + min(int(times.searchsorted(end)), len(times) - 1)


def _between(runs: Runs, before: Ints, after: Ints, time: float) -> Floats:
    """The positions at a time on some steps, or at their nearer ends."""
    length = runs.times[after] - runs.times[before]
    share = ((time - runs.times[before]) / np.where(length > 0, length, 1)).clip(0, 1)[:, None]
    return runs.positions[before] + share * (runs.positions[after] - runs.positions[before])


def _every_so_many(first: Ints, last: Ints, most: int) -> tuple[Ints, Ints]:
    """About `most` fixes from some ranges, with both ends of each, and where each range begins among them."""
    steps = last - first
    stride = int(steps.sum()) // most + 1
    counts = -(-steps // stride) + 1
    starts = np.concatenate(([0], np.cumsum(counts)))
    place = np.arange(starts[-1]) - np.repeat(starts[:-1], counts)
    return np.minimum(np.repeat(first, counts) + place * stride, np.repeat(last, counts)), starts


def _thinned_tracks(geometry: TrackGeometry) -> Routes:
    runs = geometry.tracks.runs
    steps = np.diff(runs.first) - 1
    is_shown = runs.entity % (len(geometry.tracks) // _CONTEXT_ENTITIES + 1) == 0
    chosen = np.flatnonzero(is_shown & (steps > 0))
    chosen = chosen[:: len(chosen) // _CONTEXT_RUNS + 1]
    fixes, starts = _every_so_many(runs.first[chosen], runs.first[chosen + 1] - 1, _CONTEXT_POINTS)
    run = np.repeat(chosen, np.diff(starts))
    points = geometry.tracks.space.to_map(runs.positions[fixes])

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
