"""The space-time cube, in matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon

from trajgroup._util.arrays import Floats
from trajgroup_widgets.painters.figures.lettering import Pen
from trajgroup_widgets.painters.figures.page import Part
from trajgroup_widgets.scene.cube.lens import Lens
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.labels import Placed, Room
from trajgroup_widgets.scene.map.shapes import own_shades

_CROWDED = 100  # lines
# Whether a stretch is in a group, with its width and opacity.
_STROKES = ((False, 0.7, 0.5), (True, 1.2, 1.0))
_CROWDED_STROKES = ((False, 0.5, 0.3), (True, 0.5, 0.7))
_DIMMED_OPACITY = 0.25  # of the tracks, while something is selected
_NAME_TRIES = 24  # places along a track
_NAME_GAP = 7  # points
_NAME_DOT = 2.2


def paint_cube(
    part: Part,
    scene: GroupsScene,
    offset: float,
    camera: Mapping[str, float],
    selected: Focus | None,
    y_down: bool,
) -> str:
    """The cube with the plane of a time, turned as the `camera` on the screen is."""
    cube = scene.window_scene.cube
    theme = scene.theme
    width, height = part.size
    axes = part.figure.add_axes(part.rectangle(0, 0, width, height), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    lens = Lens(cube.axes, part.size, camera, y_down)
    axes.add_artist(Polygon(lens.level(-1), color=theme.grid, alpha=0.4, lw=0))
    _add_lines(axes, lens.grid(), colors=theme.grid, linewidths=1)

    pixels = lens.to_pixels(cube.lines.points)
    tubes = cube.tubes(selected) if selected else None
    _add_tracks(axes, scene, pixels, _DIMMED_OPACITY if tubes and len(tubes.points) else 1.0)
    if selected and tubes:
        lines = np.split(lens.to_pixels(tubes.points), tubes.first[1:-1])
        thickness = 2 * np.clip(scene.structure.eps * cube.scale * lens.scale, 2, 60)
        colour = scene.colouring.of(selected) or theme.accent
        _add_lines(axes, lines, colors=colour, linewidths=thickness, alpha=max(0.5 / len(lines) ** 0.5, 0.1))
        _add_lines(axes, lines, colors=theme.ink, linewidths=0.8, alpha=0.4 if len(lines) > 3 else 0.9)
    cuts = list(map(lens.level, cube.cuts))
    _add_lines(axes, cuts, colors=theme.muted, linewidths=1, linestyles=(0, (2, 3)), label="cuts")
    if abs(level := float(cube.height(np.array(offset)))) <= 1:
        axes.add_artist(Polygon(lens.level(level), color=theme.muted, alpha=0.09, lw=0, zorder=2))
        _add_lines(axes, [lens.level(level)], colors=theme.ink, linewidths=1, alpha=0.55)

    room = Room(part.size)
    lines, labels = lens.lettering(room, theme)
    _add_lines(axes, lines, colors=theme.muted, linewidths=1)
    _add_lines(
        axes, [slash for cut in cube.cuts for slash in lens.cut_mark(cut)], colors=theme.ink, linewidths=1
    )
    pen = Pen(axes, part.size, theme)
    pen.write(labels)
    pen.name(*_add_names(axes, scene, room, pixels, selected))
    return cube.note


def _add_lines(axes: Axes, lines: list[Floats], **style: Any) -> None:
    axes.add_collection(LineCollection(lines, joinstyle="round", **style), autolim=False)


def _add_tracks(axes: Axes, scene: GroupsScene, pixels: Floats, opacity: float) -> None:
    """Thin and faint while alone, and on top of that the stretches in a group."""
    lines = scene.window_scene.cube.lines
    colours = scene.colouring.colours
    ungrouped = scene.colouring.ungrouped
    own = own_shades(scene)
    shades = scene.cube_shades.astype(int)
    firsts = set(lines.first.tolist())
    stretches: dict[bool, tuple[list[Floats], list[str]]] = {False: ([], []), True: ([], [])}
    starts = np.union1d(lines.first[:-1], np.flatnonzero(np.diff(shades)) + 1)
    for start, end in zip(starts.tolist(), np.append(starts[1:], len(shades)).tolist(), strict=False):
        is_grouped = bool(shades[start] != ungrouped)
        shade = shades[start] if is_grouped or own is None else own[lines.entity[start]]
        # A step into or out of a group counts as alone.
        first = start if is_grouped or start in firsts else start - 1
        last = end if end in firsts or (is_grouped and shades[end] == ungrouped) else end + 1
        stretches[is_grouped][0].append(pixels[first:last])
        stretches[is_grouped][1].append(colours[shade])
    for is_grouped, width, alpha in _CROWDED_STROKES if len(firsts) > _CROWDED else _STROKES:
        some, each = stretches[is_grouped]
        _add_lines(axes, some, colors=each, linewidths=width, alpha=alpha * opacity, label="tracks")


def _add_names(
    axes: Axes, scene: GroupsScene, room: Room, pixels: Floats, selected: Focus | None
) -> tuple[list[Placed], list[str]]:
    """Each name at the latest place on its track that has room beside it, with a dot on the track."""
    cube = scene.window_scene.cube
    lines = cube.lines
    if not cube.names:
        return [], []
    room.take_points(np.concatenate((pixels, (pixels[1:] + pixels[:-1])[np.diff(lines.column) == 1] / 2)))
    chosen = set(selected.members.tolist()) if selected else set()
    own = own_shades(scene)
    names = []
    colours = []
    for entity in np.unique(lines.entity).tolist():
        points = pixels[lines.entity == entity]
        text = cube.names[str(entity)]
        tries = (
            room.put(text, point, (side, 0), _NAME_GAP)
            for point in points[:: -(len(points) // _NAME_TRIES + 1)]
            for side in (1, -1)
        )
        if placed := next(filter(None, tries), None):
            colour = scene.theme.ink if own is None else scene.colouring.colours[own[entity]]
            axes.plot(*placed.anchor, "o", color=colour, mec=scene.theme.ink, mew=0.6, ms=2 * _NAME_DOT)
            names.append(placed)
            colours.append(scene.theme.muted if chosen and entity not in chosen else scene.theme.ink)
    return names, colours
