"""The first tab: the summary, or once something is selected, who is in it and what becomes of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from trajgroup_widgets.panels.delivering import one_of
from trajgroup_widgets.panels.panel import TEMPLATES, Request, look_of
from trajgroup_widgets.panels.suggestion import about_suggestion, take_scale
from trajgroup_widgets.panels.tab import WHAT, SlowTab, rows_of
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.story import Story, tell_story
from trajgroup_widgets.scene.motion.turns import moves_in, tell_moves
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.captions import data_extent
from trajgroup_widgets.scene.style.mentions import mention
from trajgroup_widgets.scene.summary.sentences import Sentence, summarise
from trajgroup_widgets.state.foresight import Call, LongCall, Outlook

_MOST_GROUPS = 100
_MAIN_GROUPS = 6
_NARROWEST_GROUP = 0.02  # of the window. A sentence about a briefer group zooms to it.


def _write_story(scene: GroupsScene, focus: Focus, story: Story) -> Markup:
    template = TEMPLATES.get_template("story.html")
    return Markup(template.render(look_of(scene), story=story, members=focus.members, groups=scene.groups))


def _write_sentences(scene: GroupsScene, *sentences: Sentence) -> Markup:
    return Markup(_macros(scene).summary(sentences))


def _write_main_groups(scene: GroupsScene) -> Markup:
    families = scene.families
    leading = families.ids[families.parent == np.arange(len(families.ids))][:_MAIN_GROUPS]
    return Markup(_macros(scene).groups(rows_of(scene, leading)) if len(leading) else "")


def _macros(scene: GroupsScene) -> Any:
    return TEMPLATES.get_template("who.html").make_module(look_of(scene))


class SelectionTab(SlowTab):
    name = "selection"
    question = WHAT

    def reset(self) -> None:
        super().reset()
        self._query = ""
        self._matches = np.empty(0, np.int64)
        self._sentences: list[Sentence] = []  # the latest, which stay in sight until new ones come
        self._chosen: tuple[Focus | None, Sentence] | None = None  # a selection that a sentence has made

    def inputs(self) -> tuple[object, ...]:
        state = self.state
        return (
            *super().inputs(),
            state.selected,
            state.selected_turn,
            state.entity,
            state.opened,
            state.follow,
        )

    def context(self) -> dict[str, Any]:
        focus = self.state.selected
        context: dict[str, Any] = {"group": None, "entity": None}
        context |= {"query": self._query, "matches": self._matches}
        if focus is None:
            return context | about_suggestion(self.state) | self._about_all()
        context["sentence"] = self._chosen[1] if self._chosen and self._chosen[0] is focus else None
        return context | (self._about_group(focus) if focus.group >= 0 else self._about_entity(focus))

    def prepare(self) -> None:
        if work := self._work(self.state.outlook):
            self.follow_call(*work)

    def foresee(self, outlook: Outlook) -> Iterator[Call]:
        work = self._work(outlook)
        if work is None or work[0] is self.subject:
            return
        _, call = work
        yield call
        found = self.state.foresight.find(call)
        if outlook.selected:
            yield _write_story, *outlook, found
        elif found is not None:
            yield _write_sentences, outlook.scene, *found
            yield _write_main_groups, outlook.scene

    def is_about_to_change(self) -> bool:
        focus = self.state.selected
        is_awaited = bool(self._sentences) if focus is None else focus.group >= 0
        return is_awaited and super().is_about_to_change()

    def cursor(self) -> float:
        story = self._story()
        return story.plots.share_at(self.state.offset) if story and story.plots else -1

    def do_seek(self, request: Request) -> None:
        if (story := self._story()) and story.plots:
            self.state.time = self.state.tracks.clock.time(story.plots.offset_at(float(request.value)))

    def do_sentence(self, request: Request) -> None:
        state = self.state
        number = int(request.value)
        if not self._is_current() or number >= len(self._sentences):
            return
        sentence = self._sentences[number]
        if sentence.group >= 0:
            state.select(sentence.group, offset=sentence.offset)
        else:
            state.select(entity=int(sentence.sides[0][0]), offset=sentence.offset)
        self._chosen = state.selected, sentence

        scene = state.scene
        is_in_view = scene.window[0] <= state.offset <= scene.window[1]
        if sentence.group >= 0:
            share = scene.axis.length(scene.structure.table.interval(sentence.group)) / scene.axis.length(
                scene.window
            )
            if not is_in_view or share < _NARROWEST_GROUP:
                state.zoom_to_group(sentence.group)
        elif not is_in_view:
            state.window = None

    def do_scale(self, request: Request) -> None:
        take_scale(self.state, int(request.value))

    def do_find(self, request: Request) -> None:
        query = request.fields["query"].strip()
        names = pd.Series(self.state.tracks.names).map(str)
        found = np.flatnonzero((names == query) | (pd.Series(self.state.scene.geometry.names.short) == query))
        if query and not len(found):
            found = np.flatnonzero(names.str.casefold().str.contains(query.casefold(), regex=False))
        self._query = query
        self._matches = found
        if len(found) == 1:
            self._query = ""
            self.state.select(entity=int(found[0]))

    def do_turn(self, request: Request) -> None:
        if focus := self.state.selected:
            self.state.select(
                self.state.selection, offset=focus.end if request.value == "split" else focus.start
            )
            self._chosen = None

    def do_picture(self, request: Request) -> None:
        if (story := self._story()) and story.plots:
            self.panel.download_picture("motion", plots=story.plots)

    def do_download(self, request: Request) -> None:
        if self.state.selection is not None:
            group = self.state.scene.result.by_id(self.state.selection)
            name, _, suffix = str(request.value).partition(".")
            make = {"motion": group.motion, "roles": group.roles}
            self.panel.download_table(
                one_of(name, make, "table"), suffix, lambda report: make[name](progress=report)
            )

    def do_zoom(self, request: Request) -> None:
        self.state.zoom_to_group(int(request.value))

    def do_follow(self, request: Request) -> None:
        self.state.follow = "whole area" if self.state.follow == "selection" else "selection"

    def do_unfold(self, request: Request) -> None:
        self.state.opened ^= {int(request.value)}

    def do_clear(self, request: Request) -> None:
        self.state.select()

    def _work(self, outlook: Outlook) -> tuple[object, LongCall] | None:
        """What the page is about, and the call that it needs for that, if any."""
        scene, focus = outlook
        if not self.panel.is_shown:
            return None
        if focus is None:
            geometry = scene.geometry
            return scene.groups, LongCall((summarise, scene.groups, geometry.names, geometry.step))
        return (focus, LongCall((tell_story, scene, focus))) if focus.group >= 0 else None

    def _is_current(self) -> bool:
        """Whether the sentences are those for the groups on screen."""
        return self.subject is self.state.scene.groups and self.found is self._sentences

    def _about_all(self) -> dict[str, Any]:
        scene = self.state.scene
        if self.subject is scene.groups and self.found is not None:
            self._sentences = self.found
        foresight = self.state.foresight
        return {
            "sentences": foresight.result(_write_sentences, scene, *self._sentences),
            "prefix": scene.geometry.names.prefix,
            "is_current": self._is_current(),
            "leading": foresight.result(_write_main_groups, scene),
            "extent": data_extent(scene),
        }

    def _about_group(self, focus: Focus) -> dict[str, Any]:
        scene = self.state.scene
        turn = self.state.selected_turn
        story = self._story()
        return {
            "group": words.about_group(scene.structure, focus.group)
            | {"who": mention(scene.geometry.names, focus.members)},
            "members": focus.members,
            "turn": turn
            and {
                "is_split": turn.is_split,
                "when": scene.when(turn.offset),
                "pieces": tell_moves(moves_in(turn, scene), scene),
            },
            "story": story and self.state.foresight.result(_write_story, scene, focus, story),
            "representative": scene.families.representative(focus.group),
            "relatives": scene.families.relatives(focus.group),
            "followed": scene.geometry.numbers.get(self.state.entity),
        }

    def _story(self) -> Story | None:
        """That of the selected group, once it is there."""
        return self.found if self.subject is self.state.selected else None

    def _about_entity(self, focus: Focus) -> dict[str, Any]:
        scene = self.state.scene
        tracks = self.state.tracks
        entity = int(focus.members[0])
        families = scene.families
        spells = scene.groups.spells
        runs = tracks.runs
        grouped = (spells.end - spells.start)[runs.entity[spells.run] == entity]
        own = np.flatnonzero(families.holding(runs.entity == entity))
        _, first_of_family = np.unique(families.parent[own], return_index=True)
        leading = np.sort(families.ids[own[first_of_family]])
        return {
            "entity": focus.lines,
            "number": entity,
            "interval": words.interval(tracks, focus.start, focus.end),
            "tracked": words.duration(tracks, (runs.end - runs.start)[runs.entity == entity].sum()),
            "grouped": words.duration(tracks, grouped.sum()) if len(grouped) else "",
            "groups": rows_of(scene, leading[:_MOST_GROUPS]),
            "similar": len(own) - len(leading[:_MOST_GROUPS]),
            "partial": len(families.ids) < len(scene.groups),
        }
