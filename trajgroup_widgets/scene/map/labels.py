"""Names beside the dots, covering neither a dot nor each other. ``static/labels.js`` does the same."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.scene.map.shapes import FEW
from trajgroup_widgets.scene.style.lettering import shortened, text_width
from trajgroup_widgets.scene.style.naming import Names

# In pixels.
LABEL_HEIGHT = 12
EDGE = 7  # Those out of view are marked so far inside the panel.
_CELL = 3
_DOT_ROOM = 5
_GAPS = (10, 22, 38)  # from a dot to its name. All but the first get a line.
FAR_GAPS = (*_GAPS, 60, 90)  # for what is named even in the middle of a crowd
_APART = 13  # Members that are so far from each other are named one by one.
_LONGEST_NAME = 90
_LONGEST_LABEL = 170

_SLANT = math.sqrt(0.5)
DIRECTIONS = (
    (1, 0),
    (-1, 0),
    (0, -1),
    (0, 1),
    *((x, y) for y in (-_SLANT, _SLANT) for x in (_SLANT, -_SLANT)),
)
_MOST_NAMED_APART = 16  # members of a party
_SHARE_APART = 0.6
_SHARE_UNNAMED = 0.15
_MOST_LABELS_OF_MANY = 6
_MOST_WITH_ROOM = 1500  # dots. More are specks.


class Placed(NamedTuple):
    text: str
    x: float  # of the middle of the letters
    y: float
    anchor: tuple[float, float]  # what it names
    line_end: tuple[float, float] | None  # of a line from the anchor, if it is not right beside it


class Name(NamedTuple):
    placed: Placed
    member: int  # the index of whom it names, or of one of them
    is_of_party: bool


class Room:
    """What is taken in a panel, as a grid."""

    def __init__(self, size: tuple[float, float]) -> None:
        self.size = size
        self.taken = np.zeros([math.ceil(side / _CELL) + 1 for side in size], np.bool_)

    def take(self, left: float, top: float, right: float, bottom: float) -> None:
        self._cells(left, top, right, bottom)[:] = True

    def take_points(self, points: Floats, radius: float = 0.0) -> None:
        points = points[((points >= 0) & (points <= self.size)).all(axis=1)]
        steps = {-radius, -radius / 2, 0, radius / 2, radius}
        for dx in steps:
            for dy in steps:
                cells = (np.clip(points + np.array([dx, dy]), 0, self.size) // _CELL).astype(int)
                self.taken[cells[:, 0], cells[:, 1]] = True

    def take_dots(self, pixels: Floats) -> None:
        self.take_points(pixels, _DOT_ROOM if len(pixels) < _MOST_WITH_ROOM else 0)

    def is_free(self, left: float, top: float, right: float, bottom: float) -> bool:
        return not self._cells(left, top, right, bottom).any()

    def put(self, text: str, anchor: Floats, direction: tuple[float, float], gap: float) -> Placed | None:
        """Take the room for a text at a gap from a point, if it is free."""
        half = text_width(text) / 2
        end_x = float(anchor[0] + gap * direction[0])
        end_y = float(anchor[1] + gap * direction[1])
        x = end_x + float(np.sign(direction[0])) * half
        y = end_y + float(np.sign(direction[1])) * LABEL_HEIGHT / 2
        left, top, right, bottom = box = x - half, y - LABEL_HEIGHT / 2, x + half, y + LABEL_HEIGHT / 2
        if left < 0 or top < 0 or right > self.size[0] or bottom > self.size[1] or not self.is_free(*box):
            return None
        self.take(left - _CELL, top, right + _CELL, bottom)
        return Placed(text, x, y, (anchor[0], anchor[1]), (end_x, end_y) if gap > _GAPS[0] else None)

    def put_beside(
        self, texts: Sequence[str], points: Floats, gaps: Sequence[float] = _GAPS
    ) -> Placed | None:
        """The first text that fits nearest to some points, beside the one that is outermost on that side."""
        anchors = points[(points @ np.array(DIRECTIONS).T).argmax(axis=0)]
        for gap in gaps:
            for text in texts:
                for anchor, direction in zip(anchors, DIRECTIONS, strict=True):
                    if placed := self.put(text, anchor, direction, gap):
                        return placed
        return None

    def _cells(self, left: float, top: float, right: float, bottom: float) -> Bools:
        left, top, right, bottom = (int(max(side, 0) // _CELL) for side in (left, top, right, bottom))
        return self.taken[left : right + 1, top : bottom + 1]


def at_edge(pixels: Floats, size: tuple[float, float]) -> tuple[Floats, Bools]:
    """Points with those out of view drawn in towards the middle until they show, and which those are."""
    half = np.array(size) / 2
    is_outside = (np.abs(pixels - half) > half).any(axis=1)
    excess = (np.abs(pixels - half) / (half - EDGE)).max(axis=1, initial=1)
    return np.where(is_outside[:, None], half + (pixels - half) / excess[:, None], pixels), is_outside


def place_names(
    room: Room, pixels: Floats, entity: Ints, group: Ints, is_selected: Bools, names: Names
) -> list[Name]:
    """The selection first, then parties from the largest, then loners. Of many, only the largest parties."""
    is_few = len(entity) <= FEW
    units: dict[tuple[bool, int], list[int]] = {}
    for k in np.flatnonzero(((pixels >= 0) & (pixels <= room.size)).all(axis=1)).tolist():
        if is_few or is_selected[k] or group[k] >= 0:
            units.setdefault((bool(is_selected[k]), int(group[k]) if group[k] >= 0 else -1 - k), []).append(k)
    ordered = sorted(units.values(), key=lambda unit: (not is_selected[unit[0]], -len(unit)))
    labels = []
    for unit in ordered if is_few else ordered[:_MOST_LABELS_OF_MANY]:
        party = entity[unit] if group[unit[0]] < 0 else entity[_same_party(group, is_selected, unit[0])]
        gaps = FAR_GAPS if is_selected[unit[0]] else _GAPS
        if len(party) == len(unit) and (each := _name_each(room, pixels[unit], party, names)):
            labels += [
                Name(placed, member, False) for placed, member in zip(each, unit, strict=True) if placed
            ]
        elif placed := room.put_beside(_party_texts(party, names, is_few), pixels[unit], gaps):
            labels.append(Name(placed, unit[0], len(party) > 1))
    return labels


def _same_party(group: Ints, is_selected: Bools, member: int) -> Bools:
    return (group == group[member]) & (is_selected == is_selected[member])


def _name_each(room: Room, pixels: Floats, members: Ints, names: Names) -> list[Placed | None]:
    """A name for each member, if most stand apart and nearly all can be named. Otherwise nothing."""
    if not 1 < len(members) <= _MOST_NAMED_APART:
        return []
    nearest = np.sort(np.linalg.norm(pixels[:, None] - pixels, axis=2), axis=1)[:, 1]
    if np.mean(nearest >= _APART) < _SHARE_APART:
        return []
    before = room.taken.copy()
    placed = [
        room.put_beside([short_name(names, member)], point[None], _GAPS[:2])
        for member, point in zip(members, pixels, strict=True)
    ]
    if placed.count(None) <= _SHARE_UNNAMED * len(placed):
        return placed
    room.taken = before
    return []


def short_name(names: Names, entity: int) -> str:
    return shortened(names.short[entity], _LONGEST_NAME)


def _party_texts(members: Ints, names: Names, is_few: bool) -> list[str]:
    """From the longest to the shortest. None says "and 1 more", which is no shorter than the name."""
    if len(members) == 1:
        return [short_name(names, members[0])]
    counts = [most for most in ((6, 3, 2, 1) if is_few else (2, 1)) if most != len(members) - 1]
    texts = [names.listed(members, most) for most in counts if most < 6 or len(members) <= most]
    return [text for text in dict.fromkeys(texts) if text_width(text) <= _LONGEST_LABEL] + [
        f"{len(members):,} together"
    ]
