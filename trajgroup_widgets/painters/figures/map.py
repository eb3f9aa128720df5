"""The map, in matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from trajgroup_widgets.painters.figures.chart import dress
from trajgroup_widgets.painters.figures.page import Part
from trajgroup_widgets.scene.geometry import MapBox
from trajgroup_widgets.scene.map.moment import Moment
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.ticks import round_step
from trajgroup_widgets.state import State

_SMALLEST_DISC = 3.5


def paint_map(part: Part, size: tuple[int, int], state: State, now: Moment, box: MapBox, camera: Any) -> str:
    scene = state.scene
    camera = camera or {"zoom": 1, "x": 0, "y": 0}
    width = size[0] - 84
    height = size[1] - 40
    space = state.tracks.space
    axes = part.figure.add_axes(part.rectangle(60, 4, 60 + width, 4 + height))
    scale = min(width / (box[2] - box[0]), height / (box[3] - box[1])) * camera["zoom"]
    x = (box[0] + box[2]) / 2 + camera["x"]
    y = (box[1] + box[3]) / 2 + camera["y"]
    axes.set(xlim=x + np.array([-0.5, 0.5]) * width / scale, ylim=y + np.array([-0.5, 0.5]) * height / scale)
    for axis, name in zip(
        (axes.xaxis, axes.yaxis), ("east", "north") if space.geographic else "xy", strict=True
    ):
        axis.set_label_text(name + f" ({space.unit})" * bool(space.unit), color=scene.theme.muted)
        axis.labelpad = 2
    axes.locator_params(nbins=5)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.tick_params(axis="y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    dress(axes, scene.theme)
    _paint_entities(axes, state, now, scene.structure.eps * scale)

    length = round_step(45 / scale)
    bar = 0.04 + np.array([0, length * scale / width])
    axes.plot(bar, [0.04] * 2, color=scene.theme.ink, marker=2, transform=axes.transAxes, lw=1, zorder=5)
    axes.text(bar.mean(), 0.06, words.distance(state.tracks, length), ha="center", transform=axes.transAxes)
    return f"at {scene.when(state.offset)}"


def _paint_entities(axes: Axes, state: State, now: Moment, radius: float) -> None:
    theme = state.scene.theme
    colouring = state.scene.colouring
    colours = np.array([to_rgb(colour) for colour in colouring.colours])[now.shade]
    grouped = now.shade != colouring.ungrouped
    outline = max(radius, _SMALLEST_DISC)

    def discs(chosen: Any, radius: float, colour: Any) -> None:
        axes.scatter(
            now.xy[chosen, 0], now.xy[chosen, 1], s=(2 * radius) ** 2, color=colour, linewidths=0, zorder=2
        )

    discs(~grouped, radius, theme.grid)
    discs(grouped, outline + 0.6, colours[grouped])
    discs(grouped, outline - 0.6, 0.22 * colours[grouped] + 0.78 * np.array(to_rgb(theme.paper)))
    for lines, colour in ((now.xy[now.links], colours[now.links[:, 0]]), (now.tails.swapaxes(0, 1), colours)):
        axes.add_collection(
            LineCollection(list(lines), colors=colour, linewidths=0.6, alpha=0.5, zorder=2), False
        )
    dot = 1.3 if len(now.xy) > 150 else 2.4
    if state.selected:
        discs(np.isin(now.entity, state.selected.members), dot + 1.3, theme.ink)
    discs(slice(None), dot, np.where(grouped[:, None], colours, to_rgb(theme.muted)))
