"""Discs, links and components at a few times."""

from __future__ import annotations

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from trajgroup._util.arrays import Floats
from trajgroup.engine import Engine
from trajgroup.errors import UserError
from trajgroup.report import counted
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number
from trajgroup_widgets.teaching.figure import (
    FAINT,
    GREY,
    INK,
    PALETTE,
    WIDTH,
    TeachingFigure,
    heading,
    inches_per_unit,
    require_few,
    several,
    when,
    write,
)
from trajgroup_widgets.teaching.paths import name_of, places_at

_MOST_ENTITIES = 64
_MARGIN = 0.1
_SIDES = {
    (0, 1): ("center", "bottom"),
    (0, -1): ("center", "top"),
    (1, 0): ("left", "center"),
    (-1, 0): ("right", "center"),
}


class Discs(NamedTuple):
    offset: float
    places: dict[int, Floats]  # by run
    links: nx.Graph


def draw_discs(tracks: Trajectories, eps: float, times: Any) -> TeachingFigure:
    """The discs of radius ε and their links, at one time or side by side at up to four.

    Each component has a colour, and a lone entity is grey. All panels have the same scale.
    """
    engine = Engine(tracks)
    require_few(len(tracks), _MOST_ENTITIES, "The entities in tracks")
    structure = engine.structure(eps)
    shots = [discs_at(engine, eps, _offset(tracks, time)) for time in several(times, "times", 4)]
    extent = np.max([np.ptp(_points(shot), axis=0) for shot in shots], axis=0) + 2 * eps
    extent += 0.1 * (extent.max() or 1)
    width = min(WIDTH / len(shots) - 2 * _MARGIN, 4.0)
    height = float(np.clip(width * extent[1] / extent[0], 1.5, 3.2))
    half = np.array([width, height]) * max(extent / (width, height)) / 2
    picture = TeachingFigure((width + 2 * _MARGIN) * len(shots), height + 0.75)
    for column, shot in enumerate(shots):
        axes = picture.panel(_MARGIN + column * (width + 2 * _MARGIN), 0.35, width, height)
        centre = (_points(shot).min(axis=0) + _points(shot).max(axis=0)) / 2
        left, bottom = centre - half
        right, top = centre + half
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.spines[:].set(visible=True, color=FAINT)
        _paint(axes, tracks, eps, shot)
        components = counted(nx.number_connected_components(shot.links), "component")
        heading(axes, f"{'' if tracks.clock.dated else 't = '}{when(structure, shot.offset)}: {components}")
    _scale_bar(picture.axes[0], eps, tracks.space.unit)
    return picture


def discs_at(engine: Engine, eps: float, offset: float) -> Discs:
    """Who is where, and the engine's own links between them."""
    slack = engine.structure(eps).slack
    links = engine.links(eps)
    places = places_at(engine.tracks, offset, slack)
    live = (links.start <= offset + slack) & (offset - slack <= links.end)
    graph = nx.empty_graph(places)
    graph.add_edges_from(zip(links.a[live].tolist(), links.b[live].tolist(), strict=True))
    return Discs(offset, places, graph)


def _offset(tracks: Trajectories, time: Any) -> float:
    offset = tracks.clock.offset(time, "times")
    slack = tracks.clock.slack(tracks.span)
    if not -slack <= offset <= tracks.span + slack:
        raise UserError(
            f"times has {time!r}, outside the tracks. Give times from {tracks.start} to {tracks.end}."
        )
    return offset


def _points(shot: Discs) -> Floats:
    return np.array(list(shot.places.values()) or [np.zeros(2)])


def _paint(axes: Axes, tracks: Trajectories, eps: float, shot: Discs) -> None:
    components = sorted(nx.connected_components(shot.links), key=lambda runs: (-len(runs), min(runs)))
    for rank, runs in enumerate(components):
        colour = PALETTE[rank % len(PALETTE)] if len(runs) > 1 else GREY
        for run in runs:
            x, y = shot.places[run]
            axes.add_patch(Circle((x, y), eps, facecolor=(colour, 0.16), edgecolor=colour, linewidth=0.9))
            axes.plot(x, y, "o", color=INK, markersize=4)
            _name(axes, name_of(tracks, run), shot, run, eps)
    for a, b in shot.links.edges:
        axes.plot(*np.transpose([shot.places[a], shot.places[b]]), color=INK, linewidth=1.3)


def _name(axes: Axes, name: str, shot: Discs, run: int, eps: float) -> None:
    """On the side that is furthest from the links: next to the dot, or outside a disc too small for that."""
    radius = 72 * eps * inches_per_unit(axes)  # in points
    outside = radius < 16
    towards = [shot.places[other] - shot.places[run] for other in shot.links[run]]
    units = [vector / np.hypot(*vector) for vector in towards if vector.any()]
    sides = sorted(_SIDES, key=lambda side: bool(side[0]) != outside)
    side = min(sides, key=lambda side: max([0, *(round(float(unit @ side), 1) for unit in units)]))
    gap = 4 + radius * outside
    ha, va = _SIDES[side]
    write(axes, name, shot.places[run], (gap * side[0], gap * side[1]), ha=ha, va=va)


def _scale_bar(axes: Axes, eps: float, unit: str) -> None:
    left = axes.get_xlim()[0]
    below = axes.get_xaxis_transform()
    ends = left + np.array([0, 2 * eps])
    axes.plot(ends, [-0.065] * 2, "|-", color=INK, linewidth=1, markersize=5, transform=below, clip_on=False)
    text = f"link distance 2ε = {describe_number(2 * eps)} {unit}"
    write(axes, text, (ends[1], -0.065), (6, 0), xycoords=below, ha="left")
