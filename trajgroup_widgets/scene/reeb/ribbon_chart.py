"""The picture of the reduced Reeb graph: ribbons as thick as their membership."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.report import counted
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Bands, Label, Layer, boxes, fills
from trajgroup_widgets.scene.reeb.blocks import count_pairs
from trajgroup_widgets.scene.reeb.flows import Flows, lay_out
from trajgroup_widgets.scene.reeb.plates import PLATE_HEIGHT, find_seats
from trajgroup_widgets.scene.reeb.ribbons import Ribbons, ease
from trajgroup_widgets.scene.style.lettering import Sheet, text_width
from trajgroup_widgets.scene.style.theme import mix, text_on
from trajgroup_widgets.scene.time_chart import time_picture

_MOST_THREADS = 40
_MOST_TRIED = 24  # ribbons, for a name
_MOST_PLATES = 10  # Beyond these, only ribbons that are thick enough are named.
_MOST_VERTICES = 60
_THREAD_POINTS = 12

# In pixels.
_TOLERANCE = 0.3  # how far an outline may stray from its true course
_DRAFT_TOLERANCE = 1.0
_BLUR = 6.0  # how far a joint may reach into a trunk when events are sampled
_TARGET_STEP = 3  # Blocks whose heights differ by less share one box to click on.
_LONGEST_LABEL = 260.0
_LONGEST_PLATE = 100.0
_PADDING = 3.0
_SHORTEST_SILENCE = 110


class RibbonChart:
    """The picture for one scene and size, and the marks that go over it. A draft has less detail."""

    overflow = 0.0

    def __init__(self, scene: GroupsScene, size: tuple[float, float], draft: bool = False) -> None:
        self._scene = scene
        self._blocks = scene.window_scene.blocks
        blocks = self._blocks
        leader = scene.block_leaders
        self.picture = picture = time_picture(scene, size)
        frame = picture.frame
        self._shade = blocks.shade
        if scene.colouring.of_entities is None:
            self._shade = scene.colouring.of_group[leader]
        elif scene.colouring.is_striped:
            self._shade = np.zeros_like(blocks.shade)
        self.flows = flows = lay_out(scene.groups, blocks, self._shade, frame)
        if flows is None:
            picture.message = scene.why_empty() or "These groups are too brief to see. Zoom in on one."
            return
        self._cuts = frame.x(blocks.cuts)
        self._ribbons = Ribbons(
            flows, self._cuts, _DRAFT_TOLERANCE if draft else _TOLERANCE, 0 if blocks.exact else _BLUR
        )
        flows = self._ribbons.flows
        picture.layers += self._paint(flows)
        picture.targets = self._targets(flows, leader[flows.block])
        if not draft:
            picture.layers = [*self._threads(flows), *picture.layers, *self._vertices(flows)]
            self._add_names(flows)
        picture.labels += self._silences()
        if flows.undrawn:
            picture.notes.append(f"{counted(flows.undrawn, 'smaller flow')} not drawn")
        if not blocks.exact:
            picture.notes.append("sampled at this zoom")

    def order(self) -> list[int]:
        """The groups that the arrow keys go through."""
        return self.picture.target_groups()

    def marks(self, focus: Focus) -> Floats:
        """The outline of a group's or an entity's path."""
        if self.flows is None:
            return np.empty((0, 2))
        blocks = self._blocks.of_entity[:, focus.members[0]]
        times = self._blocks.sampling.times
        path = np.minimum(np.searchsorted(self.flows.block, blocks), len(self.flows.block) - 1)
        path = path[(self.flows.block[path] == blocks) & (focus.start <= times) & (times <= focus.end)]
        return self._ribbons.path(path, len(focus.members)).outline() if len(path) else np.empty((0, 2))

    def fork(self, time: float, sides: list[Ints]) -> float | None:
        """The y of the ribbon that ends in a split, if it is drawn."""
        if self.flows is None:
            return None
        flows = self._ribbons.flows
        column = max(int(np.searchsorted(self._blocks.sampling.times, time)) - 1, 0)
        found = np.flatnonzero(flows.block == self._blocks.of_entity[column, sides[0][0]])
        return float(flows.top[found[0]] + flows.height[found[0]] / 2) if len(found) else None

    def _paint(self, flows: Flows) -> list[Layer]:
        colouring = self._scene.colouring
        ribbons = self._ribbons
        bodies, block = ribbons.bodies()
        joints = ribbons.joints()
        branch = np.where(flows.size[flows.source] <= flows.size[flows.target], flows.source, flows.target)
        shifted = joints._replace(shape=joints.shape + len(ribbons.first))
        bands = Bands._make(map(np.concatenate, zip(bodies, shifted, strict=True)))
        if colouring.of_entities is None or not colouring.is_striped:
            return fills(bands, self._shade[flows.block[np.append(ribbons.first, branch)]], colouring.colours)
        of_entity = self._blocks.of_entity
        shades = len(colouring.colours)
        cells = (of_entity.astype(np.int64) * shades + colouring.of_entities)[of_entity >= 0]
        amounts = np.bincount(cells, minlength=len(self._shade) * shades).reshape(-1, shades)
        return bands.stripes(amounts[flows.block[np.append(block, branch[joints.shape])]], colouring.colours)

    def _targets(self, flows: Flows, leader: Ints) -> Floats:
        """A box for each block, joined to the one before if that has its group and nearly its place."""
        order = np.argsort(flows.ribbon, kind="stable")
        top = flows.top[order]
        bottom = (flows.top + flows.height)[order]
        keys = np.stack((flows.ribbon[order], leader[order], top // _TARGET_STEP, bottom // _TARGET_STEP))
        first = np.flatnonzero(np.diff(keys, prepend=-2).any(axis=0))
        column = flows.column[order]
        left = self._cuts[column[first]]
        right = self._cuts[np.maximum.reduceat(column, first) + 1]
        top = np.minimum.reduceat(top, first)
        bottom = np.maximum.reduceat(bottom, first)
        return np.column_stack((left, top, right, bottom, leader[order][first]))

    def _threads(self, flows: Flows) -> list[Layer]:
        """Faint lines from where a ribbon ends to where most of its members are next in one."""
        ribbons = self._ribbons
        number = np.full(len(self._shade) + 1, -1, np.int32)
        number[flows.block] = np.arange(len(flows.block))
        of_entity = self._blocks.of_entity
        is_drawn = (number >= 0).take(of_entity)
        column, entity = np.divmod(np.flatnonzero(is_drawn[1:] != is_drawn[:-1]), of_entity.shape[1])
        entity, column = np.divmod(np.sort(entity * len(of_entity) + column), len(of_entity))
        leaves = np.flatnonzero((np.diff(entity) == 0) & is_drawn[column, entity][:-1])
        last = of_entity[column[leaves], entity[leaves]]
        again = of_entity[column[leaves + 1] + 1, entity[leaves]]
        source, target, members = count_pairs(number[last], number[again])
        loose = (2 * members >= flows.size[source]) | (2 * members >= flows.size[target])
        best = np.argsort(-members * loose, kind="stable")[: min(_MOST_THREADS, loose.sum())]
        source = source[best]
        target = target[best]
        left = np.minimum(self._cuts[flows.column[source] + 1], ribbons.right[flows.ribbon[source]])
        right = np.maximum(self._cuts[flows.column[target]], ribbons.left[flows.ribbon[target]])
        share = np.linspace(0, 1, _THREAD_POINTS)
        middle = flows.top + flows.height / 2
        x = left[:, None] + share * (right - left)[:, None]
        y = middle[source, None] + ease(share) * (middle[target] - middle[source])[:, None]
        thread = np.repeat(np.arange(len(best)), _THREAD_POINTS)
        bands = Bands(thread, x.ravel(), y.ravel() - 0.5, y.ravel() + 0.5)
        theme = self._scene.theme
        return [Layer("fill", bands.outline(), mix(theme.faint, theme.paper, 0.6))] if len(best) else []

    def _vertices(self, flows: Flows) -> list[Layer]:
        """In a small graph, a dot at each merge and split."""
        merges = np.flatnonzero(np.bincount(flows.target) > 1)
        splits = np.flatnonzero(np.bincount(flows.source) > 1)
        if not self._blocks.exact or not 0 < len(merges) + len(splits) <= _MOST_VERTICES:
            return []
        block = np.append(merges, splits)
        theme = self._scene.theme
        x = self._cuts[np.append(flows.column[merges], flows.column[splits] + 1)]
        points = np.column_stack((x, flows.top[block] + flows.height[block] / 2))
        return [Layer("dots", points, theme.ink, width=7), Layer("dots", points, theme.paper, width=4)]

    def _add_names(self, flows: Flows) -> None:
        """Name the members of the largest ribbons, each on a plate of the ribbon's colour."""
        colouring = self._scene.colouring
        sheet = Sheet(PLATE_HEIGHT / 2 + 1)
        plates: list[tuple[float, ...]] = []
        for own, right, y, length in find_seats(self._ribbons, self._cuts)[:_MOST_TRIED]:
            is_thick = flows.height[own] >= PLATE_HEIGHT
            if not is_thick and len(plates) >= _MOST_PLATES:
                continue
            members = np.flatnonzero(self._blocks.of_entity[flows.column[own]] == flows.block[own])
            room = min(length, _LONGEST_LABEL if is_thick else _LONGEST_PLATE) - 2 * _PADDING
            text = self._scene.geometry.names.fitted(members, room)
            half = text_width(text) / 2 + _PADDING
            x = right - half  # In the middle, the cursor would often cross it.
            if not text or not sheet.is_free(x - half, x + half, y):
                continue
            shade = self._shade[flows.block[own]]
            if colouring.is_striped and colouring.of_entities is not None:
                shade = np.bincount(colouring.of_entities[members]).argmax()
            sheet.take(x - half, x + half, y)
            plates.append((x - half, y - PLATE_HEIGHT / 2, x + half, y + PLATE_HEIGHT / 2, shade))
            self.picture.labels.append(Label(x, y, text, text_on(colouring.colours[shade]), "middle"))
        if plates:
            *sides, shades = np.transpose(plates)
            self.picture.layers += fills(boxes(*sides), shades.astype(np.int64), colouring.colours)

    def _silences(self) -> Iterator[Label]:
        """Where a long stretch is empty for want of data, and not for want of groups, say so."""
        frame = self.picture.frame
        tracked = np.flatnonzero(np.bincount(self._blocks.column))
        left = self._cuts[np.append(0, tracked + 1)]
        right = self._cuts[np.append(tracked, -1)]
        for x in ((left + right) / 2)[right - left > _SHORTEST_SILENCE]:
            yield Label(x, frame.bottom - 10, "nobody is tracked", self._scene.theme.muted, "middle")
