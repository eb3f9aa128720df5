"""The arrows that show how each side of a merge or a split moved. ``static/map_arrows.js`` draws them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup_widgets.scene.geometry import MapBox, box_width, grow
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.turns import Moves
from trajgroup_widgets.scene.style import words

# In pixels.
_WIDTH_OF_A_MOVER = 2.4
_WIDTH_OF_THE_OTHER = 1.2
_ROOM_FOR_NAMES = 70

_MARGIN = 0.3  # of the width of the arrows, for their labels


class Arrow(NamedTuple):
    start: list[float]  # on the map
    end: list[float]
    width: float
    text: str
    text_at: list[float]  # the end that is far from the other side
    is_text_above: bool  # on a map whose y points up


def arrows_of(moves: Moves, scene: GroupsScene) -> list[Arrow]:
    upper = max(moves.sides, key=lambda side: side.far[1])
    arrows = []
    for side in moves.sides:
        near = side.near.tolist()
        far = side.far.tolist()
        who = scene.geometry.names.tersely(side.members, _ROOM_FOR_NAMES)
        deed = "stayed" if side.has_stayed else f"moved {words.distance(scene.tracks, side.moved)}"
        start, end = (near, far) if moves.is_split else (far, near)
        width = _WIDTH_OF_A_MOVER if side.is_mover else _WIDTH_OF_THE_OTHER
        arrows.append(Arrow(start, end, width, f"{who} {deed}".strip(), far, side is upper))
    return arrows


def box_of(arrows: list[Arrow], eps: float) -> MapBox:
    """The area to show."""
    points = np.array([point for arrow in arrows for point in (arrow.start, arrow.end)])
    left, bottom = points.min(axis=0).tolist()
    right, top = points.max(axis=0).tolist()
    box = left, bottom, right, top
    return grow(box, margin=eps + _MARGIN * box_width(box))
