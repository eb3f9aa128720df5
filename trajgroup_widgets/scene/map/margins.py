"""Coordinates along the map's edges, the scale bar and the north arrow, as in ``static/map_margins.js``."""

from __future__ import annotations

import math

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats
from trajgroup_widgets.background.projection import from_map, to_map
from trajgroup_widgets.scene.map.sight import Sight
from trajgroup_widgets.scene.picture import Label, Tick
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.scene.ticks import round_down, round_step

# In pixels.
_TICK_SPACING = (70, 45)  # at least, along the bottom and along the left
_TICK_LENGTH = 4
_SHELF = 12  # A tick on the left lies under its number. Before it, it would read as a minus sign.
_SHELF_RISE = 7
_INSET = 3
_TICK_ROW = 11  # from the bottom to the middle of the letters
_CORNER = 20  # No tick comes closer to the corner that the two edges share.
_LONGEST_BAR = 90
_BAR_RIGHT = 10
_BAR_RISE = 24
_ARROW_RIGHT = 16
_ARROW_RISE = 56
_ARROW = np.array([[-4, 0], [0, -7], [4, 0], [0, -7], [0, 8]])

_EDGE_SAMPLES = 17
_STEP_NORTH = 1e-5  # degrees
_KILOMETRE = 1000


def axis_titles(tracks: Trajectories) -> list[str]:
    """None on the Earth, where each tick says what it is."""
    space = tracks.space
    return (
        [] if space.geographic else [words.with_unit(name, space.unit) for name in words.axis_names(tracks)]
    )


def margins(sight: Sight, tracks: Trajectories, theme: Theme) -> tuple[list[Floats], list[Label]]:
    """Lines and labels, in pixels."""
    width, height = sight.size
    lines = []
    labels = []
    right = width
    top = _TICK_ROW / 2 + _SHELF_RISE
    if titles := axis_titles(tracks):
        labels.append(Label(width - _TICK_LENGTH, height - _TICK_ROW, titles[0], theme.ink, "end"))
        labels.append(Label(_INSET, _TICK_ROW - 2, titles[1], theme.ink))
        right -= text_width(titles[0]) + _TICK_ROW
        top += 1.5 * _TICK_ROW
    for at, text in edge_ticks(sight, tracks, 0):
        if text_width(text) / 2 < at < right - text_width(text) / 2:
            lines.append(np.array([[at, height], [at, height - _TICK_LENGTH]]))
            labels.append(Label(at, height - _TICK_ROW, text, theme.muted, "middle"))
    for at, text in edge_ticks(sight, tracks, 1):
        if top < at < height - _CORNER:
            lines.append(np.array([[0, at], [_SHELF, at]]))
            labels.append(Label(_INSET, at - _SHELF_RISE, text, theme.muted))

    length = round_down(_LONGEST_BAR / sight.scale)
    end = width - _BAR_RIGHT
    start = end - length * sight.scale
    y = height - _BAR_RISE
    lines.append(np.array([[start, y - _TICK_LENGTH], [start, y], [end, y], [end, y - _TICK_LENGTH]]))
    labels.append(Label((start + end) / 2, y - 8, _distance(length, tracks.space.unit), theme.ink, "middle"))

    if tracks.space.geographic:
        middle = np.array([width - _ARROW_RIGHT, height - _ARROW_RISE])
        x, y = _north(sight, tracks, middle)
        lines.append(middle + _ARROW @ np.array([[-y, x], [-x, -y]]))
        labels.append(Label(middle[0] + 15 * x, middle[1] + 15 * y, "N", theme.ink, "middle"))
    return lines, labels


def edge_ticks(sight: Sight, tracks: Trajectories, axis: int) -> list[Tick]:
    """The pixels at which the bottom edge (axis 0) or the left edge (1) crosses a round coordinate."""
    along = np.linspace(0, sight.size[axis], _EDGE_SAMPLES)
    pixels = np.tile((0.0, sight.size[1]), (_EDGE_SAMPLES, 1))
    pixels[:, axis] = along
    values = from_map(tracks.space, sight.to_map(pixels))[:, axis]
    if not np.ptp(values) > 0:
        return []
    step = round_step(np.ptp(values) * _TICK_SPACING[axis] / sight.size[axis])
    decimals = max(0, -math.floor(math.log10(step)))
    ticks: list[Tick] = []
    for k in np.flatnonzero(np.diff(np.floor(values / step))).tolist():
        value = math.floor(max(values[k : k + 2]) / step) * step
        at = along[k] + (value - values[k]) / (values[k + 1] - values[k]) * along[1]
        if not ticks or at - ticks[-1].at > _TICK_SPACING[axis] / 2:
            text = (
                _degrees(value, decimals, axis) if tracks.space.geographic else f"{value + 0.0:.{decimals}f}"
            )
            ticks.append(Tick(float(at), text))
    return ticks


def _degrees(value: float, decimals: int, axis: int) -> str:
    value = (value + 180) % 360 - 180
    return f"{abs(value):.{decimals}f}°{('EW', 'NS')[axis][int(value < 0)]}"


def _distance(length: float, unit: str) -> str:
    if unit == "m" and length >= _KILOMETRE:
        return f"{length / _KILOMETRE:g} km"
    return f"{length:g} {unit}".strip()


def _north(sight: Sight, tracks: Trajectories, pixel: Floats) -> Floats:
    """The direction of north in the panel, at one of its pixels."""
    here = from_map(tracks.space, sight.to_map(pixel[None]))
    ends = sight.to_pixels(to_map(tracks.space, here - np.array([[0, _STEP_NORTH], [0, 0]])))
    return (ends[1] - ends[0]) / np.hypot(*(ends[1] - ends[0]))
