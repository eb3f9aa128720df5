"""The tabs that look things up: the questions at the cursor, and the table of groups."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from trajgroup.core import GROUP_COLUMNS
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import GROUPS, Tab

_PAGE = 24  # rows


class NowTab(Tab):
    name = "now"
    question = GROUPS
    title = "At the cursor"

    def inputs(self) -> tuple[object, ...]:
        return (self.state.time,)

    def context(self) -> dict[str, Any]:
        scene = self.state.scene
        time = self.state.time
        groups = scene.result
        numbers = scene.geometry.numbers
        answers = {
            "largest": groups.largest_at(time),
            "longest": groups.longest_at(time),
            "starting": groups.first_starting_after(time),
            "ending": groups.first_ending_after(time),
        }
        ids = [group.id for group in answers.values() if group]
        rows = dict(zip(ids, self.rows(np.array(ids, int)), strict=True))
        return {name: group and rows[group.id] for name, group in answers.items()} | {
            "when": scene.when(self.state.offset),
            "grouped": len(groups.grouped_at(time)),
            "ungrouped": [numbers[name] for name in groups.ungrouped_at(time)],
        }

    def do_jump(self, request: Request) -> None:
        scene = self.state.scene
        starting = request.value == "start"
        find = scene.result.first_starting_after if starting else scene.result.first_ending_after
        if group := find(self.state.time):
            start, end = scene.structure.table.interval(group.id)
            self.state.select(group.id, offset=start if starting else end)


class GroupsTab(Tab):
    name = "groups"
    question = GROUPS
    title = "All groups"

    def reset(self) -> None:
        self._key = "size"
        self._descending = True
        self._page = 0

    def inputs(self) -> tuple[object, ...]:
        return (self.state.selection,)

    def context(self) -> dict[str, Any]:
        scene = self.state.scene
        ids = scene.groups.ids
        key = GROUP_COLUMNS[self._key].values(scene.structure, ids)
        pages = max(math.ceil(len(ids) / _PAGE), 1)
        self._page = min(max(self._page, 0), pages - 1)
        order = np.argsort(-key if self._descending else key, kind="stable")[self._page * _PAGE :][:_PAGE]
        return {
            "rows": self.rows(ids[order]),
            "key": self._key,
            "descending": self._descending,
            "page": self._page,
            "pages": pages,
        }

    def do_sort(self, request: Request) -> None:
        if request.value not in GROUP_COLUMNS:
            return
        self._descending = not self._descending if request.value == self._key else request.value != "start"
        self._key = request.value
        self._page = 0

    def do_page(self, request: Request) -> None:
        self._page += int(request.value)
