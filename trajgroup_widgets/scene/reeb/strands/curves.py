"""Strands as lines: level between events, with an S where they move."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.scene.picture import Bands
from trajgroup_widgets.scene.reeb.ribbons import ease
from trajgroup_widgets.scene.reeb.strands.bundles import Bundles

# In pixels.
_BEND = (13.0, 56.0)  # The least and the greatest length of a bend.
_BEND_PER_RISE = 0.7
_BEND_SHARE = 0.7  # A bend takes no more than this share of the bundle that it lies in.
_LEVEL = 1e-3  # A smaller rise is rounding.
_TOLERANCE = 0.25
_STRIDE = 2.0**15  # wider than any picture, so that entity * _STRIDE + x sorts by entity and then by x


class Stretches(NamedTuple):
    """Parts of strands, each from one x to a greater one."""

    entity: Ints
    left: Floats
    right: Floats

    def take(self, chosen: np.ndarray) -> Stretches:
        return Stretches._make(column[chosen] for column in self)

    def within(self, left: float, right: float) -> Stretches:
        cut = Stretches(self.entity, np.maximum(self.left, left), np.minimum(self.right, right))
        return cut.take(cut.left < cut.right)

    def without(self, holes: Stretches) -> tuple[Stretches, Ints]:
        """What is left beside some holes, and which of these each piece is from. These must be in order."""
        entity = np.concatenate((self.entity, self.entity, holes.entity, holes.entity))
        x = np.concatenate((self.left, self.right, holes.left, holes.right))
        change = np.repeat([1, -1, -1, 1], [len(self.left)] * 2 + [len(holes.left)] * 2)
        order = np.lexsort((x, entity))
        pieces = Stretches(entity[order][:-1], x[order][:-1], x[order][1:])
        source = np.cumsum(order < len(self.left))[:-1] - 1
        is_left = (np.cumsum(change[order])[:-1] > 0) & (pieces.left < pieces.right)
        return pieces.take(is_left), source[is_left]


class _Bends(NamedTuple):
    entity: Ints
    column: Ints  # the one before its event
    start: Floats
    length: Floats
    rise: Floats


def find_stretches(marked: np.ndarray, x: Floats) -> Stretches:
    """The runs of marked cells in ``(columns, entities)``, given the x of the cuts between the columns."""
    entity, cut = np.nonzero(np.diff(marked.T, prepend=False, append=False))
    return Stretches(entity[::2], x[cut[::2]], x[cut[1::2]])


class Curves:
    """The line of each strand, from which any stretch can be cut.

    A strand that joins others bends before the merge, and one that leaves them bends after the split. So it
    lies in its bundle for exactly as long as it belongs there. Bends that overlap add up.
    """

    def __init__(self, bundles: Bundles, y: Floats, x: Floats) -> None:
        owner, cut = np.nonzero(np.diff(~np.isnan(y.T), prepend=False, append=False))
        stay_start, stay_end = (owner * _STRIDE + x[cut]).reshape(-1, 2).T  # A stay has no hole.
        entity, column, start, length, rise = _bends(bundles, y, x)
        stay = np.searchsorted(stay_start, entity * _STRIDE + x[column], "right") - 1
        end = np.minimum(entity * _STRIDE + start + length, stay_end[stay])
        start = np.maximum(entity * _STRIDE + start, stay_start[stay])

        steps = 1 + np.sqrt(0.5 * np.minimum(np.abs(rise), 2 * length) / _TOLERANCE).astype(np.int64)
        bend, step = _expand(steps)
        samples = start[bend] + (end - start)[bend] * step / steps[bend]
        self._keys = np.unique(np.concatenate((samples, end, stay_start, stay_end)))

        # How far all strands have risen up to each key: by the bends that are over, and those under way.
        first_key = np.searchsorted(self._keys, start)
        last_key = np.searchsorted(self._keys, end)
        bend, step = _expand(last_key - first_key)
        key = first_key[bend] + step
        share = (self._keys[key] - start[bend]) / (end - start)[bend]
        over = np.cumsum(np.bincount(last_key, rise, len(self._keys)))
        risen = over + np.bincount(key, rise[bend] * ease(share), len(self._keys))
        base = y[cut[::2], owner[::2]] - risen[np.searchsorted(self._keys, stay_start)]
        self._y = base[np.searchsorted(stay_start, self._keys, "right") - 1] + risen

    def y_at(self, entity: Ints | int, x: Floats | float) -> Floats:
        return np.interp(entity * _STRIDE + x, self._keys, self._y)

    def trace(self, stretches: Stretches) -> Floats:
        """The points of a layer: a line for each stretch."""
        shift = stretches.entity * _STRIDE
        first = np.searchsorted(self._keys, shift + stretches.left, "right")
        inner = np.maximum(np.searchsorted(self._keys, shift + stretches.right) - first, 0)
        line, step = _expand(inner + 3)
        key = self._keys[np.clip(first[line] + step - 1, 0, len(self._keys) - 1)]
        key = np.clip(key, (shift + stretches.left)[line], (shift + stretches.right)[line])
        points = np.column_stack((key - shift[line], np.interp(key, self._keys, self._y)))
        points[step == inner[line] + 2] = np.nan
        return points

    def between(self, upper: Stretches, lower: Ints, margin: float) -> Bands:
        """A band from a little above each stretch to a little below another entity's strand."""
        both = [self.trace(upper), self.trace(upper._replace(entity=lower))]
        x = np.concatenate([points[:, 0] for points in both])
        shape = np.cumsum(np.isnan(x)) % max(len(lower), 1)
        shape, x = np.divmod(np.unique((shape * _STRIDE + x)[~np.isnan(x)]), _STRIDE)
        shape = shape.astype(np.int64)
        sides = np.stack((self.y_at(upper.entity[shape], x), self.y_at(lower[shape], x)))
        return Bands(shape, x, sides.min(axis=0) - margin, sides.max(axis=0) + margin)


def _bends(bundles: Bundles, y: Floats, x: Floats) -> _Bends:
    entity, column = np.nonzero(np.abs(np.diff(y.T)) > _LEVEL)
    rise = y[column + 1, entity] - y[column, entity]
    before = bundles.of_entity[column, entity]
    after = bundles.of_entity[column + 1, entity]
    shared = (bundles.of_entity[column] == before[:, None]) & (
        bundles.of_entity[column + 1] == after[:, None]
    )
    travellers = shared.sum(axis=1)
    # A bend needs a side on which all of a bundle move as one. Without any, it is tight and centred.
    can_lead = travellers == bundles.size[before]
    can_trail = travellers == bundles.size[after]
    lengths = x[bundles.end] - x[bundles.first]
    room = np.where(can_lead, lengths[before], np.where(can_trail, lengths[after], 0))
    wanted = np.where(before == after, _BEND[1], np.clip(_BEND_PER_RISE * np.abs(rise), *_BEND))
    length = np.minimum(wanted, np.maximum(_BEND_SHARE * room, _BEND[0]))
    lead = np.where(can_lead == can_trail, 0.5, can_lead)
    return _Bends(entity, column, x[column + 1] - lead * length, length, rise)


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """For ``counts[k]`` items each, the number k and the item's place among them."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
