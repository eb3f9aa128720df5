"""Names along the strands.

Where there is room between the strands of a bundle, each has its name in the margins and at intervals along
its way. Otherwise the main bundles get a caption, and only loners a name.
Strands are interrupted where a label lies on them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.scene.picture import Label
from trajgroup_widgets.scene.reeb.strands.brackets import MARGIN_GAP, NEAR_MARGIN, bracket_bundles
from trajgroup_widgets.scene.reeb.strands.curves import Stretches, find_stretches
from trajgroup_widgets.scene.reeb.strands.heights import NAMED_PITCH
from trajgroup_widgets.scene.reeb.strands.layout import StrandLayout
from trajgroup_widgets.scene.style.lettering import Sheet, shortened, text_width
from trajgroup_widgets.scene.style.naming import Names

_CAPTION_WIDTHS = 1.25  # All captions together are at most so many times as long as the chart is wide.
_MOST_TRIED = 120  # bundles
_TRIES_FOR_A_SET = 3  # bundles
_MOST_LONERS = 6  # in a crowded picture
_MOSTLY = 0.9  # of its time, which a loner spends alone

# In pixels.
_HALF_HEIGHT = 4.4  # of capitals and digits
_CLOSEST_NAMES = 8.4
_PADDING = 2.5  # at either end of a label
_CLEARANCE = 3 * _PADDING  # from a name on a strand to the nearest bend
_REPEAT = 210.0  # A name is not repeated sooner.
_LONGEST_NAME = 110.0
_CAPTION = (78.0, 160.0)  # The least and the most room that a caption may take.
_STEP = 2.0  # at which strands are sampled
_SHIFTS = (0, -14, 14, -32, 32, -60, 60)  # from where a label would best lie


def _find_loners(layout: StrandLayout) -> Ints:
    """Those who are tracked longest while they are hardly ever in a group."""
    widths = np.diff(layout.x)
    alone = widths @ (layout.present & ~layout.grouped)
    loners = np.flatnonzero(alone > _MOSTLY * (widths @ layout.present))
    return loners[np.argsort(-alone[loners], kind="stable")][:_MOST_LONERS]


class Lettering:
    """Places the labels of one layout.

    Attributes
    ----------
    labels
        They have no colour yet.
    brackets
        Lines in the margins, each along a bundle that is named there.
    holes
        The stretches of strands that lie under a label.
    """

    def __init__(self, layout: StrandLayout, names: Names) -> None:
        self._layout = layout
        self._names = names
        frame = layout.frame
        self._sheet = Sheet(_HALF_HEIGHT)
        self._named_at: dict[int, list[float]] = defaultdict(list)
        self.labels: list[Label] = []
        self.brackets: list[Floats] = []

        # Each strand's height range over each step, and NaN where it is absent.
        self._x = np.append(np.arange(frame.left, frame.right, _STEP), frame.right)
        first_column = np.minimum(np.searchsorted(layout.x, self._x[:-1], "right") - 1, len(layout.times) - 1)
        self._present = np.logical_or.reduceat(layout.present, first_column, axis=0)
        thick = layout.thick(layout.groups)
        self._thick = np.logical_or.reduceat(thick, first_column, axis=0)
        y = layout.curves.y_at(np.arange(len(layout.entities))[:, None], self._x).T
        self._top = np.where(self._present, np.minimum(y[:-1], y[1:]), np.nan)
        self._bottom = np.where(self._present, np.maximum(y[:-1], y[1:]), np.nan)
        self._hidden = np.zeros_like(self._present)

        if layout.pitch >= NAMED_PITCH:
            self._name_in_margins(np.arange(len(layout.entities)))
            self._name_ends(at_start=True)
            self._name_along()
            self._name_ends(at_start=False)
        else:
            loners = _find_loners(layout)
            self._name_in_margins(loners)
            self._name_loners(loners)
            for bracket in bracket_bundles(layout, thick, names, self.labels):
                self.brackets.append(bracket.line)
                self.labels += bracket.labels
            self._caption_bundles()
        self.holes: Stretches = find_stretches(self._hidden, self._x)

    def _name(self, entity: int, room: float = _LONGEST_NAME) -> str:
        return shortened(self._names.short[self._layout.entities.item(entity)], room)

    def _name_in_margins(self, wanted: Ints) -> None:
        """Only strands that run clear of their neighbours, or it would be unclear whose name it is."""
        frame = self._layout.frame
        near = int(NEAR_MARGIN / _STEP)
        left = Label(frame.left - MARGIN_GAP, 0, "", "", "end")
        right = Label(frame.right + MARGIN_GAP, 0, "", "", "start")
        for label, room, top in (
            (left, left.x, self._top[: 3 * near]),
            (right, frame.width - right.x, self._top[: -3 * near - 1 : -1]),
        ):
            entities = np.flatnonzero(~np.isnan(top).all(axis=0))
            nearest = np.isnan(top[:, entities]).argmin(axis=0)
            y = top[nearest, entities]
            order = np.argsort(y)
            gaps = np.diff(y[order], prepend=-np.inf, append=np.inf)
            is_clear = np.minimum(gaps[:-1], gaps[1:]) >= _CLOSEST_NAMES
            for k in order[is_clear & (nearest[order] < near) & np.isin(entities[order], wanted)].tolist():
                self.labels.append(label._replace(y=y[k], text=self._name(entities[k], room)))
                self._named_at[entities[k]].append(label.x)

    def _name_ends(self, at_start: bool) -> None:
        """Just before a strand begins or resumes after a long absence, or just after it ends."""
        layout = self._layout
        stays = find_stretches(layout.bundles.of_entity >= 0, layout.x[layout.bundles.cuts])
        for entity, left, right in zip(*(column.tolist() for column in stays), strict=True):
            if self._is_named(entity, left if at_start else right, _REPEAT / 2):
                continue
            steps = self._steps(left, right)
            seen = np.flatnonzero(self._present[steps, entity]) + steps.start
            if len(seen) * _STEP < NEAR_MARGIN:
                continue
            text = self._name(entity)
            reach = MARGIN_GAP + text_width(text) / 2
            step = seen[0] if at_start else seen[-1]
            x = float(self._x[step] - reach if at_start else self._x[step + 1] + reach)
            self._write([(entity, text, self._top[step, entity])], x, over_thin=False)

    def _name_along(self) -> None:
        """All the names of a bundle one below the other, wherever half of them are due."""
        layout = self._layout
        lengths = layout.right - layout.left
        tried = np.argsort(-lengths * np.sqrt(layout.bundles.size), kind="stable")[:_MOST_TRIED]
        for bundle in tried[lengths[tried] > 2 * _CLEARANCE].tolist():
            members = layout.members(bundle)
            count = max(int(lengths[bundle] / _REPEAT), 1)
            for k in range(count):
                x = float(layout.left[bundle] + lengths[bundle] * (k + 0.5) / count)
                if 2 * sum(self._is_named(member, x, _REPEAT) for member in members.tolist()) <= len(members):
                    self._name_members(bundle, members, x, over_thin=False)

    def _name_loners(self, loners: Ints) -> None:
        layout = self._layout
        lengths = np.where(layout.bundles.size == 1, layout.right - layout.left, 0)
        for entity in loners.tolist():
            own = np.unique(layout.bundle[layout.present[:, entity], entity])
            bundle = own[lengths[own].argmax()]
            if lengths[bundle] and not self._named_at[entity]:
                middle = float(layout.left[bundle] + layout.right[bundle]) / 2
                self._name_members(bundle, np.array([entity]), middle, over_thin=True)

    def _name_members(self, bundle: int, members: Ints, near: float, over_thin: bool) -> None:
        """On the strands themselves."""
        texts = [self._name(member) for member in members.tolist()]
        for x, top in self._level_places(bundle, members, near, max(map(text_width, texts))):
            if self._write(list(zip(members.tolist(), texts, top.tolist(), strict=True)), x, over_thin):
                return

    def _level_places(
        self, bundle: int, members: Ints, near: float | None, width: float, drift: float = 1.0
    ) -> Iterator[tuple[float, Floats]]:
        """Each x near another, or the middle, at which a label hides no bend or end; with the strands' y."""
        left = float(self._layout.left[bundle])
        right = float(self._layout.right[bundle])
        reach = width / 2 + _CLEARANCE
        for shift in _SHIFTS:
            x = ((left + right) / 2 if near is None else near) + shift
            if left <= x - reach and x + reach <= right:
                top = self._top[self._steps(x - reach, x + reach), members]
                if (top.max(axis=0) - top.min(axis=0)).max() < drift:  # False for NaN too
                    yield x, top[len(top) // 2]

    def _caption_bundles(self) -> None:
        """The largest set and those together longest, each once. The closest pair is named before others."""
        layout = self._layout
        lengths = layout.right - layout.left
        bundles_of: dict[frozenset[int], list[int]] = defaultdict(list)
        longest_first = np.argsort(-lengths, kind="stable")
        for bundle in longest_first[layout.bundles.size[longest_first] > 1].tolist():
            bundles_of[frozenset(layout.members(bundle).tolist())].append(bundle)
        weights = {
            members: sum(map(lengths.item, own)) * len(members) ** 0.5 for members, own in bundles_of.items()
        }
        if weights:
            weights[max(weights, key=len)] = np.inf
        closest = layout.closest_pair()
        unused = _CAPTION_WIDTHS * (layout.frame.right - layout.frame.left)
        for members in sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_TRIED]:
            bundles = bundles_of[members][:_TRIES_FOR_A_SET]
            room = min(max(2 * lengths.item(bundles[0]), _CAPTION[0]), _CAPTION[1])
            texts = [self._names.tersely(layout.entities[list(members)], room)]
            if len(members) > len(closest) and members.issuperset(closest):
                texts.insert(0, f"{', '.join(map(self._name, closest))} +{len(members) - len(closest)}")
            written = next((text for text in texts if text and self._caption(bundles, members, text)), "")
            unused -= text_width(written)
            if unused < 0:
                break

    def _caption(self, bundles: list[int], members: frozenset[int], text: str) -> bool:
        """Above or below one of a set's bundles, or else on the strands of the longest."""
        beside = (place for bundle in bundles for place in self._beside(bundle))
        if any(self._write([(-1, text, y)], x, over_thin=True) for x, y in beside):
            return True
        places = self._level_places(bundles[0], np.array(list(members)), None, text_width(text), _HALF_HEIGHT)
        return any(self._write([(-1, text, float(top.mean()))], x, True, members) for x, top in places)

    def _beside(self, bundle: int) -> Iterator[tuple[float, float]]:
        """Places for a caption that are clear of other bundles, so that it can belong to no other."""
        layout = self._layout
        outermost = layout.members(bundle)[[0, -1]]
        offset = layout.pitch / 2 + _HALF_HEIGHT + 2.5
        left = float(layout.left[bundle])
        right = float(layout.right[bundle])
        for shift in _SHIFTS:
            x = (left + right) / 2 + shift
            step = self._steps(x, x + _STEP)
            if not left < x < right or not self._thick[step, outermost].all():
                continue
            for y, outwards in zip(layout.curves.y_at(outermost, x).tolist(), (-offset, offset), strict=True):
                beyond = self._under(step, y + 1.8 * outwards) & self._thick[step]
                if not beyond.any():
                    yield x, y + outwards

    def _write(
        self, lines: list[tuple[int, str, float]], x: float, over_thin: bool, own: Set[int] = frozenset()
    ) -> bool:
        """Add labels, each with its strand or -1, its text and its y, if they hide only that and `own`."""
        frame = self._layout.frame
        covered = []
        for entity, text, y in lines:
            half = text_width(text) / 2 + _PADDING
            is_inside = frame.left <= x - half and x + half <= frame.right
            is_inside &= frame.top - 2 <= y - _HALF_HEIGHT and y + _HALF_HEIGHT <= frame.bottom
            if not (is_inside and self._sheet.is_free(x - half, x + half, y)):
                return False
            steps = self._steps(x - half, x + half)
            under = self._under(steps, y)
            in_the_way = under & self._thick[steps] if over_thin else under
            if not set(in_the_way.nonzero()[1].tolist()) <= {entity, *own}:
                return False
            covered.append((half, steps, under))
        for (entity, text, y), (half, steps, under) in zip(lines, covered, strict=True):
            self.labels.append(Label(x, y, text, "", "middle"))
            self._sheet.take(x - half, x + half, y)
            self._hidden[steps] |= under
            self._named_at[entity].append(x)
        return True

    def _is_named(self, entity: int, x: float, reach: float) -> bool:
        return any(abs(x - other) < reach for other in self._named_at[entity])

    def _steps(self, left: float, right: float) -> slice:
        origin = self._layout.frame.left
        return slice(max(round((left - origin) / _STEP), 0), max(round((right - origin) / _STEP), 0))

    def _under(self, steps: slice, y: float | Floats) -> Bools:
        """Which strands run through a label at this height, in each of some steps."""
        return (self._top[steps] < y + _HALF_HEIGHT + 1) & (self._bottom[steps] > y - _HALF_HEIGHT - 1)
