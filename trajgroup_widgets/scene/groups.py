"""One result, as all views see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreGroups
from trajgroup.groups import Groups
from trajgroup_widgets.scene.focus import Focus, on_group
from trajgroup_widgets.scene.sampling import Sampling, in_a_group, leading_groups, leading_groups_of
from trajgroup_widgets.scene.style.colouring import Colouring
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.scene.style.words import duration
from trajgroup_widgets.scene.timeline.folding import Families, fold
from trajgroup_widgets.scene.window import WindowScene

_TIMES_TOLD_APART = 500  # in a window, which is about a pixel or two each


class GroupsScene:
    """The groups for one m and δ in a time window, with their colours. A new parameter makes a new one.

    Attributes
    ----------
    result, groups
        The groups as users get them, and in the engine's own terms.
    """

    def __init__(self, window_scene: WindowScene, result: Groups, colour_by: str, theme: Theme) -> None:
        self.result = result
        self.groups: CoreGroups = result.core
        self.structure = window_scene.structure
        self.tracks = self.structure.tracks
        self.window_scene = window_scene
        self.structure_scene = window_scene.structure_scene
        self.geometry = window_scene.geometry
        self.window = window_scene.window
        self.axis = window_scene.axis
        self.theme = theme
        self.colouring = Colouring(self.groups, self.geometry, colour_by, theme)

    @cached_property
    def in_window(self) -> Ints:
        """The ids of the groups that exist at some time in the window."""
        return self.groups.overlapping(*self.window)

    @cached_property
    def families(self) -> Families:
        return fold(self.groups, self.window)

    @cached_property
    def block_leaders(self) -> Ints:
        """The leading group of each block of the Reeb graph, or -1."""
        blocks = self.window_scene.blocks
        return leading_groups_of(self.groups, blocks.sampling.times, blocks.of_entity, len(blocks.edge))

    def shades(self, sampling: Sampling, *, leaders: bool = True) -> tuple[Ints, Ints]:
        """For each time and entity its shade, and its component's leading group or -1 if it is in none."""
        colouring = self.colouring
        grouped = in_a_group(self.groups, sampling.times)
        leader: Ints = np.array(-1)
        if leaders or colouring.of_entities is None:
            leader = np.take_along_axis(leading_groups(self.groups, sampling), sampling.head, axis=1)
            leader[~grouped] = -1
        shade = colouring.of_entities
        if shade is None:
            shade = colouring.of_group[leader]
        return np.where(grouped, shade, np.int8(colouring.ungrouped)), leader

    def shades_at(self, time: float) -> tuple[Ints, Ints]:
        """What `shades` gives for each entity at one time."""
        shade, leader = self.shades(self.structure_scene.sample_at(time))
        return shade[0], leader[0]

    @cached_property
    def cube_shades(self) -> Ints:
        """The shade of each point in the cube."""
        lines = self.window_scene.cube.lines
        shade, _ = self.shades(self.window_scene.cube_sampling, leaders=False)
        return shade[lines.column, lines.entity]

    def group_of(self, entity: int, time: float) -> int:
        """The leading group of an entity's component, or -1 if the entity is in no group."""
        _, leader = self.shades_at(time)
        return int(leader[entity])

    def runs_of(self, group: int) -> Ints:
        listed = np.flatnonzero(self.families.ids == group)
        if len(listed):
            return self.families.members.of(int(listed[0]))
        return self.structure.group_members(np.array([group])).runs

    def focus(self, group: int) -> Focus:
        members = self.structure.entities_of(self.runs_of(group))
        return on_group(self.structure, group, members, self.geometry.names)

    def when(self, offset: float) -> str:
        """A time, as exactly as the window shows it."""
        clock = self.tracks.clock
        text = clock.describe_time(offset, self.axis.length(self.window) / _TIMES_TOLD_APART)
        if clock.dated:
            return text
        return f"frame {text}" if clock.unit == "frames" else f"time {text}"

    def why_empty(self) -> str:
        """What to do when no group is in the window, or nothing if there is one."""
        tally = self.structure_scene.tally
        m = self.groups.m
        if len(self.in_window):
            return ""
        if len(self.groups):
            return "No group in this stretch of time. Zoom out."
        if len(self.tracks) == 1 < m:
            return "There is only one entity, so nobody can be in a group."
        largest = int(tally.sizes[-1])
        if largest == 1 < m:
            return "No groups: nobody comes within the link distance of another. Raise ε."
        if largest < m:
            return f"No groups: at most {largest} are ever together. Lower m or raise ε."
        longest = duration(self.tracks, tally.longest(m))
        return f"No groups: {m} or more stay together for {longest} at most. Lower δ, or raise ε or α."


def filter_scene(window_scene: WindowScene, m: int, delta: Any, colour_by: str, theme: Theme) -> GroupsScene:
    """The scene for an m, and a δ in the user's terms."""
    return GroupsScene(window_scene, window_scene.structure_scene.result.groups(m, delta), colour_by, theme)
