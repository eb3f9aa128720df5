"""The sandbox's map: tracks whose waypoints can be dragged, over the explorer's discs and links."""

from __future__ import annotations

from collections.abc import Callable

import bqplot as bq
import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks import Trajectories
from trajgroup_widgets.painters.plot import pack_layers, show_curves
from trajgroup_widgets.scene.map.shapes import MapShapes
from trajgroup_widgets.scene.picture import Layer, circles, polylines
from trajgroup_widgets.teaching.figure import BLUE, GREEN, ORANGE, PINK, SKY, THEME, VERMILION, tint

_PIXELS = np.array([760, 330])
_MARGIN = 4
_ROOM_TO_DRAG = 1.24  # The board is this many times as large as the tracks.
_DISC_CORNERS = 48
_TIMES_TOLD_APART = 1000
_COLOURS = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY)  # Those that are legible as text.


class Board:
    """Calls `moved` with the positions of all fixes whenever a waypoint is dropped."""

    def __init__(self, tracks: Trajectories, moved: Callable[[Floats], None]) -> None:
        self._moved = moved
        low = tracks.runs.positions.min(axis=0)
        high = tracks.runs.positions.max(axis=0)
        self._unit = _ROOM_TO_DRAG * (max((high - low) / _PIXELS) or 0.01)  # of the map, in a pixel
        half = self._unit * _PIXELS / 2
        self._scales = {
            axis: bq.LinearScale(min=middle - reach, max=middle + reach, allow_padding=False)
            for axis, middle, reach in zip("xy", (low + high) / 2, half, strict=True)
        }
        self._discs = bq.Lines(scales=self._scales, stroke_width=0, fill="inside")
        self._links = bq.Lines(scales=self._scales, stroke_width=2.5)
        self._bridges = bq.Lines(scales=self._scales, stroke_width=2.5, line_style="dashed")
        self._lines: list[bq.Lines] = []
        self.handles: list[bq.Scatter] = []
        for run in range(len(tracks.runs.start)):
            self._add_track(tracks, run)
        width, height = _PIXELS + 2 * _MARGIN
        self.figure = bq.Figure(
            marks=[self._discs, self._links, self._bridges, *self._lines, *self.handles],
            fig_margin=dict.fromkeys(("top", "bottom", "left", "right"), _MARGIN),
            padding_y=0,
            # A fixed size keeps the discs round.
            layout={"width": f"{width}px", "height": f"{height}px", "flex": "none"},
            background_style={"fill": tint(THEME.grid, 0.3)},
            display_toolbar=False,
        )

    def show(self, shapes: MapShapes) -> None:
        """Draw the discs, dots and links of a moment."""
        scale = 1 / self._unit
        fills = []
        lines: dict[str, list[Layer]] = {"links": [], "bridges": []}
        for layer in shapes.layers.everyone:
            if not layer.shows(scale):
                continue
            for colour, some in shapes.parts(layer):
                if layer.kind in lines:
                    points = polylines(some[..., 0], some[..., 1])
                    lines[layer.kind].append(Layer("line", points, colour, layer.opacity))
                elif layer.kind in ("discs", "dots"):
                    points = circles(some, layer.pixel_radius(scale) / scale, _DISC_CORNERS)
                    fills.append(Layer("fill", points, colour))
        show_curves(self._discs, pack_layers(fills))
        show_curves(self._links, pack_layers(lines["links"]))
        show_curves(self._bridges, pack_layers(lines["bridges"]))

    def _add_track(self, tracks: Trajectories, run: int) -> None:
        runs = tracks.runs
        fixes = slice(runs.first[run], runs.first[run + 1])
        x, y = runs.positions[fixes].T.copy()
        entity = runs.entity[run]
        names = [
            tracks.clock.describe_time(time, tracks.span / _TIMES_TOLD_APART) for time in runs.times[fixes]
        ]
        names[0] = str(tracks.names[entity])
        shared = {"x": x, "y": y, "scales": self._scales, "colors": [_COLOURS[entity % len(_COLOURS)]]}
        handle = bq.Scatter(**shared, names=names, names_unique=False, default_size=130, enable_move=True)
        handle.stroke = THEME.paper
        handle.observe(self._dropped, ["x", "y"])
        self._lines.append(bq.Lines(**shared, stroke_width=2))
        self.handles.append(handle)

    def _dropped(self, _change: object) -> None:
        for line, handle in zip(self._lines, self.handles, strict=True):
            with line.hold_sync():
                line.x = handle.x
                line.y = handle.y
        self._moved(np.concatenate([np.column_stack((handle.x, handle.y)) for handle in self.handles]))
