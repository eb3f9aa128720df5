"""The tabs that look things up: the selection, the questions at the cursor, and the table of groups."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.analysis.lineage import parts
from trajgroup.core import GROUP_COLUMNS
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import Tab
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.style import words

_MOST_NAMES = 60
_MOST_PARTS = 6
_MOST_GROUPS = 100
_MAIN_GROUPS = 8
_PAGE = 24  # rows


class Listing(Tab):
    """A page that lists entities."""

    def names(self, entities: Ints) -> dict[str, Any]:
        shown = [(int(entity), self.state.tracks.names[entity]) for entity in entities[:_MOST_NAMES]]
        return {"shown": shown, "more": len(entities) - len(shown), "count": len(entities)}


class SelectionTab(Listing):
    name = "selection"
    title = "Selection"

    def reset(self) -> None:
        self._query = ""
        self._matches = np.empty(0, np.int64)

    def inputs(self) -> tuple[object, ...]:
        return self.state.selected, self.state.entity, self.state.opened, self.state.follow

    def context(self) -> dict[str, Any]:
        focus = self.state.selected
        families = self.state.scene.families
        context = {"query": self._query, "matches": self.names(self._matches), "group": None, "entity": None}
        if focus is None:
            leading = families.ids[families.parent == np.arange(len(families.ids))][:_MAIN_GROUPS]
            interval = words.interval(self.state.tracks, 0.0, self.state.tracks.span)
            return context | {"leading": [self.summary(group) for group in leading], "interval": interval}
        return context | (self._about_group(focus) if focus.group >= 0 else self._about_entity(focus))

    def do_find(self, request: Request) -> None:
        query = request.fields["query"].strip()
        names = pd.Series(self.state.tracks.names).map(str)
        found = np.flatnonzero(names == query)
        if query and not len(found):
            found = np.flatnonzero(names.str.casefold().str.contains(query.casefold(), regex=False))
        self._query = query
        self._matches = found
        if len(found) == 1:
            self.reset()
            self.state.select(entity=int(found[0]))

    def do_zoom(self, request: Request) -> None:
        self.state.zoom_to_group(int(request.value))

    def do_follow(self, request: Request) -> None:
        self.state.follow = "whole area" if self.state.follow == "selection" else "selection"

    def do_unfold(self, request: Request) -> None:
        self.state.opened ^= {int(request.value)}

    def do_clear(self, request: Request) -> None:
        self.state.select()

    def _about_group(self, focus: Focus) -> dict[str, Any]:
        scene = self.state.scene
        runs = scene.runs_of(focus.group)
        representative = scene.families.representative(focus.group)
        origin = parts(scene.groups, focus.group, runs, before=True)
        fate = parts(scene.groups, focus.group, runs, before=False)
        return {
            "group": self.summary(focus.group),
            "members": self.names(focus.members),
            "representative": representative,
            "relatives": scene.families.relatives(focus.group),
            "lineage": [("Came from", *self._parts(origin)), ("Became", *self._parts(fate))],
            "followed": scene.geometry.numbers.get(self.state.entity),
        }

    @staticmethod
    def _parts(frame: pd.DataFrame) -> tuple[list[dict[str, Any]], int]:
        """The largest parts, and how many more there are."""
        rows = frame.iloc[:_MOST_PARTS].to_dict("records")
        for row in rows:
            if pd.isna(row["group"]):
                row["group"] = None
        return rows, len(frame) - len(rows)

    def _about_entity(self, focus: Focus) -> dict[str, Any]:
        scene = self.state.scene
        tracks = self.state.tracks
        entity = int(focus.members[0])
        families = scene.families
        spells = scene.groups.spells
        runs = tracks.runs
        own = np.flatnonzero(families.holding(runs.entity == entity))
        _, first_of_family = np.unique(families.parent[own], return_index=True)
        leading = np.sort(families.ids[own[first_of_family]])
        return {
            "entity": focus.lines,
            "interval": words.interval(tracks, focus.start, focus.end),
            "tracked": words.duration(tracks, (runs.end - runs.start)[runs.entity == entity].sum()),
            "grouped": words.duration(
                tracks, (spells.end - spells.start)[runs.entity[spells.run] == entity].sum()
            ),
            "groups": [self.summary(group) for group in leading[:_MOST_GROUPS]],
            "similar": len(own) - len(leading[:_MOST_GROUPS]),
            "partial": len(families.ids) < len(scene.groups),
        }


class NowTab(Listing):
    name = "now"
    title = "Now"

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
        return {name: group and self.summary(group.id) for name, group in answers.items()} | {
            "when": scene.when(self.state.offset),
            "grouped": len(groups.grouped_at(time)),
            "ungrouped": self.names(np.array([numbers[name] for name in groups.ungrouped_at(time)], int)),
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
    title = "Groups"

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
        rows = [self.summary(group) for group in ids[order]]
        return {
            "rows": rows,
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
