"""The reduced Reeb graph: as strands while they fit, and otherwise as ribbons."""

from __future__ import annotations

import math

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Chart, Layer, circles
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.scene.summary.splits import main_splits
from trajgroup_widgets.scene.time_chart import time_notes

STYLES = ("automatic", "strands", "ribbons")
_MOST_STRANDS = 50  # at once
_MOST_STRANDS_ASKED_FOR = 100
_RING_CORNERS = 20

# In pixels.
_RING_RADIUS = 7.0
_RING_WIDTH = 1.5
_RING_HALO = 3.5


def opened_group(scene: GroupsScene, style: str, selected: Focus | None) -> Focus | None:
    """The selected group, if the ribbons open into the strands of its members."""
    if style != "automatic" or selected is None or scene.window_scene.most_present <= _MOST_STRANDS:
        return None
    opens = selected.group in scene.in_window and len(selected.members) <= _MOST_STRANDS
    return selected if opens else None


def reeb_chart(
    scene: GroupsScene,
    size: tuple[float, float],
    style: str = STYLES[0],
    opened: Focus | None = None,
    held: Chart | None = None,
) -> StrandChart | RibbonChart:
    """The chart in one of `STYLES`. During a drag `held` is the chart before, and the result is a draft."""
    present = scene.window_scene.present
    at_once = scene.window_scene.most_present
    held_strands = held if isinstance(held, StrandChart) else None
    chart: StrandChart | RibbonChart
    if opened is not None:
        chart = StrandChart(scene, size, opened.members, held_strands)
        chart.picture.opened = True
        chart.picture.notes.insert(0, f"only the {len(opened.members)} members of the selection")
    elif not at_once or style == "ribbons" or (style == "automatic" and at_once > _MOST_STRANDS):
        chart = RibbonChart(scene, size, draft=held is not None)
    elif at_once > _MOST_STRANDS_ASKED_FOR:
        chart = StrandChart(scene, size, _main_entities(scene), held_strands)
        chart.picture.notes.insert(0, f"{_MOST_STRANDS_ASKED_FOR} of {len(present):,}, from the main groups")
    else:
        chart = StrandChart(scene, size, present, held_strands)
    chart.picture.notes += time_notes(scene)
    if held is None and opened is None:
        _ring_main_splits(chart, scene)
    return chart


def _ring_main_splits(chart: StrandChart | RibbonChart, scene: GroupsScene) -> None:
    """Those that the summary tells of. Two that fall on one spot share a ring."""
    picture = chart.picture
    forks: list[tuple[float, float]] = []
    for split in main_splits(scene.groups):
        y = chart.fork(split) if scene.window[0] <= split.time <= scene.window[1] else None
        if y is None:
            continue
        fork = float(picture.frame.x(np.asarray(split.time))), y
        if all(math.dist(fork, other) > _RING_RADIUS for other in forks):
            forks.append(fork)
    if forks:
        rings = circles(np.array(forks), _RING_RADIUS, _RING_CORNERS, closed=True)
        picture.accents += [
            Layer("line", rings, scene.theme.paper, width=_RING_HALO),
            Layer("line", rings, scene.theme.ink, width=_RING_WIDTH),
        ]
        picture.notes.insert(0, "○ main splits" if len(forks) > 1 else "○ main split")


def _main_entities(scene: GroupsScene) -> Ints:
    """The members of the weightiest groups, and then others, up to the most that can be drawn."""
    listed = np.append(scene.tracks.runs.entity[scene.families.members.runs], scene.window_scene.present)
    entities, first = np.unique(listed, return_index=True)
    return np.sort(entities[np.argsort(first)[:_MOST_STRANDS_ASKED_FOR]])
