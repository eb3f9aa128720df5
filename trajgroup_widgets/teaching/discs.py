"""Discs, links and components at a few times."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from trajgroup._util.arrays import Floats
from trajgroup.core import describe_distance
from trajgroup.engine import Engine
from trajgroup.errors import UserError
from trajgroup.report import counted
from trajgroup.tracks import Trajectories
from trajgroup_widgets.painters.figures import POINTS_PER_INCH
from trajgroup_widgets.painters.figures.map import paint_layers
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.map.moment import Moment
from trajgroup_widgets.scene.map.shapes import component_shapes
from trajgroup_widgets.scene.window import StructureScene
from trajgroup_widgets.teaching.figure import (
    INK,
    THEME,
    WIDTH,
    TeachingFigure,
    fit_map,
    heading,
    inches_per_unit,
    panel_values,
    require_few,
    when,
    write,
)

_MOST_ENTITIES = 64
_MOST_TIMES = 4
_PADDING = 0.1  # around the discs, as a share of their extent
_BAR_DROP = -0.065  # of a panel's height

# In inches.
_MARGIN = 0.1
_TOP = 0.35
_BOTTOM = 0.4
_WIDEST_PANEL = 4.0
_PANEL_HEIGHTS = (1.5, 3.2)

# In points.
_NAME_GAP = 5
_ROOMY_DISC = 16  # A disc of this radius has room for a name.

_SIDES = {
    (0, 1): ("center", "bottom"),
    (0, -1): ("center", "top"),
    (1, 0): ("left", "center"),
    (-1, 0): ("right", "center"),
}


def draw_discs(tracks: Trajectories, eps: float, times: Any) -> TeachingFigure:
    """Draw the discs and their links as the explorer's map does, at one time or at several side by side.

    Each component has a colour, and a lone entity is grey. All panels have the same scale.

    Parameters
    ----------
    tracks
        Up to 64 entities.
    eps
        The radius of each disc, in the unit of the positions (metres for lon/lat).
    times
        One time or a list of up to four, in the tracks' own kind of time.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each time.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> from trajgroup_widgets.teaching import draw_discs
    >>> draw_discs(scenario("chain").tracks, eps=0.5, times=[1, 9.5]).savefig("discs.pdf")
    """
    engine = Engine(tracks)
    require_few(len(tracks), _MOST_ENTITIES, "The entities in tracks")
    scene = StructureScene(engine, TrackGeometry(tracks), eps, 0)
    offsets = [_offset(tracks, time) for time in panel_values(times, "times", _MOST_TIMES)]
    maps = [component_shapes(scene, offset, THEME) for offset in offsets]
    extent = np.max([np.ptp(_points(shapes.now), axis=0) for shapes in maps], axis=0) + 2 * eps
    extent += _PADDING * (extent.max() or 1)
    width = min(WIDTH / len(maps) - 2 * _MARGIN, _WIDEST_PANEL)
    height = float(np.clip(width * extent[1] / extent[0], *_PANEL_HEIGHTS))
    pitch = width + 2 * _MARGIN
    figure = TeachingFigure(pitch * len(maps), _TOP + height + _BOTTOM)
    for column, (offset, shapes) in enumerate(zip(offsets, maps, strict=True)):
        axes = figure.panel(_MARGIN + column * pitch, _TOP, width, height)
        points = _points(shapes.now)
        fit_map(axes, (points.min(axis=0) + points.max(axis=0)) / 2, extent)
        scale = POINTS_PER_INCH * inches_per_unit(axes)
        paint_layers(axes, shapes, shapes.layers.everyone, scale)
        for index, entity in enumerate(shapes.now.entity):
            _name(axes, str(tracks.names[entity]), shapes.now, index, eps * scale)
        edges = scene.structure.edges_at(np.array([offset]), scene.structure.slack)
        components = counted(len(np.unique(edges[edges >= 0])), "component")
        time = when(scene.result, offset)
        heading(axes, f"{time}: {components}" if tracks.clock.dated else f"t = {time}: {components}")
    _scale_bar(figure.axes[0], tracks, eps)
    return figure


def _offset(tracks: Trajectories, time: Any) -> float:
    offset = tracks.clock.offset(time, "times")
    slack = tracks.clock.slack(tracks.span)
    if not -slack <= offset <= tracks.span + slack:
        raise UserError(
            f"times has {time!r}, outside the tracks. Give times from {tracks.start} to {tracks.end}."
        )
    return offset


def _points(now: Moment) -> Floats:
    """What a panel must show, even if nobody is present."""
    return now.xy if len(now.xy) else np.zeros((1, 2))


def _name(axes: Axes, name: str, now: Moment, index: int, radius: float) -> None:
    """On the side that is furthest from the links: next to the dot, or outside a disc too small for that."""
    outside = radius < _ROOMY_DISC
    linked = now.links[(now.links == index).any(axis=1)].ravel()
    directions = [vector / np.hypot(*vector) for vector in now.xy[linked] - now.xy[index] if vector.any()]

    def crowding(side: tuple[int, int]) -> tuple[float, bool]:
        nearest_link = max([0, *(round(float(direction @ side), 1) for direction in directions)])
        return nearest_link, bool(side[0]) != outside  # In a tie: beside a small disc, or above the dot.

    side = min(_SIDES, key=crowding)
    gap = _NAME_GAP + radius if outside else _NAME_GAP
    ha, va = _SIDES[side]
    write(axes, name, now.xy[index], (gap * side[0], gap * side[1]), ha=ha, va=va)


def _scale_bar(axes: Axes, tracks: Trajectories, eps: float) -> None:
    below = axes.get_xaxis_transform()
    ends = axes.get_xlim()[0] + np.array([0, 2 * eps])
    axes.plot(ends, [_BAR_DROP, _BAR_DROP], "|-", color=INK, lw=1, ms=5, transform=below, clip_on=False)
    text = f"link distance 2ε = {describe_distance(tracks, 2 * eps)}"
    write(axes, text, (ends[1], _BAR_DROP), (6, 0), xycoords=below, ha="left")
