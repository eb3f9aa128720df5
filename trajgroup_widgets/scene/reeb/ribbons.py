"""The shapes of a laid-out Reeb graph: ribbons, the joints between them, and paths through both."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.scene.picture import Bands
from trajgroup_widgets.scene.reeb.flows import Flows

_BEND = 40.0  # how many pixels a joint reaches into a branch
_BEND_SHARE = 0.47  # and at most what share of the branch
_SMOOTHING = (-14, -7, -3, 0, 3, 7, 14)  # the pixels to either side over which a height is averaged
_THINNEST_PATH = 2.5  # pixels
_OVERLAP = 0.7  # of a joint with its ribbons, so that no seam shows


def ease(share: Floats) -> Floats:
    """An S from 0 to 1."""
    return share * share * (3 - 2 * share)


class Ribbons:
    """Each ribbon is drawn back from the ends at which it has joints, to leave those room to bend.

    A trunk is drawn back by at most `blur`, so that its branches part from it at the time of the event.
    """

    def __init__(self, flows: Flows, cuts: Floats, tolerance: float, blur: float) -> None:
        self._cuts = cuts
        self._tolerance = tolerance
        ribbon = flows.ribbon
        order = np.argsort(flows.ribbon, kind="stable")
        ends = np.cumsum(np.bincount(ribbon))
        self.first = order[np.append(0, ends[:-1])]
        self.last = order[ends - 1]
        left = cuts[flows.column[self.first]]
        right = cuts[flows.column[self.last] + 1]
        bend = np.minimum((right - left) * _BEND_SHARE, _BEND)
        sources = ribbon[flows.source]
        targets = ribbon[flows.target]
        self.left = left + np.minimum(bend, _reach(targets, sources, blur, len(ends)))
        self.right = right - np.minimum(bend, _reach(sources, targets, blur, len(ends)))

        self._middle = (cuts[flows.column] + cuts[flows.column + 1]) / 2
        self._inner = (self.left[ribbon] < self._middle) & (self._middle < self.right[ribbon])
        self._order = order
        self._key = ribbon[order] * cuts[-1] + cuts[flows.column[order] + 1]
        self.flows = flows._replace(top=self._smooth(flows))
        self.entry = self.block_at(self.left + 1e-6)
        self.exit = self.block_at(self.right - 1e-6)

    def block_at(self, x: Floats) -> Ints:
        """The block of each ribbon at an x inside it."""
        found = np.searchsorted(self._key, np.arange(len(x)) * self._cuts[-1] + x)
        return np.clip(self._order[np.minimum(found, len(self._order) - 1)], self.first, self.last)

    def bodies(self) -> tuple[Bands, Ints]:
        """A band for each ribbon, and the block at each of its points."""
        flows = self.flows
        inner = self._order[self._inner[self._order]]
        block = np.concatenate((self.entry, inner, self.exit))
        order = np.argsort(flows.ribbon[block], kind="stable")
        block = block[order]
        x = np.concatenate((self.left, self._middle[inner], self.right))[order]
        bands = Bands(flows.ribbon[block], x, flows.top[block], (flows.top + flows.height)[block])
        needed = self._needed(bands)
        return bands.take(needed), block[needed]

    def joints(self) -> Bands:
        """A band for each joint, with more points the further it bends."""
        flows = self.flows
        source = flows.ribbon[flows.source]
        target = flows.ribbon[flows.target]
        leaves = flows.top[self.exit[source], None] + flows.leaves * flows.height[self.exit[source], None]
        enters = flows.top[self.entry[target], None] + flows.enters * flows.height[self.entry[target], None]
        left = self.right[source] - _OVERLAP
        right = self.left[target] + _OVERLAP
        rise = np.minimum(np.abs(enters - leaves).max(axis=1, initial=0), 3 * (right - left))
        points = 2 + np.sqrt(0.5 * rise / self._tolerance).astype(int)
        joint = np.repeat(np.arange(len(points)), points)
        share = (np.arange(len(joint)) - (np.cumsum(points) - points)[joint]) / (points[joint] - 1)
        y = leaves[joint] + ease(share)[:, None] * (enters - leaves)[joint]
        return Bands(joint, left[joint] + share * (right - left)[joint], y[:, 0], y[:, 1])

    def path(self, blocks: Ints, members: int) -> Bands:
        """A band as thick as so many members, through blocks in ascending columns and the joints between."""
        flows = self.flows
        column = flows.column[blocks]
        ribbon = flows.ribbon[blocks]
        at = np.clip(blocks, self.entry[ribbon], self.exit[ribbon])
        thickness = np.minimum(members / flows.size[at], 1)
        top = flows.top[at] + flows.height[at] * np.clip(
            self._lanes(blocks) - thickness / 2, 0, 1 - thickness
        )
        half = flows.height[at] * thickness / 2
        left, right = (np.clip(self._cuts[column + k], self.left[ribbon], self.right[ribbon]) for k in (0, 1))

        # Each block gives a point, and each that ends a ribbon or the path's stay in one gives another.
        opens = np.diff(ribbon, prepend=-1) != 0
        closes = np.diff(ribbon, append=-1) != 0
        apart = np.diff(column, prepend=-2) > 1
        opens = opens | apart
        closes = closes | np.append(apart[1:], True)
        x = np.column_stack((left, np.clip(self._middle[blocks], left, right), right))
        kept = np.column_stack((opens, self._inner[blocks], closes))
        point = np.nonzero(kept)[0]
        middle = (top + half)[point]
        half = np.maximum(half, _THINNEST_PATH / 2)[point]
        bands = Bands(np.cumsum(apart, dtype=np.int64)[point], x[kept], middle - half, middle + half)
        joints = np.flatnonzero((np.diff(ribbon[point]) != 0) & (np.diff(bands.shape) == 0))
        bands = _bend(bands, joints)
        return bands.take(self._needed(bands))

    def _lanes(self, blocks: Ints) -> Floats:
        """How far down each block a path runs: from its port into a ribbon to its port out."""
        flows = self.flows
        scale = len(self.flows.block)
        turns = np.flatnonzero((np.diff(flows.ribbon[blocks]) != 0) & (np.diff(flows.column[blocks]) == 1))
        if not len(turns):
            return np.full(len(blocks), 0.5)
        joint = np.searchsorted(
            flows.source * scale + flows.target, blocks[turns] * scale + blocks[turns + 1]
        )
        ports = np.column_stack((flows.leaves[joint].mean(axis=1), flows.enters[joint].mean(axis=1)))
        return np.interp(np.arange(len(blocks)), np.column_stack((turns, turns + 1)).ravel(), ports.ravel())

    def _smooth(self, flows: Flows) -> Floats:
        """Tops such that a ribbon that has to give way does so over some pixels, and not in one column."""
        middle = (flows.top + flows.height / 2)[self._order]
        x = self._middle[self._order]
        ribbon = flows.ribbon[self._order]
        low = self._middle[self.first][ribbon]
        high = self._middle[self.last][ribbon]
        apart = ribbon * self._cuts[-1]
        samples = [np.interp(apart + np.clip(x + step, low, high), apart + x, middle) for step in _SMOOTHING]
        top = np.empty(len(x))
        top[self._order] = np.mean(samples, axis=0)
        return top - flows.height / 2

    def _needed(self, bands: Bands) -> Bools:
        """The ends of each band, and a point whenever its sides have turned enough since the last."""
        run = np.maximum(np.abs(np.diff(bands.x)), 0.5)
        turn = np.maximum(*(np.abs(np.diff(np.diff(side) / run)) for side in (bands.top, bands.bottom)))
        needed = np.ones(len(bands.x), np.bool_)
        steps = np.cumsum(np.sqrt(np.minimum(turn * run[1:], 9) / (7 * self._tolerance))).astype(int)
        needed[1:-1] = (np.diff(steps, prepend=0) > 0) | (bands.shape[2:] != bands.shape[:-2])
        return needed


def _reach(near: Ints, far: Ints, blur: float, ribbons: int) -> Floats:
    """How far its joints may reach into each ribbon that is at their `near` end."""
    reach = np.zeros(ribbons)
    reach[near] = blur
    reach[near[np.bincount(far)[far] > 1]] = _BEND
    return reach


def _bend(bands: Bands, after: Ints) -> Bands:
    """The same bands with an S, and not a straight line, from each of some points to the next."""
    share = np.linspace(0, 1, 7)[1:-1]

    def between(values: np.ndarray, shares: Floats) -> np.ndarray:
        more = values[after, None] + shares * (values[after + 1] - values[after])[:, None]
        return np.insert(values, np.repeat(after + 1, len(shares)), more.ravel())

    return Bands._make(map(between, bands, (share, share, ease(share), ease(share))))
