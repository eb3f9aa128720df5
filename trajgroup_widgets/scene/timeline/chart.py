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
from trajgroup_widgets.scene.picture import Label, Layer, boxes, fills
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import text_on
from trajgroup_widgets.scene.time_chart import time_picture
from trajgroup_widgets.scene.timeline.packing import pack

SORTS = ("relatedness", "start", "size", "duration")
_ROW = (14.0, 36.0)  # pixels. If there are more rows than fit at the first, they scroll.
_THINNEST = 10.0  # pixels, for the smallest group. Each bar has room for names.
_GAP = 1.5  # pixels under the largest group's bar
_PADDING = 2  # pixels above and below all bars, and at both ends of a label
_SHORTEST = 2.0  # in pixels
_SHORTEST_LABELLED = 28.0  # pixels. A shorter bar that is not among the main ones is minor.
_MINOR = 0.5  # of its thickness, so that a minor bar stands back
_CAPTION = (78.0, 125.0)  # pixels beside a bar: usually, and to name all of a few members
_FULLY_NAMED = 3
_WIDTH_PER_CAPTION = 40.0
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
        self.picture = picture = time_picture(scene, size)
        frame = picture.frame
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
        members = self._families.members
        self._owner = np.repeat(np.arange(len(ids)), np.diff(members.first))  # of each of the members
        self._middle = scene.geometry.companions.middles(self._owner, scene.tracks.runs.entity[members.runs])
        self._main_count = int((frame.right - frame.left) / _WIDTH_PER_CAPTION)  # Their names always show.
        self._captions = self._caption_short_bars(np.flatnonzero(~self._folded))
        self._arrange(np.flatnonzero(~self._folded), arrangement)

        seen = self.rows[(self._top[self.rows] >= frame.top) & (self._bottom[self.rows] <= frame.bottom)]
        self._seen = np.isin(np.arange(len(ids)), seen)
        picture.layers += self._paint(seen) + self._scrollbar()
        picture.targets = np.column_stack((*self._box(seen), ids[seen]))
        picture.labels = [] if draft else list(self._labels(seen))
        counts = {
            "folded into similar ones": int(self._folded.sum()),
            "scrolled out of view": len(self.rows) - len(seen),
            "lesser ones not drawn": len(scene.in_window) - len(ids),
            "outside this time": len(scene.groups) - len(scene.in_window),
        }
        picture.notes = [counted(len(seen), "bar"), *(f"{n:,} {why}" for why, n in counts.items() if n)]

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

    def _caption_short_bars(self, bars: Ints) -> dict[int, Label]:
        """Names beside the main bars that are too short to hold them, once for each set, as yet with no y."""
        frame = self.picture.frame
        names = self._scene.geometry.names
        captions = {}
        named = set()
        for bar in bars[: self._main_count].tolist():
            members = self._members(bar)
            room = self._right[bar] - self._left[bar] - 2 * _PADDING
            is_repeat = members.tobytes() in named
            named.add(members.tobytes())
            longest = _CAPTION[1] if len(members) <= _FULLY_NAMED else _CAPTION[0]
            if is_repeat or room > longest:
                continue
            text = names.tersely(members, longest)
            if text_width(text) <= room:
                continue
            captions[bar] = Label(self._right[bar] + _PADDING, 0, text, self._scene.theme.ink, "start")
            if captions[bar].x + text_width(text) > frame.right:
                captions[bar] = captions[bar]._replace(x=self._left[bar] - _PADDING, anchor="end")
        return captions

    def _members(self, bar: int) -> Ints:
        return self._scene.structure.entities_of(self._families.members.of(bar))

    def _arrange(self, bars: Ints, arrangement: Arrangement) -> None:
        """By relatedness, the weightiest bars are packed into view, in the order of companions.

        In any other order each has a row.
        """
        structure = self._scene.structure
        ids, _, parent = self._families
        frame = self.picture.frame
        room = frame.bottom - frame.top - 2 * _PADDING
        rows_in_view = max(int(room / _ROW[0]), 1)
        family = np.searchsorted(bars, parent[bars]) if arrangement.fold else np.arange(len(bars))
        if arrangement.sort == "relatedness":
            level = self._scene.geometry.companions.rank[self._middle[bars]]
            left = self._left.copy()
            right = self._right + 1
            for bar, caption in self._captions.items():
                if caption.anchor == "end":
                    left[bar] = caption.x - text_width(caption.text) - 2 * _PADDING
                else:
                    right[bar] = caption.x + text_width(caption.text) + 2 * _PADDING
            row = pack(left[bars], right[bars], level[family], rows_in_view)
        else:
            key = GROUP_COLUMNS[arrangement.sort].values(structure, ids[bars])
            if arrangement.sort != "start":
                key = -key
            row = np.argsort(np.lexsort((key, family != np.arange(len(bars)), family, key[family])))
        row_count = int(row.max()) + 1
        pitch = min(room / min(row_count, rows_in_view), _ROW[1])
        self.overflow = max(row_count - rows_in_view, 0) * pitch
        self.rows = bars[np.lexsort((self._left[bars], row))]

        size = GROUP_COLUMNS["size"].values(structure, ids[bars])
        bounds = np.sqrt([size.min(), max(size.max(), 2 * size.min())])
        thickness = np.interp(np.sqrt(size), bounds, (max(_THINNEST, pitch / 2), pitch - _GAP))
        is_minor = (self._right - self._left)[bars] < _SHORTEST_LABELLED
        is_minor[: self._main_count] = False
        thickness[is_minor] *= _MINOR
        self._scrolled = float(np.clip(arrangement.scroll, 0, self.overflow))
        middle = frame.top + _PADDING + (row + 0.5) * pitch - self._scrolled
        self._top, self._bottom = np.full((2, len(ids)), np.nan)
        self._top[bars] = middle - thickness / 2
        self._bottom[bars] = middle + thickness / 2

    def _paint(self, bars: Ints) -> list[Layer]:
        colouring = self._scene.colouring
        ids, members, _ = self._families
        bands = boxes(*self._box(bars))
        if colouring.of_entities is None:
            self._shade = colouring.of_group[ids]
            return fills(bands, self._shade[bars], colouring.colours)
        if not colouring.is_striped:
            self._shade = self._scene.geometry.companions.shades_of(
                self._owner, self._scene.tracks.runs.entity[members.runs]
            )
            return fills(bands, self._shade[bars], colouring.colours)
        mix = np.zeros((len(ids), len(colouring.colours)))
        np.add.at(mix, (self._owner, colouring.of_entities[self._scene.tracks.runs.entity[members.runs]]), 1)
        self._shade = mix.argmax(axis=1)
        return bands.stripes(mix[bars][bands.shape], colouring.colours)

    def _scrollbar(self) -> list[Layer]:
        frame = self.picture.frame
        if self.overflow < 1:
            return []
        room = frame.bottom - frame.top
        scrolled = self._scrolled
        top, bottom = frame.top + room * np.array([[scrolled], [scrolled + room]]) / (room + self.overflow)
        thumb = boxes(np.array([frame.right + 8]), top, np.array([frame.right + 12]), bottom)
        return [Layer("fill", thumb.outline(), self._scene.theme.faint)]

    def _labels(self, bars: Ints) -> Iterator[Label]:
        scene = self._scene
        families = self._families
        hidden = np.bincount(families.parent[self._folded], minlength=len(families.ids))
        room = self._right - self._left - 2 * _PADDING
        middle = (self._top + self._bottom) / 2
        for bar in np.sort(bars[(self._bottom - self._top)[bars] >= _THINNEST - 1e-6])[
            :_MOST_LABELS
        ].tolist():
            if bar in self._captions:
                yield self._captions[bar]._replace(y=middle[bar])
                continue
            text = scene.geometry.names.fitted(self._members(bar), room[bar])
            if (
                text
                and hidden[bar]
                and text_width(longer := f"{text} (+{hidden[bar]:,} similar)") <= room[bar]
            ):
                text = longer
            if text:
                colour = text_on(scene.colouring.colours[self._shade[bar]])
                yield Label(self._left[bar] + 1.5 * _PADDING, middle[bar], text, colour, "start")
