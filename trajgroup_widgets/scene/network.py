"""The association network on a ring, in pixels. ``templates/network.svg`` draws it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.style.lettering import shortened, text_width
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.summary.ties import Following, Ties

# In pixels.
WIDTH = 274
_WIDEST_NAME = 56
_NAME_GAP = 7
_THINNEST = 0.4
_THICKEST = 4.5
_ARROW_GAP = 6  # from the middle of a dot to the tip of an arrow
_ARROWHEAD = 7

_MOST_LINES = 150
_CLEAR_LINES = 25  # With more, the lines are thinner and paler.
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


class Line(NamedTuple):
    path: str
    width: float
    opacity: float
    a: int  # entities
    b: int
    share: float


class Arrow(NamedTuple):
    path: str
    head: str


class Network(NamedTuple):
    nodes: list[Node]
    lines: list[Line]  # the weakest first
    arrows: list[Arrow]
    undrawn: int  # the number of weaker lines
    key: list[tuple[float, float, float]]  # shares, each with its width and opacity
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
    points = middle + radius * rays
    nodes = [
        Node(entity, round(point[0], 1), round(point[1], 1), text, *_name_place(point, ray, is_upright))
        for entity, point, ray, text in zip(ties.entities, points, rays, texts, strict=True)
    ]

    first, second = np.nonzero(np.triu(ties.shares))
    shares = ties.shares[first, second]
    drawn = np.argsort(shares, kind="stable")[-_MOST_LINES:]
    lightness = min(math.sqrt(_CLEAR_LINES / len(drawn)), 1.0)
    most = float(shares.max())

    def stroke(share: float) -> tuple[float, float]:
        width = max(_THICKEST * lightness * share / most, _THINNEST)
        return round(width, 2), round(lightness * (0.3 + 0.5 * share / most), 2)

    lines = []
    for a, b, share in zip(first[drawn], second[drawn], shares[drawn].tolist(), strict=True):
        path = _curve(points[a], _bend(points[a], points[b], middle), points[b])
        lines.append(Line(path, *stroke(share), ties.entities[a], ties.entities[b], share))
    place = dict(zip(ties.entities, points, strict=True))
    arrows = [_arrow(place[each.follower], place[each.leader], middle) for each in followings]
    key = [(share, *stroke(share)) for share in (most / 4, most)]
    return Network(nodes, lines, arrows, len(shares) - len(drawn), key, WIDTH, round(height))


def _name_place(point: Floats, ray: Floats, is_upright: bool) -> tuple[str, str]:
    x, y = point + (_NAME_GAP + 3 * is_upright * abs(ray[1])) * ray
    anchor = "middle" if is_upright and abs(ray[0]) < 0.01 else "end" if ray[0] < 0 else "start"
    turn = 0 if is_upright else math.degrees(math.atan2(ray[1], ray[0])) + 180 * (anchor == "end")
    return f"translate({x:.1f} {y:.1f}) rotate({turn:.0f})", anchor


def _bend(a: Floats, b: Floats, middle: Floats) -> Floats:
    """The control point of a line. It lies inwards, so that one between neighbours clears the ring."""
    halfway = (a + b) / 2
    closeness = np.linalg.norm(a - b) / np.linalg.norm(a - middle)
    return halfway + min(0.15 + 0.5 * float(closeness), _DEEPEST_BEND) * (middle - halfway)


def _curve(a: Floats, bend: Floats, b: Floats) -> str:
    return "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*a, *bend, *b)


def _arrow(follower: Floats, leader: Floats, middle: Floats) -> Arrow:
    bend = _bend(follower, leader, middle)
    back = (bend - leader) / np.linalg.norm(bend - leader)
    tip = leader + _ARROW_GAP * back
    neck = tip + _ARROWHEAD * back
    across = 0.4 * _ARROWHEAD * np.array([-back[1], back[0]])
    head = "M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}z".format(*tip, *(neck + across), *(neck - across))
    return Arrow(_curve(follower, bend, neck), head)
