"""The space-time cube, in matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.colors import to_rgba

from trajgroup._util.arrays import Bools
from trajgroup_widgets.painters.figures.page import Part
from trajgroup_widgets.scene.cube.lines import Lines
from trajgroup_widgets.state import State


def paint_cube(part: Part, size: tuple[int, int], state: State, camera: dict[str, float]) -> str:
    scene = state.scene
    cube = state.scene.window_scene.cube
    theme = state.scene.theme
    rectangle = part.rectangle(0, -6, size[0] - 40, size[1] - 34)
    axes: Any = part.figure.add_axes(rectangle, projection="3d", proj_type="ortho", computed_zorder=False)
    axes.view_init(camera["tilt"], -90 - camera["turn"])
    axes.set_box_aspect((cube.axes[0].half, cube.axes[1].half, 0.8), zoom=1.05)
    axes.set_facecolor("none")
    end_on = (
        camera["tilt"] < 5 and abs(camera["turn"]) % 180 == 90,
        camera["tilt"] < 5 and camera["turn"] % 180 == 0,
    )
    for name, axis, hidden in zip("xyz", cube.axes, (*end_on, camera["tilt"] > 85), strict=True):
        side = getattr(axes, f"{name}axis")
        side.set_ticks([] if hidden else axis.at, [] if hidden else axis.text, size=9, color=theme.muted)
        side.set_label_text("" if hidden else axis.title, color=theme.muted)
        side.set_pane_color(to_rgba(theme.grid, 0.25))
        side.line.set_color(theme.faint)
        axes.set(**{f"{name}lim": (-axis.half, axis.half)})
    axes.zaxis.labelpad = 3.5 * max(map(len, cube.axes[2].text), default=0)
    axes.tick_params(axis="z", pad=1.3 * max(map(len, cube.axes[2].text), default=0))

    shade = scene.cube_shades
    colouring = scene.colouring
    crowded = len(cube.lines.first) > 100
    for k in np.unique(shade)[::-1]:
        opacity = (
            (0.25 if k == colouring.ungrouped else 0.7) if crowded else 0.4 if k == colouring.ungrouped else 1
        )
        _plot(
            axes,
            cube.lines,
            shade == k,
            color=colouring.colours[k],
            alpha=opacity,
            lw=0.5 if crowded else 0.8,
        )
    if state.selected:
        tubes = cube.tubes(state.selected)
        _plot(axes, tubes, np.ones(len(tubes.points), np.bool_), color=theme.ink, lw=0.8)
    return cube.note


def _plot(axes: Any, lines: Lines, chosen: Bools, **style: Any) -> None:
    points = np.insert(np.where(chosen[:, None], lines.points, np.nan), lines.first[1:-1], np.nan, axis=0)
    axes.plot(*points.T, **style)
