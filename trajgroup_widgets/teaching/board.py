"""The sandbox's map: tracks whose waypoints can be dragged, and their discs at one time."""

from __future__ import annotations

from collections.abc import Callable

import bqplot as bq
import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks import Trajectories
from trajgroup_widgets.teaching.discs import Discs
from trajgroup_widgets.teaching.figure import BLUE, GREEN, GREY, INK, ORANGE, PINK, SKY, VERMILION
from trajgroup_widgets.teaching.paths import name_of, path

_PIXELS = np.array([760, 330])
_MARGIN = 4
_COLOURS = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY)  # Those that are legible as text.
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49))


class Board:
    """Calls `moved` with the positions of all fixes whenever a waypoint is dropped."""

    def __init__(self, tracks: Trajectories, moved: Callable[[Floats], None]) -> None:
        self._moved = moved
        self._scales = _scales(tracks.runs.positions)
        self._discs = bq.Lines(scales=self._scales, colors=[GREY], stroke_width=1, fill="inside")
        self._discs.fill_colors = ["#6B6B6B26"]
        self._links = bq.Lines(scales=self._scales, colors=[INK], stroke_width=2.5)
        self._lines: list[bq.Lines] = []
        self.handles: list[bq.Scatter] = []
        for run in range(len(tracks.runs.start)):
            self._add_track(tracks, run)
        width, height = _PIXELS + 2 * _MARGIN
        self.figure = bq.Figure(
            marks=[self._discs, *self._lines, self._links, *self.handles],
            fig_margin=dict.fromkeys(("top", "bottom", "left", "right"), _MARGIN),
            padding_y=0,
            # A fixed size keeps the discs round.
            layout={"width": f"{width}px", "height": f"{height}px", "flex": "none"},
            background_style={"fill": "#F7F7F7"},
            display_toolbar=False,
        )

    def show(self, shot: Discs, eps: float) -> None:
        places = {run: complex(*place) for run, place in shot.places.items()}
        _trace(self._discs, [place + eps * _CIRCLE for place in places.values()])
        _trace(self._links, [np.array([places[a], places[b]]) for a, b in shot.links.edges])

    def _add_track(self, tracks: Trajectories, run: int) -> None:
        runs = tracks.runs
        x, y = path(tracks, run).T
        times = runs.times[runs.first[run] : runs.first[run + 1]]
        names = [tracks.clock.describe_time(time, tracks.span / 1000) for time in times]
        names[0] = name_of(tracks, run)
        shared = {
            "x": x,
            "y": y,
            "scales": self._scales,
            "colors": [_COLOURS[runs.entity[run] % len(_COLOURS)]],
        }
        line = bq.Lines(**shared, stroke_width=2)
        handle = bq.Scatter(**shared, names=names, names_unique=False, default_size=130, enable_move=True)
        handle.stroke = "white"
        handle.observe(self._dropped, ["x", "y"])
        self._lines.append(line)
        self.handles.append(handle)

    def _dropped(self, _change: object) -> None:
        for line, handle in zip(self._lines, self.handles, strict=True):
            with line.hold_sync():
                line.x = handle.x
                line.y = handle.y
        self._moved(np.concatenate([np.column_stack((handle.x, handle.y)) for handle in self.handles]))


def _scales(positions: Floats) -> dict[str, bq.LinearScale]:
    low = positions.min(axis=0)
    high = positions.max(axis=0)
    half = _PIXELS * (max((high - low) / _PIXELS) or 0.01) * 0.62
    limits = zip("xy", (low + high) / 2 - half, (low + high) / 2 + half, strict=True)
    return {axis: bq.LinearScale(min=least, max=most, allow_padding=False) for axis, least, most in limits}


def _trace(mark: bq.Lines, shapes: list[np.ndarray]) -> None:
    """Shapes of complex points as one curve, broken by NaN."""
    points = np.concatenate([[], *(np.append(shape, complex(np.nan, np.nan)) for shape in shapes)])[:-1]
    with mark.hold_sync():
        mark.x = points.real.copy()
        mark.y = points.imag.copy()
