"""The space-time cube, in matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba

from trajgroup._util.arrays import Bools
from trajgroup_widgets.painters.figures.page import Part
from trajgroup_widgets.scene.cube.lines import Lines
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene

_EDGE_ON = 5  # degrees of tilt within which a plane is seen from its edge
_TIME_HEIGHT = 0.8  # against the longer side of the floor
_CROWDED = 100  # lines
_LINE_WIDTH = 0.8
_CROWDED_LINE_WIDTH = 0.5


def paint_cube(part: Part, scene: GroupsScene, camera: Mapping[str, float], selected: Focus | None) -> str:
    """The cube, turned as the `camera` on the screen is."""
    cube = scene.window_scene.cube
    axes = _make_axes(part, scene, camera)
    shades = scene.cube_shades
    crowded = len(cube.lines.first) > _CROWDED
    width = _CROWDED_LINE_WIDTH if crowded else _LINE_WIDTH
    for shade in np.unique(shades)[::-1]:
        if shade == scene.colouring.ungrouped:
            opacity = 0.25 if crowded else 0.4
        else:
            opacity = 0.7 if crowded else 1.0
        _plot(
            axes, cube.lines, shades == shade, color=scene.colouring.colours[shade], alpha=opacity, lw=width
        )
    if selected:
        tubes = cube.tubes(selected)
        _plot(axes, tubes, np.ones(len(tubes.points), np.bool_), color=scene.theme.ink, lw=_LINE_WIDTH)
    return cube.note


def _make_axes(part: Part, scene: GroupsScene, camera: Mapping[str, float]) -> Any:
    """Axes in three dimensions. One that points at the reader has no labels."""
    cube = scene.window_scene.cube
    theme = scene.theme
    width, height = part.size
    rectangle = part.rectangle(0, -6, width - 40, height - 34)
    axes: Any = part.figure.add_axes(rectangle, projection="3d", proj_type="ortho", computed_zorder=False)
    axes.view_init(camera["tilt"], -90 - camera["turn"])
    axes.set_box_aspect((cube.axes[0].half, cube.axes[1].half, _TIME_HEIGHT), zoom=1.05)
    axes.set_facecolor("none")
    level = camera["tilt"] < _EDGE_ON
    end_on = {
        "x": level and camera["turn"] % 180 == 90,
        "y": level and camera["turn"] % 180 == 0,
        "z": camera["tilt"] > 90 - _EDGE_ON,
    }
    for (name, hidden), axis in zip(end_on.items(), cube.axes, strict=True):
        side = getattr(axes, f"{name}axis")
        side.set_ticks([] if hidden else axis.at, [] if hidden else axis.text, size=9, color=theme.muted)
        side.set_label_text("" if hidden else axis.title, color=theme.muted)
        side.set_pane_color(to_rgba(theme.grid, 0.25))
        side.line.set_color(theme.faint)
        axes.set(**{f"{name}lim": (-axis.half, axis.half)})
    longest_time = max(map(len, cube.axes[2].text), default=0)
    axes.zaxis.labelpad = 3.5 * longest_time
    axes.tick_params(axis="z", pad=1.3 * longest_time)
    return axes


def _plot(axes: Any, lines: Lines, chosen: Bools, **style: Any) -> None:
    """The chosen points of some lines as one curve, broken by NaN."""
    points = np.where(chosen[:, None], lines.points, np.nan)
    axes.plot(*np.insert(points, lines.first[1:-1], np.nan, axis=0).T, **style)
