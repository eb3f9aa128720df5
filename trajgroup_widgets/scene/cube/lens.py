"""The cube as it falls in a panel, and its box and axes. ``static/cube_lens.js`` does the same."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.cube.lines import Axis
from trajgroup_widgets.scene.map.labels import LABEL_HEIGHT, Room
from trajgroup_widgets.scene.picture import Label
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import Theme

# In pixels.
_TOP = 16
_BOTTOM = 30
_RIGHT = 34
_SHORTEST_AXIS = 40
_TICK_LENGTH = 3
_TICK_GAP = 6
_TITLE_GAPS = (19, 25, 33, 45, 60, 6)

_FLOOR_SHARE = 0.3  # of the height at most, until the cube is seen from nearly above
_MOST_STRETCH = 3.0  # of the floor's width against its depth, when it is seen from the side


class Lens:
    """A parallel projection that fills the panel. The floor is flattened where that leaves more to time."""

    def __init__(
        self, axes: Sequence[Axis], size: tuple[float, float], camera: Mapping[str, float], y_down: bool
    ) -> None:
        self.axes = axes
        self.size = size
        cos = math.cos(math.radians(camera["turn"]))
        sin = math.sin(math.radians(camera["turn"]))
        rise = math.sin(math.radians(camera["tilt"]))
        lean = math.cos(math.radians(camera["tilt"]))
        flip = -1 if y_down else 1
        left = max(map(text_width, axes[2].text + axes[1].text), default=0) + 2 * _TICK_GAP
        across = (size[0] - left - _RIGHT) / 2
        up = (size[1] - _TOP - _BOTTOM) / 2
        deep = axes[0].half * abs(sin) + axes[1].half * abs(cos)
        wide = axes[0].half * abs(cos) + axes[1].half * abs(sin)
        deepest = up * (_FLOOR_SHARE + (1 - _FLOOR_SHARE) * rise**4) / deep
        self.scale = min(across / wide, deepest / (rise + 1e-9) * (1 + (_MOST_STRETCH - 1) * lean**2))
        self.depth_scale = min(self.scale * rise, deepest)
        tall = (up - self.depth_scale * deep) * min(1, 4 * lean)
        self._middle = np.array([left + across, _TOP + up])
        self._steps = np.array(
            [
                [cos * self.scale, -sin * self.depth_scale],
                [-flip * sin * self.scale, -flip * cos * self.depth_scale],
                [0, -tall],
            ]
        )
        # The corner of the floor that is farthest away. The two walls meet there.
        self.back = axes[0].half * (1 if sin > 1e-6 else -1), flip * axes[1].half * (1 if cos > -1e-6 else -1)

    def to_pixels(self, points: object) -> Floats:
        return self._middle + np.asarray(points, float) @ self._steps

    def level(self, height: float) -> Floats:
        """The outline of a level plane, from the back corner round to it again."""
        x, y = self.back
        return self.to_pixels(
            [[x, y, height], [x, -y, height], [-x, -y, height], [-x, y, height], [x, y, height]]
        )

    def walls(self, height: float) -> Floats:
        """A level line along the two walls."""
        return self.level(height)[[3, 0, 1]]

    def grid(self) -> list[Floats]:
        x, y = self.back
        x_axis, y_axis, time_axis = self.axes
        lines = [[[at, -y, -1], [at, y, -1], [at, y, 1]] for at in x_axis.at]
        lines += [[[-x, at, -1], [x, at, -1], [x, at, 1]] for at in y_axis.at]
        lines += [[[*corner, -1], [*corner, 1]] for corner in ((x, y), (-x, y), (x, -y))]
        return [*map(self.to_pixels, lines), *map(self.walls, [-1, *time_axis.at, 1])]

    def time_edge(self, height: float) -> Floats:
        """The point of the time axis at a height."""
        ends = self.walls(height)[[0, 2]]
        return ends[ends[:, 0].argmin()]

    def lettering(self, room: Room, theme: Theme) -> tuple[list[Floats], list[Label]]:
        """The three axes with their ticks and titles, as far as there is room."""
        x, y = self.back
        x_axis, y_axis, time_axis = self.axes
        edges = [
            (time_axis, np.array([self.time_edge(-1), self.time_edge(1)])),
            (x_axis, self.to_pixels([[-x_axis.half, -y, -1], [x_axis.half, -y, -1]])),
            (y_axis, self.to_pixels([[-x, -y_axis.half, -1], [-x, y_axis.half, -1]])),
        ]
        lines = []
        labels = []
        titles = []
        for axis, ends in edges:
            way = ends[1] - ends[0]
            if np.hypot(*way) < _SHORTEST_AXIS:
                continue
            middle = ends.mean(axis=0)
            out = np.array([way[1], -way[0]]) / np.hypot(*way)
            out *= 1 if out @ (middle - self._middle) >= 0 else -1
            direction = (np.sign(out[0]), 0) if abs(out[0]) > 0.6 else (0, np.sign(out[1]))
            lines.append(ends)
            for at, text in zip(axis.at, axis.text, strict=True):
                point = middle + way * at / axis.half / 2
                if placed := room.put(text, point, direction, _TICK_GAP):
                    lines.append(np.array([point, point + _TICK_LENGTH * out]))
                    labels.append(Label(placed.x, placed.y, text, theme.muted, "middle"))
            if axis is time_axis:
                left = max(ends[1, 0] - text_width(axis.title) - _TICK_GAP, 2)
                top = max(ends[1, 1] - 1.5 * LABEL_HEIGHT, 0)
                labels.append(Label(left, top + LABEL_HEIGHT / 2, axis.title, theme.ink))
                room.take(left, top, left + text_width(axis.title), top + LABEL_HEIGHT)
            else:
                titles.append((axis.title, middle, way, direction))
        for title, middle, way, direction in titles:
            tries = ((gap, share) for gap in _TITLE_GAPS for share in (0, 0.2, -0.2, 0.4, -0.4))
            found = (room.put(title, middle + share * way, direction, gap) for gap, share in tries)
            if placed := next(filter(None, found), None):
                labels.append(Label(placed.x, placed.y, title, theme.ink, "middle"))
        return lines, labels

    def cut_mark(self, height: float) -> list[Floats]:
        """Two slashes through the time axis."""
        slash = self.time_edge(height) + np.array([[-4, 2], [4, -2]])
        return [slash + np.array([0, -2]), slash + np.array([0, 2])]
