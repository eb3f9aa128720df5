"""One result, as all views see it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.groups import Groups
from trajgroup_widgets.scene.focus import Focus, on_group
from trajgroup_widgets.scene.sampling import Sampling, in_a_group, leading_groups, sample
from trajgroup_widgets.scene.style.colouring import Colouring
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.scene.style.words import duration
from trajgroup_widgets.scene.timeline.folding import Families, fold
from trajgroup_widgets.scene.window import WindowScene


class GroupsScene:
    """The groups for one m and δ in a time window, with their colours. A new parameter makes a new one."""

    def __init__(self, window_scene: WindowScene, groups: Groups, colour_by: str, theme: Theme) -> None:
        self.window_scene = window_scene
        self.groups = groups
        self.theme = theme
        self.structure = window_scene.structure
        self.tracks = window_scene.structure.tracks
        self.geometry = window_scene.geometry
        self.window = window_scene.window
        self.structure_scene = window_scene.structure_scene
        self.colouring = Colouring(self.structure, window_scene.structure_scene.streams, colour_by, theme)

    @cached_property
    def in_window(self) -> Ints:
        table = self.structure.table
        ids = self.groups.ids
        start, end = self.window
        return ids[(table.start[ids] <= end) & (table.end[ids] >= start)]

    @cached_property
    def families(self) -> Families:
        return fold(self.structure, self.in_window, self.window)

    @cached_property
    def block_leaders(self) -> Ints:
        blocks = self.window_scene.blocks
        return leading_groups(self.groups, blocks.sampling)[blocks.column, blocks.head]

    def shades(self, sampling: Sampling, *, leaders: bool = True) -> tuple[Ints, Ints]:
        """For each time and entity its shade, and its component's leading group or -1 if it is in none."""
        colouring = self.colouring
        grouped = in_a_group(self.groups, sampling.times)
        leader: Ints = np.array(-1)
        if leaders or colouring.by_leader:
            leader = np.take_along_axis(leading_groups(self.groups, sampling), sampling.head, axis=1)
            leader[~grouped] = -1
        shade = (
            colouring.of_component(sampling.edge, leader)
            if colouring.of_entity is None
            else colouring.of_entity
        )
        return np.where(grouped, shade, np.int8(colouring.ungrouped)), leader

    @cached_property
    def cube_shades(self) -> Ints:
        lines = self.window_scene.cube.lines
        return self.shades(self.window_scene.cube_sampling, leaders=False)[0][lines.column, lines.entity]

    def group_of(self, entity: int, time: float) -> int:
        """The leading group of an entity's component, or -1 if the entity is in no group."""
        return int(self.shades(sample(self.structure, np.array([time]), self.structure.slack))[1][0, entity])

    def runs_of(self, group: int) -> Ints:
        listed = np.flatnonzero(self.families.ids == group)
        if len(listed):
            return self.families.members.of(int(listed[0]))
        return self.structure.member_runs(np.array([group])).runs

    def focus(self, group: int) -> Focus:
        return on_group(self.structure, group, np.sort(self.tracks.runs.entity[self.runs_of(group)]))

    def when(self, offset: float) -> str:
        """A time, as exactly as the window shows it."""
        clock = self.tracks.clock
        start, end = self.window
        text = clock.describe_time(offset, (end - start) / 500)
        return text if clock.dated else f"{'frame' if clock.unit == 'frames' else 'time'} {text}"

    def why_empty(self) -> str:
        """What to do when no group is in the window, or nothing if there is one."""
        table = self.structure.table
        groups = self.groups
        if len(self.in_window):
            return ""
        if len(groups):
            return "No group in this stretch of time. Zoom out."
        if len(self.tracks) == 1 < groups.m:
            return "There is only one entity, so nobody can be in a group."
        largest = int(table.size.max())
        if largest == 1 < groups.m:
            return "No groups: nobody comes within the link distance of another. Raise ε."
        if largest < groups.m:
            return f"No groups: at most {largest} are ever together. Lower m or raise ε."
        longest = duration(self.tracks, (table.end - table.start)[table.size >= groups.m].max())
        return f"No groups: {groups.m} or more stay together for {longest} at most. Lower δ, or raise ε or α."
