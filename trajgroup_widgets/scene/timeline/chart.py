"""The picture of the maximal groups: a bar for each, thicker the more members it has."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import GROUP_COLUMNS
from trajgroup.report import counted
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import LINE_HEIGHT, Label, Layer, Picture, boxes, fills
from trajgroup_widgets.scene.style.theme import text_on
from trajgroup_widgets.scene.style.words import caption
from trajgroup_widgets.scene.ticks import axis_ticks, time_frame
from trajgroup_widgets.scene.timeline.packing import pack

SORTS = ("relatedness", "start", "size", "duration")
_THICKEST = (5.0, 22.0)  # The bounds on the largest group's bar. Below the first, the rows scroll.
_UNITS = 12  # the largest group's bar, in the steps in which bars are packed
_GAP = 2  # under a bar, in the same steps
_PADDING = 2  # pixels above and below all bars, and at both ends of a label
_THINNEST = 0.25  # of the thickest
_SHORTEST = 2.0  # in pixels
_MOST_LABELS = 50
_FEW = 12  # groups, which are never folded


class Arrangement(NamedTuple):
    sort: str = SORTS[0]
    fold: bool = True
    opened: Collection[int] = ()  # the ids of representatives whose families show
    scroll: float = 0.0  # in pixels


class TimelineChart:
    """The picture for one scene and size, and the marks that go over it. A draft has no labels."""

    def __init__(
        self, scene: GroupsScene, size: tuple[float, float], arrangement: Arrangement, draft: bool = False
    ) -> None:
        self._scene = scene
        self._families = scene.families
        frame = time_frame(size, scene.window)
        self.picture = picture = Picture(frame, ticks=axis_ticks(scene.tracks.clock, frame))
        picture.message = scene.why_empty()
        self.overflow = 0.0  # how far the rows can scroll
        self.rows = np.empty(0, np.int64)  # the position among the families of each bar, from the top
        if picture.message:
            return
        ids = self._families.ids
        parent = self._families.parent
        table = scene.structure.table
        self._left = frame.x(table.start[ids])
        self._right = np.maximum(frame.x(table.end[ids]), self._left + _SHORTEST)
        self._folded = (parent != np.arange(len(ids))) & ~np.isin(ids[parent], list(arrangement.opened))
        self._folded &= arrangement.fold and len(ids) > _FEW
        self._arrange(np.flatnonzero(~self._folded), arrangement)

        seen = self.rows[(self._top[self.rows] >= frame.top) & (self._bottom[self.rows] <= frame.bottom)]
        self._seen = np.isin(np.arange(len(ids)), seen)
        picture.layers = self._paint(seen) + self._scrollbar()
        picture.targets = np.column_stack((*self._box(seen), ids[seen]))
        picture.labels = [] if draft else list(self._labels(seen))
        counts = {
            "folded into similar ones": int(self._folded.sum()),
            "scrolled out of view": len(self.rows) - len(seen),
            "lesser ones not drawn": len(scene.in_window) - len(ids),
            "outside this time": len(scene.groups) - len(scene.in_window),
        }
        picture.note = " · ".join(
            [counted(len(seen), "bar"), *(f"{n:,} {why}" for why, n in counts.items() if n)]
        )

    def marks(self, focus: Focus) -> Floats:
        """The outline of a group's bar or of its place in its representative's, or of an entity's groups."""
        families = self._families
        frame = self.picture.frame
        if not len(self.rows):
            return np.empty((0, 2))
        if focus.group < 0:
            own = families.holding(self._scene.tracks.runs.entity == focus.members[0])
            return boxes(*self._box(np.flatnonzero(own & self._seen))).outline()
        bars = np.flatnonzero(families.ids == focus.group)
        row = np.where(self._folded[bars], families.parent[bars], bars)
        bars = bars[self._seen[row]]
        row = row[self._seen[row]]
        top = np.maximum(self._top[row], frame.top)
        bottom = self._bottom[row]
        return boxes(self._left[bars], top, self._right[bars], bottom).outline()

    def order(self) -> list[int]:
        """The groups that the arrow keys go through, including those that are scrolled out of view."""
        return self._families.ids[self.rows].tolist()

    def scroll_to(self, group: int | None) -> float:
        """How much further to scroll so that a group's bar, or its representative's, shows."""
        found = np.flatnonzero(self._families.ids == group)
        frame = self.picture.frame
        if not len(found):
            return 0.0
        row = self._families.parent[found[0]] if self._folded[found[0]] else found[0]
        return 0.0 if self._seen[row] else float(self._top[row] - (frame.top + frame.bottom) / 2)

    def _box(self, bars: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        return self._left[bars], self._top[bars], self._right[bars], self._bottom[bars]

    def _levels(self, bars: Ints) -> Floats:
        """How high up each group's ribbon runs in the Reeb graph, on average."""
        table = self._scene.structure.table
        blocks = self._scene.window_scene.blocks
        ids = self._families.ids[bars]
        times = blocks.sampling.times
        first = np.minimum(np.searchsorted(times, table.start[ids]), len(times) - 1)
        length = np.maximum(np.searchsorted(times, table.end[ids], "right") - first, 1)
        bar = np.repeat(np.arange(len(bars)), length)
        column = np.arange(len(bar)) - (np.cumsum(length) - length - first)[bar]
        block = blocks.of_entity[column, self._scene.tracks.runs.entity[table.first[ids]][bar]]
        return np.bincount(bar, np.append(blocks.level, 0.5)[block]) / length

    def _arrange(self, bars: Ints, arrangement: Arrangement) -> None:
        """By relatedness, bars lie near the height of their ribbons. In any other order each has a row."""
        structure = self._scene.structure
        ids, _, parent = self._families
        frame = self.picture.frame
        size = GROUP_COLUMNS["size"].values(structure, ids[bars])
        pitch = np.rint(_UNITS * np.maximum(np.sqrt(size / size.max()), _THINNEST)).astype(np.int64) + _GAP
        family = np.searchsorted(bars, parent[bars]) if arrangement.fold else np.arange(len(bars))
        if arrangement.sort == "relatedness":
            top = pack(self._left[bars], self._right[bars] + 1, pitch, self._levels(bars)[family])
        else:
            key = GROUP_COLUMNS[arrangement.sort].values(structure, ids[bars])
            if arrangement.sort != "start":
                key = -key
            order = np.lexsort((key, family != np.arange(len(bars)), family, key[family]))
            top = np.empty_like(pitch)
            top[order] = np.cumsum(pitch[order]) - pitch[order]
        room = frame.bottom - frame.top - 2 * _PADDING
        total = (top + pitch).max() - _GAP
        scale = float(np.clip(room / total, _THICKEST[0] / _UNITS, _THICKEST[1] / _UNITS))
        self.overflow = max(total * scale - room, 0.0)
        self.rows = bars[np.lexsort((self._left[bars], top))]
        self._top, self._bottom = np.full((2, len(ids)), np.nan)
        self._top[bars] = frame.top + _PADDING + top * scale - np.clip(arrangement.scroll, 0, self.overflow)
        self._bottom[bars] = self._top[bars] + (pitch - _GAP) * scale

    def _paint(self, bars: Ints) -> list[Layer]:
        colouring = self._scene.colouring
        ids, members, _ = self._families
        bands = boxes(*self._box(bars))
        if colouring.of_entity is None:
            self._shade = colouring.of_group[ids]
            return fills(bands, self._shade[bars], colouring.colours)
        mix = np.zeros((len(ids), len(colouring.colours)))
        shade = colouring.of_entity[self._scene.tracks.runs.entity[members.runs]]
        np.add.at(mix, (np.repeat(np.arange(len(ids)), np.diff(members.first)), shade), 1)
        self._shade = mix.argmax(axis=1)
        return bands.stripes(mix[bars][bands.shape], colouring.colours)

    def _scrollbar(self) -> list[Layer]:
        frame = self.picture.frame
        if self.overflow < 1:
            return []
        room = frame.bottom - frame.top
        scrolled = frame.top + _PADDING - np.nanmin(self._top)
        top, bottom = frame.top + room * np.array([[scrolled], [scrolled + room]]) / (room + self.overflow)
        thumb = boxes(np.array([frame.right + 8]), top, np.array([frame.right + 12]), bottom)
        return [Layer("fill", thumb.outline(), self._scene.theme.faint)]

    def _labels(self, bars: Ints) -> Iterator[Label]:
        scene = self._scene
        families = self._families
        hidden = np.bincount(families.parent[self._folded], minlength=len(families.ids))
        for bar in np.sort(bars[(self._bottom - self._top)[bars] >= LINE_HEIGHT - 1])[:_MOST_LABELS].tolist():
            members = scene.structure.entities_of(families.members.of(bar))
            suffix = f" (+{hidden[bar]:,} similar)" if hidden[bar] else ""
            room = self._right[bar] - self._left[bar] - 2 * _PADDING
            number = counted(len(members), "member")
            if text := caption(scene.tracks, members, room, number, suffix):
                x = (self._left[bar] + self._right[bar]) / 2
                y = (self._top[bar] + self._bottom[bar]) / 2
                yield Label(x, y, text, text_on(scene.colouring.colours[self._shade[bar]]), "middle")
