"""The association network on a ring, in pixels. ``templates/network.svg`` draws it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup_widgets.scene.style.lettering import shortened, text_width
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.summary.sentences import percent
from trajgroup_widgets.scene.summary.ties import Following, Ties

# In pixels.
WIDTH = 274
_WIDEST_NAME = 56
_NAME_GAP = 7
_THINNEST = 0.4
_THICKEST = 4.5
_THICKEST_IN_A_TANGLE = 1.1
_ARROW_GAP = 6  # from the middle of a dot to the tip of an arrow
_ARROWHEAD = 7

_MOST_LINES = 120
STRONGEST_TIES = 3  # of each entity, which are drawn when there are more
_AS_STRONG = 0.98
_OUTLYING = 2.0  # times the upper quartile. Greater shares all get the thickest line.
_LEVELS = 10  # of thickness
_CLEAR_LINES = 20  # With more, the lines are thinner.
_STRENGTH = 0.9
_STRENGTH_UNDER_ARROWS = 0.5
_MOST_UPRIGHT = 16  # names. More are set along the rays.
_NAME_SIZE = 10 / 11  # of that for which widths are known
_DEEPEST_BEND = 0.75  # of the way from a line's middle to the ring's


class Node(NamedTuple):
    entity: int
    x: float
    y: float
    name: str
    name_place: str  # an SVG transform
    anchor: str


class Lines(NamedTuple):
    """Those of about one share. As one path they do not darken where they cross."""

    path: str
    width: float
    strength: float  # how much of the accent's colour they have, beside the paper's


class Arrow(NamedTuple):
    path: str
    head: str


class Network(NamedTuple):
    nodes: list[Node]
    lines: list[Lines]  # the weakest first
    arrows: list[Arrow]
    key: list[tuple[str, Lines]]  # two shares, each with its look
    is_thinned: bool  # whether weak ties are left out
    width: float
    height: float


def draw_network(ties: Ties, followings: Sequence[Following], names: Names) -> Network:
    """Companions are neighbours on the ring, so a party is a tight fan of short lines."""
    count = len(ties.entities)
    texts = [shortened(names.short[entity], _WIDEST_NAME / _NAME_SIZE) for entity in ties.entities]
    room = max(map(text_width, texts)) * _NAME_SIZE + _NAME_GAP + 1
    radius = WIDTH / 2 - max(room, 2 * _NAME_GAP)
    is_upright = count <= _MOST_UPRIGHT
    height = 2 * (radius + 3 * _NAME_GAP) if is_upright else WIDTH
    middle = np.array([WIDTH, height]) / 2
    angles = 2 * np.pi * (np.arange(count) + 0.5) / count - np.pi / 2
    rays = np.column_stack((np.cos(angles), np.sin(angles)))
    points = np.rint(middle + radius * rays)
    nodes = [
        Node(entity, point[0], point[1], text, *_name_place(point, ray, is_upright))
        for entity, point, ray, text in zip(ties.entities, points, rays, texts, strict=True)
    ]

    is_drawn = _worth_drawing(ties.shares)
    first, second = np.nonzero(np.triu(is_drawn))
    shares = ties.shares[first, second]
    most = min(float(shares.max()), _OUTLYING * float(np.percentile(shares, 75)))
    thickest = max(_THICKEST * min(_CLEAR_LINES / len(shares), 1.0) ** 0.7, _THICKEST_IN_A_TANGLE)
    strongest = _STRENGTH_UNDER_ARROWS if followings else _STRENGTH

    def lines_of(level: int, path: str = "") -> Lines:
        part = level / _LEVELS
        return Lines(path, round(max(thickest * part, _THINNEST), 2), strongest * (0.25 + 0.75 * part))

    levels = np.rint(_LEVELS * shares / most).clip(1, _LEVELS).astype(int)
    curves = np.hstack((points[first], _bend(points[first], points[second], middle), points[second]))
    lines = [lines_of(level, _path(curves[levels == level])) for level in np.unique(levels).tolist()]
    place = dict(zip(ties.entities, points, strict=True))
    arrows = [_arrow(place[each.follower], place[each.leader], middle) for each in followings]
    top = f"{'≥ ' * bool(most < shares.max())}{percent(most)} of time together"
    key = [(percent(most / 2), lines_of(_LEVELS // 2)), (top, lines_of(_LEVELS))]
    is_thinned = bool(ties.shares[~is_drawn].any())
    return Network(nodes, lines, arrows, key, is_thinned, WIDTH, round(height))


def _worth_drawing(shares: Floats) -> Bools:
    """All ties, or of very many each entity's strongest and those that are as strong."""
    is_tie = shares > 0
    if np.count_nonzero(is_tie) <= 2 * _MOST_LINES:
        return is_tie
    is_strong = shares >= _AS_STRONG * np.sort(shares)[:, -STRONGEST_TIES, None]
    return is_tie & (is_strong | is_strong.T)


def _name_place(point: Floats, ray: Floats, is_upright: bool) -> tuple[str, str]:
    x, y = point + (_NAME_GAP + 3 * is_upright * abs(ray[1])) * ray
    anchor = "middle" if is_upright and abs(ray[0]) < 0.01 else "end" if ray[0] < 0 else "start"
    turn = 0 if is_upright else math.degrees(math.atan2(ray[1], ray[0])) + 180 * (anchor == "end")
    return f"translate({x:.1f} {y:.1f}) rotate({turn:.0f})", anchor


def _bend(a: Floats, b: Floats, middle: Floats) -> Floats:
    """The control point of a line. It lies inwards, so that one between neighbours clears the ring."""
    halfway = (a + b) / 2
    length = np.linalg.norm(a - b, axis=-1, keepdims=True) / np.linalg.norm(
        a - middle, axis=-1, keepdims=True
    )
    return halfway + np.minimum(0.15 + 0.5 * length, _DEEPEST_BEND) * (middle - halfway)


def _path(curves: Floats) -> str:
    """Each row has the start, the control point and the end of a curve."""
    return "".join("M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*row) for row in curves.tolist())


def _arrow(follower: Floats, leader: Floats, middle: Floats) -> Arrow:
    bend = _bend(follower, leader, middle)
    back = (bend - leader) / np.linalg.norm(bend - leader)
    tip = leader + _ARROW_GAP * back
    neck = tip + _ARROWHEAD * back
    across = 0.4 * _ARROWHEAD * np.array([-back[1], back[0]])
    head = "M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}z".format(*tip, *(neck + across), *(neck - across))
    return Arrow(_path(np.hstack((follower, bend, neck))[None]), head)
