"""The map, in matplotlib."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patches import Rectangle

from trajgroup._util.arrays import Bools
from trajgroup_widgets.painters.figures.page import Part, dress
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox, box_middle
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.shapes import (
    DASH_PIXELS,
    SCALE_BAR_PIXELS,
    MapLayer,
    MapShapes,
    map_message,
    map_note,
)
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.ticks import round_down

# The margins around the axes, in points.
_LEFT = 60
_TOP = 4
_RIGHT = 24
_BOTTOM = 36
_BAR_INSET = 0.04  # of the axes
_LAYERS = 2  # One z-order for all, so that they stack in the order in which they are added.


def paint_map(
    part: Part,
    scene: GroupsScene,
    shapes: MapShapes,
    when: str,
    box: MapBox,
    camera: Mapping[str, float],
    selected: Focus | None,
) -> str:
    """The area `box`, moved and zoomed as the `camera` on the screen is."""
    width = part.size[0] - _LEFT - _RIGHT
    height = part.size[1] - _TOP - _BOTTOM
    axes = part.figure.add_axes(part.rectangle(_LEFT, _TOP, _LEFT + width, _TOP + height))
    scale = min(width / (box[2] - box[0]), height / (box[3] - box[1])) * camera["zoom"]
    x, y = box_middle(box) + np.array([camera["x"], camera["y"]])
    sides = np.array([-0.5, 0.5]) / scale
    axes.set(xlim=x + sides * width, ylim=y + sides * height)
    _label_axes(axes, scene)
    paint_layers(axes, shapes, shapes.layers.everyone, scale)
    if selected and (marked := np.isin(shapes.now.entity, selected.members)).any():
        paint_layers(axes, shapes, shapes.layers.selected, scale, marked)
    _paint_scale_bar(axes, scene, scale, width)
    axes.text(
        0.5, 0.5, map_message(shapes.now), color=scene.theme.muted, ha="center", transform=axes.transAxes
    )
    return " · ".join(filter(None, [f"at {when}", map_note(shapes.now)]))


def paint_layers(
    axes: Axes, shapes: MapShapes, layers: Iterable[MapLayer], scale: float, among: Bools | None = None
) -> None:
    """Draw into axes that have `scale` points to a unit of the map. An artist's label is its layer's kind."""
    for layer in layers:
        if not layer.shows(scale):
            continue
        style: dict[str, Any] = {"alpha": layer.opacity, "zorder": _LAYERS, "label": layer.kind}
        if layer.kind == "veil":
            axes.add_artist(Rectangle((0, 0), 1, 1, transform=axes.transAxes, color=layer.colour, **style))
        elif layer.kind in ("tails", "links", "bridges"):
            if layer.kind == "bridges":
                style["linestyles"] = (0, (DASH_PIXELS, DASH_PIXELS))
            lines = LineCollection(list(shapes.lines(layer)), colors=layer.colour, linewidths=1, **style)
            axes.add_collection(lines, autolim=False)
        elif len(centres := shapes.centres(layer, among)):
            style["facecolors"] = "none" if layer.kind == "rings" else layer.colour
            style["edgecolors"] = layer.colour if layer.kind == "rings" else "none"
            diameter = 2 * layer.pixel_radius(scale) / scale
            discs = EllipseCollection(
                diameter, diameter, 0, units="xy", offsets=centres, offset_transform=axes.transData, **style
            )
            axes.add_collection(discs, autolim=False)


def _label_axes(axes: Axes, scene: GroupsScene) -> None:
    space = scene.tracks.space
    for axis, name in zip((axes.xaxis, axes.yaxis), words.axis_names(scene.tracks), strict=True):
        axis.set_label_text(words.with_unit(name, space.unit), color=scene.theme.muted)
        axis.labelpad = 2
    axes.locator_params(nbins=5)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.tick_params(axis="y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    dress(axes, scene.theme)


def _paint_scale_bar(axes: Axes, scene: GroupsScene, scale: float, width: float) -> None:
    length = round_down(SCALE_BAR_PIXELS / scale)
    ends = _BAR_INSET + np.array([0, length * scale / width])
    style: dict[str, Any] = {"color": scene.theme.ink, "transform": axes.transAxes, "zorder": _LAYERS + 1}
    axes.plot(ends, [_BAR_INSET, _BAR_INSET], marker=2, lw=1, **style)
    axes.text(ends.mean(), 1.5 * _BAR_INSET, words.distance(scene.tracks, length), ha="center", **style)
