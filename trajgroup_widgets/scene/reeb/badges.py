"""The main splits in the graph, each marked by the number that it has in the summary and on the map."""

from __future__ import annotations

from itertools import product
from math import hypot

import numpy as np

from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Label, Layer, Picture, circles
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.scene.style.lettering import LINE_HEIGHT
from trajgroup_widgets.scene.summary.splits import main_splits

_CORNERS = 20

# In pixels.
_RADIUS = 7.0
_RIM = 1.2
_SHIFTS = np.array(sorted(product(range(-16, 17, 2), repeat=2), key=lambda shift: hypot(*shift)))


def add_badges(chart: StrandChart | RibbonChart, scene: GroupsScene) -> None:
    """A badge lies on its fork, or as near as names and other badges let it."""
    picture = chart.picture
    theme = scene.theme
    for number, split in enumerate(main_splits(scene.groups), 1):
        y = chart.fork(split.time, split.sides) if scene.window[0] <= split.time <= scene.window[1] else None
        if y is not None:
            x, y = _free_place(picture, float(picture.frame.x(np.asarray(split.time))), y)
            picture.numbers.append(Label(x, y, str(number), theme.ink, "middle"))
    if picture.numbers:
        centres = np.array([(label.x, label.y) for label in picture.numbers])
        rims = circles(centres, _RADIUS, _CORNERS, closed=True)
        picture.accents += [Layer("fill", rims, theme.paper), Layer("line", rims, theme.ink, width=_RIM)]
        picture.notes.insert(0, "① main splits" if len(centres) > 1 else "① main split")


def _free_place(picture: Picture, x: float, y: float) -> tuple[float, float]:
    """The nearest place that is clear of names and other badges, or the place itself if there is none."""
    places = _SHIFTS + np.array([x, y])
    is_free = np.ones(len(places), np.bool_)
    for other in picture.numbers:
        is_free &= np.hypot(*(places - (other.x, other.y)).T) > 2 * _RADIUS + _RIM
    for label in picture.labels:
        left, right = label.sides
        if left - 4 * _RADIUS < x < right + 4 * _RADIUS:
            across = np.abs(places[:, 0] - np.clip(places[:, 0], left, right))
            down = np.maximum(np.abs(places[:, 1] - label.y) - LINE_HEIGHT / 2, 0)
            is_free &= np.hypot(across, down) > _RADIUS + _RIM
    free_x, free_y = places[is_free.argmax()].tolist()
    return free_x, free_y
