"""The arrows that show how each side of a merge or a split moved. ``static/map_arrows.js`` draws them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup_widgets.scene.geometry import MapBox, box_width, grow
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.turns import Moves
from trajgroup_widgets.scene.style.lettering import shortened

# In pixels.
_WIDTH_OF_A_MOVER = 2.4
_WIDTH_OF_THE_OTHER = 1.2
_ROOM_FOR_A_NAME = 70

_MARGIN = 0.3  # of the width of the arrows, for their labels
_LEVEL = 0.2  # of the longer arrow. Ends that differ less in height have their labels on opposite sides.


class Arrow(NamedTuple):
    start: list[float]  # on the map
    end: list[float]
    width: float
    text: str
    text_at: list[float]  # the end that is far from the other side
    is_text_above: bool  # on a map whose y points up


def arrows_of(moves: Moves, scene: GroupsScene) -> list[Arrow]:
    upper, lower = sorted(moves.sides, key=lambda side: -side.far[1])
    are_level = upper.far[1] - lower.far[1] < _LEVEL * max(moves.sides[0].moved, 4 * scene.structure.eps)
    arrows = []
    for side in moves.sides:
        near = side.near.tolist()
        far = side.far.tolist()
        who = shortened(scene.geometry.names.short[side.members[0]], _ROOM_FOR_A_NAME)
        if len(side.members) > 1:
            who += f" +{len(side.members) - 1:,}"
        deed = "stayed" if side.has_stayed else f"moved {side.distance}"
        start, end = (near, far) if moves.is_split else (far, near)
        width = _WIDTH_OF_A_MOVER if side.is_mover else _WIDTH_OF_THE_OTHER
        is_above = side is upper if are_level or side.has_stayed else far[1] > near[1]
        arrows.append(Arrow(start, end, width, f"{who} {deed}", far, is_above))
    return arrows


def box_of(arrows: list[Arrow], eps: float) -> MapBox:
    """The area to show."""
    points = np.array([point for arrow in arrows for point in (arrow.start, arrow.end)])
    left, bottom = points.min(axis=0).tolist()
    right, top = points.max(axis=0).tolist()
    box = left, bottom, right, top
    return grow(box, margin=eps + _MARGIN * box_width(box))
