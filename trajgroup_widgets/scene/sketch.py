"""The tracks as they were read, as a small drawing: where they go, and when each is present.

A wrong id or time shows at once, as a scribble or as tracks that never share a time.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats
from trajgroup.tracks.clock import describe_number
from trajgroup_widgets.scene.style.lettering import shortened
from trajgroup_widgets.scene.style.theme import THEMES

WIDTH = 420
MAP_HEIGHT = 250
_MARGIN = 14
_MOST_ENTITIES = 60
_MOST_POINTS = 12_000
_MOST_NAMED = 16
_NAME_WIDTH = 90
_NAMED_ROW = 11  # pixels
_ALL_ROWS = 110


class SketchedEntity(NamedTuple):
    name: str  # empty if there is no room for names
    colour: str
    route: str  # an SVG path on the map
    presence: str  # an SVG path along the time axis
    row: float


class Sketch(NamedTuple):
    entities: list[SketchedEntity]
    left_out: int
    scale: tuple[float, str]  # the length of the scale bar in pixels, and in words
    row_height: float
    axis: tuple[float, str, str]  # where the time axis begins, and its first and last time


def sketch_tracks(tracks: Trajectories) -> Sketch:
    runs = tracks.runs
    shown = np.unique(np.linspace(0, len(tracks) - 1, _MOST_ENTITIES).round().astype(int))
    first_run = np.searchsorted(runs.entity, np.arange(len(tracks) + 1))
    first_point = runs.first[first_run].tolist()
    picks = [_pick_points(first_point[entity], first_point[entity + 1], len(shown)) for entity in shown]
    routes = [tracks.space.to_map(runs.positions[points]) for points in picks]
    everything = np.concatenate(routes)
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    room = np.array([WIDTH, MAP_HEIGHT]) - 2 * _MARGIN
    zoom = 1 / (float((np.ptp(everything, axis=0) / room).max()) or 1.0)
    flip = np.array([1, 1 if tracks.space.unit == "px" else -1])  # In a video, y points down.
    is_named = len(tracks) <= _MOST_NAMED
    row_height = _NAMED_ROW if is_named else _ALL_ROWS / len(shown)
    left = _NAME_WIDTH if is_named else 0
    colours = THEMES["light"].categories
    entities = []
    for number, (entity, route) in enumerate(zip(shown, routes, strict=True)):
        own = slice(first_run[entity], first_run[entity + 1])
        row = (number + 0.5) * row_height
        pixels = (route - centre) * zoom * flip + [WIDTH / 2, MAP_HEIGHT / 2]
        intervals = left + np.column_stack([runs.start[own], runs.end[own]]) / (tracks.span or 1) * (
            WIDTH - left
        )
        name = shortened(str(tracks.names[entity]), _NAME_WIDTH - 6) if is_named else ""
        colour = colours[number % len(colours)]
        entities.append(
            SketchedEntity(name, colour, _route_path(pixels), _presence_path(intervals, row), row)
        )
    bar = 10 ** math.floor(math.log10(WIDTH / 3 / zoom))
    resolution = tracks.span / 1000 or 1
    return Sketch(
        entities,
        len(tracks) - len(shown),
        (bar * zoom, _describe_length(bar, tracks.space.unit)),
        row_height,
        (
            left,
            tracks.clock.describe_time(0, resolution),
            tracks.clock.describe_time(tracks.span, resolution),
        ),
    )


def _pick_points(start: int, stop: int, entities: int) -> np.ndarray:
    # An odd stride keeps the scribble of two entities that take turns under one id.
    stride = ((stop - start) * entities // _MOST_POINTS) | 1
    return np.arange(start, stop, stride)


def _route_path(pixels: Floats) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels) + "h0"


def _presence_path(intervals: Floats, row: float) -> str:
    distinct = np.unique(intervals.round(), axis=0)
    return "".join(f"M{start:.0f},{row:.1f}H{max(end, start + 1):.0f}" for start, end in distinct)


def _describe_length(length: float, unit: str) -> str:
    if unit == "m" and length >= 1000:
        return f"{describe_number(length / 1000)} km"
    return f"{describe_number(length)} {unit}".strip()
