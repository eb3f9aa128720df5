"""What all charts over time share: their frame, their ticks, and the marks where time is cut."""

from __future__ import annotations

import numpy as np

from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Bands, Frame, Layer, Picture, Tick
from trajgroup_widgets.scene.style.theme import mix
from trajgroup_widgets.scene.style.words import duration
from trajgroup_widgets.scene.ticks import time_ticks

# In pixels.
SIDE_MARGINS = (56, 52)  # They hold names. All charts have the same, so that they share one axis.
_SMALLEST = (160, 50)
_TOP_MARGIN = 4
_AXIS_HEIGHT = 22
_PIXELS_PER_TICK = 70
_TOOTH = (2.0, 7.0)  # the depth and the height of the teeth along a cut
_MOST_TEETH = 900  # With more, cuts have straight sides.

_NEARLY_ALL = 0.999
_CUT_TINT = 0.3  # of the theme's faint colour


def time_picture(scene: GroupsScene, size: tuple[float, float]) -> Picture:
    """A chart with nothing in it yet. A strip with torn edges stands for each gap that is cut out."""
    width, height = np.maximum(size, _SMALLEST).tolist()
    left, right = SIDE_MARGINS
    frame = Frame(
        width, height, left, _TOP_MARGIN, width - right, height - _AXIS_HEIGHT, scene.window, scene.axis
    )
    picture = Picture(frame, ticks=list(scene.window_scene.ticks.get(width, lambda: _ticks(scene, frame))))
    gaps = scene.axis.gaps_in(scene.window)
    if len(gaps):
        colour = mix(scene.theme.faint, scene.theme.paper, _CUT_TINT)
        picture.layers.append(Layer("fill", _torn_strips(frame, frame.x(gaps)), colour))
    return picture


def time_notes(scene: GroupsScene) -> list[str]:
    """Which of the time does not show."""
    notes = []
    if scene.axis.length(scene.window) < _NEARLY_ALL * scene.axis.length(scene.geometry.window):
        notes.append("zoomed in")
    gaps = scene.axis.gaps_in(scene.window)
    if len(gaps):
        length = duration(scene.tracks, float(np.diff(gaps).sum()))
        notes.append(f"{counted(len(gaps), 'gap')} cut out ({length})")
    return notes


def _ticks(scene: GroupsScene, frame: Frame) -> list[Tick]:
    most = (frame.right - frame.left) / _PIXELS_PER_TICK
    ticks = time_ticks(scene.tracks.clock, scene.window, most, scene.axis)
    return [Tick(round(float(frame.x(np.asarray(at)))), text) for at, text in ticks]


def _torn_strips(frame: Frame, sides: np.ndarray) -> np.ndarray:
    depth, height = _TOOTH
    corners = int((frame.bottom - frame.top) / height) + 2
    if corners * len(sides) > _MOST_TEETH:
        corners = 2
        depth = 0.0
    strip = np.repeat(np.arange(len(sides)), corners)
    y = np.tile(np.linspace(frame.bottom, frame.top, corners), len(sides))
    depths = np.minimum(depth, (sides[:, 1] - sides[:, 0]) / 3)[strip]
    shift = depths * np.tile(np.arange(corners) % 2, len(sides))
    return Bands(strip, y, sides[strip, 0] + shift, sides[strip, 1] - depths + shift).outline()[:, ::-1]
