"""A chart over time, in matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from trajgroup_widgets.painters.figures.page import Part, dress
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Chart, Layer, Picture
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.scene.ticks import time_title

_AXIS_TITLE_HEIGHT = 12  # points
_LABEL_SIZE = 9.5  # The usual font of figures is wider than the browser's.
_VEIL_OPACITY = 0.68
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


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
    for layer in (*picture.layers, *picture.accents):
        _paint_layer(axes, layer)
    outline = chart.marks(selected) if selected else np.empty((0, 2))
    selection = _path(outline, closed=True) if len(outline) else None
    if selection:
        _mark(axes, picture, selection, theme)
    for label in picture.lettering:
        is_veiled = selection and not selection.contains_point((label.x, label.y))
        colour = theme.ink if is_veiled else label.colour
        align = _ALIGNMENTS[label.anchor]
        axes.text(
            label.x, label.y, label.text, color=colour, ha=align, va="center_baseline", size=_LABEL_SIZE
        )
    axes.text(0.5, 0.5, picture.message, color=theme.muted, ha="center", transform=axes.transAxes)
    return picture.note


def _mark(axes: Axes, picture: Picture, selection: Path, theme: Theme) -> None:
    """Veil the picture, outline the selection, and paint what lies inside the outline once more."""
    frame = picture.frame
    if not picture.opened:
        axes.axvspan(frame.left, frame.right, color=theme.paper, alpha=_VEIL_OPACITY, lw=0, zorder=2)
    axes.add_artist(PathPatch(selection, fill=False, color=theme.ink, lw=2.2, joinstyle="round", zorder=2))
    axes.add_artist(PathPatch(selection, color=theme.paper, lw=0, zorder=2))
    for layer in picture.layers:
        artist = _paint_layer(axes, layer)
        artist.set_clip_on(True)
        artist.set_clip_path(selection, axes.transData)


def _paint_layer(axes: Axes, layer: Layer) -> Artist:
    style: dict[str, Any] = {"color": layer.colour, "alpha": layer.opacity, "zorder": 2, "clip_on": False}
    if layer.kind == "dots":
        return axes.scatter(layer.points[:, 0], layer.points[:, 1], s=layer.width**2, linewidths=0, **style)
    filled = layer.kind == "fill"
    width = 0 if filled else layer.width
    return axes.add_artist(
        PathPatch(_path(layer.points, filled), fill=filled, lw=width, joinstyle="round", **style)
    )


def _path(points: np.ndarray, closed: bool) -> Path:
    ends = np.isnan(points[:, 0])
    codes = np.where(ends, Path.CLOSEPOLY, np.where(np.roll(ends, 1), Path.MOVETO, Path.LINETO))
    kept = slice(None) if closed else ~ends
    return Path(np.nan_to_num(points)[kept], codes[kept])
