"""A chart over time, in matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from trajgroup_widgets.painters.figures.page import Part, dress
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Chart, Layer
from trajgroup_widgets.scene.ticks import time_title

_AXIS_TITLE_HEIGHT = 12  # points


def paint_chart(part: Part, scene: GroupsScene, chart: Chart, selected: Focus | None) -> str:
    """A chart of a scene, with the outline of the selection."""
    picture = chart.picture
    theme = scene.theme
    frame = picture.frame
    axes = part.figure.add_axes(
        part.rectangle(frame.left, frame.top, frame.right, frame.bottom - _AXIS_TITLE_HEIGHT)
    )
    axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top), yticks=[], axisbelow=True)
    axes.set_xticks([tick.at for tick in picture.ticks], [tick.text for tick in picture.ticks])
    axes.set_xlabel(time_title(scene.tracks.clock), color=theme.muted, labelpad=2)
    axes.grid(axis="x", color=theme.grid)
    axes.spines[["left", "top", "right"]].set_visible(False)
    dress(axes, theme)
    for layer in picture.layers:
        _paint_layer(axes, layer)
    if selected:
        axes.add_artist(
            PathPatch(_path(chart.marks(selected), closed=True), fill=False, color=theme.ink, zorder=3)
        )
    for label in picture.labels:
        axes.text(label.x, label.y, label.text, color=label.colour, ha="center", va="center_baseline", size=9)
    axes.text(0.5, 0.5, picture.message, color=theme.muted, ha="center", transform=axes.transAxes)
    return picture.note


def _paint_layer(axes: Axes, layer: Layer) -> None:
    style: dict[str, Any] = {"color": layer.colour, "alpha": layer.opacity, "zorder": 2, "clip_on": False}
    if layer.kind == "dots":
        axes.scatter(layer.points[:, 0], layer.points[:, 1], s=layer.width**2, linewidths=0, **style)
    else:
        filled = layer.kind == "fill"
        axes.add_artist(PathPatch(_path(layer.points, filled), fill=filled, lw=0 if filled else 0.7, **style))


def _path(points: np.ndarray, closed: bool) -> Path:
    ends = np.isnan(points[:, 0])
    codes = np.where(ends, Path.CLOSEPOLY, np.where(np.roll(ends, 1), Path.MOVETO, Path.LINETO))
    kept = slice(None) if closed else ~ends
    return Path(np.nan_to_num(points)[kept], codes[kept])
