"""All that the side panel tells of one group. It does not depend on m or δ, and is made off the lock."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.lineage import Part, find_parts
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.plots import Plots, motion_plots
from trajgroup_widgets.scene.motion.portrait import Portrait, portray
from trajgroup_widgets.scene.style.mentions import Piece, mention

_MOST_PARTS = 6


class Parts(NamedTuple):
    """Where the members were just before a group, or just after it."""

    largest: list[tuple[Part, list[Piece]]]  # each with its members' names
    more: int
    are_several: bool  # among those who are tracked, so that there is a merge or a split


@dataclass(frozen=True, eq=False)
class Story:
    portrait: Portrait
    plots: Plots | None
    origin: Parts
    fate: Parts


def tell_story(scene: GroupsScene, focus: Focus, report: Callback = silent) -> Story:
    structure = scene.structure
    geometry = scene.geometry
    runs = scene.runs_of(focus.group)
    portrait = portray(structure, focus.group, runs, geometry, report)
    every_group = structure.filter(1, 0.0)
    origin = _named(find_parts(every_group, focus.group, runs, before=True), scene)
    fate = _named(find_parts(every_group, focus.group, runs, before=False), scene)
    return Story(portrait, motion_plots(portrait, geometry), origin, fate)


def _named(parts: list[Part], scene: GroupsScene) -> Parts:
    names = scene.geometry.names
    largest = [(part, mention(names, scene.structure.entities_of(part.runs))) for part in parts[:_MOST_PARTS]]
    return Parts(largest, len(parts) - len(largest), sum(part.present for part in parts) > 1)
