"""The tabs that look things up: the questions at the cursor, and the table of groups."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import GROUP_COLUMNS
from trajgroup_widgets.panels.delivering import one_of
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import GROUPS, SlowTab, Tab, rows_of
from trajgroup_widgets.scene.motion.measures import MEASURES, measure, measured
from trajgroup_widgets.scene.motion.units import unit_of

_PAGE = 24  # rows
_KEYS = ("size", "duration", "start", *MEASURES)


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
        rows = dict(zip(ids, rows_of(scene, np.array(ids, int)), strict=True))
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


class GroupsTab(SlowTab):
    name = "groups"
    question = GROUPS
    title = "All groups"

    def reset(self) -> None:
        super().reset()
        self._key = "size"
        self._descending = True
        self._page = 0

    def inputs(self) -> tuple[object, ...]:
        return *super().inputs(), self.state.selection

    def prepare(self) -> None:
        groups = self.state.scene.groups
        if self._values() is None:
            self.follow(groups, lambda report: measure(groups, report))
        elif self.subject is not None:
            super().reset()

    def context(self) -> dict[str, Any]:
        scene = self.state.scene
        ids = scene.groups.ids
        pages = max(math.ceil(len(ids) / _PAGE), 1)
        self._page = min(max(self._page, 0), pages - 1)
        rows = []
        if (values := self._values()) is not None:
            order = np.argsort(-values if self._descending else values, kind="stable")[self._page * _PAGE :][
                :_PAGE
            ]
            rows = rows_of(self.state.scene, ids[order])
            if self._key in MEASURES:
                unit = unit_of(self._key, scene.geometry)
                rows = [
                    row | {"measure": unit.describe(values[k])} for row, k in zip(rows, order, strict=True)
                ]
        return {
            "rows": rows,
            "keys": _KEYS,
            "key": self._key,
            "descending": self._descending,
            "page": self._page,
            "pages": pages,
        }

    def do_sort(self, request: Request) -> None:
        self._key = one_of(request.value, _KEYS, "measure")
        self._descending = self._key != "start"
        self._page = 0

    def do_reverse(self, request: Request) -> None:
        self._descending = not self._descending
        self._page = 0

    def do_page(self, request: Request) -> None:
        self._page += int(request.value)

    def _values(self) -> Ints | Floats | None:
        """What the groups are sorted by, or None until that is measured."""
        scene = self.state.scene
        ids = scene.groups.ids
        if self._key not in MEASURES:
            return GROUP_COLUMNS[self._key].values(scene.structure, ids)
        store = measured(scene.structure)
        return store.values[self._key][ids] if store.known[ids].all() else None
