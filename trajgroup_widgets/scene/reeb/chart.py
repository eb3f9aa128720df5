"""The reduced Reeb graph: as strands while they fit, and otherwise as ribbons."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Chart
from trajgroup_widgets.scene.reeb.badges import add_badges
from trajgroup_widgets.scene.reeb.ribbon_chart import RibbonChart
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.summary.company import ever_grouped
from trajgroup_widgets.scene.time_chart import time_notes

STYLES = ("automatic", "strands", "ribbons")
_MOST_STRANDS = 50  # at once
_MOST_STRANDS_ASKED_FOR = 100
_MOST_NAMED = 3  # in a note
_ROOM_FOR_NAMES = 120  # pixels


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
    if opened is None and not chart.picture.message:
        chart.picture.notes[:0] = _never_grouped(scene)
    chart.picture.notes += time_notes(scene)
    if held is None and opened is None:
        add_badges(chart, scene)
    return chart


def _never_grouped(scene: GroupsScene) -> list[str]:
    """A note of who is in no group at any time, if anyone is."""
    loners = np.flatnonzero(~ever_grouped(scene.groups))
    if not len(loners):
        return []
    who = scene.geometry.names.listed(loners)
    verb = "are" if len(loners) > 1 else "is"
    if len(loners) > _MOST_NAMED or text_width(who) > _ROOM_FOR_NAMES:
        who = f"{len(loners):,} of {len(scene.tracks):,}"
    return [f"{who} {verb} never in a group"]


def _main_entities(scene: GroupsScene) -> Ints:
    """The members of the weightiest groups, and then others, up to the most that can be drawn."""
    listed = np.append(scene.tracks.runs.entity[scene.families.members.runs], scene.window_scene.present)
    entities, first = np.unique(listed, return_index=True)
    return np.sort(entities[np.argsort(first)[:_MOST_STRANDS_ASKED_FOR]])
