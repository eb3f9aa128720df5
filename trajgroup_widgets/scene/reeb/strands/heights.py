"""The height of each strand in each column, such that strands run level wherever they can.

This is a linear programme: the least total rise and fall that keeps ordered bundles apart and within the
room. Its solutions are sparse, so most strands do not move at all at most events.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup_widgets.scene.reeb.strands.bundles import BOLDNESS, Bundles
from trajgroup_widgets.scene.reeb.strands.simplex import Demands, settle

# Gaps in pitches, the distance from one strand of a bundle to the next: the tightest and the usual.
_GAP_BETWEEN_LONERS = (0.6, 1.2)
_GAP_BESIDE_BUNDLE = (1.3, 2.1)
_LOOSENESS = (0.0, 1.0, 1.8)  # along the scale from the tightest gaps to the usual ones, and beyond
_SLACK = (1.03, 1.17, 1.45)  # For each, times the least height, so that not every strand has to give way.

# In pixels.
NAMED_PITCH = 9.2  # From here on each strand has room for its name, which is worth tighter gaps.
_PITCH = (4.0, 11.0)  # Below the first the gaps shrink, and beyond the second they grow.
_FULL_GAP_LENGTH = 36.0  # A shorter bundle gets less of a gap, which would make a spike.
_TRANSIT = 24.0  # So close to a merge or a split, a loner is bending.
_HOME_LENGTH = 250.0  # Lying away from its even share of the room for so long costs as much as moving there.

# A bundle may give way to its neighbours once in a slab, but not close to its own ends.
_SLAB_LENGTH = 70.0  # pixels
_SLAB_SHUFFLE = 3.0  # A slab also ends when the average strand has moved by so many places.
_SHORTEST_PIECE = 0.3  # slabs
_GIVING_WAY = 2.5  # What that costs, as compared with a move at a merge or split.


class Heights(NamedTuple):
    y: Floats  # (columns, entities) in pixels from the top, or NaN
    pitch: float


class _Pairs(NamedTuple):
    """The top of piece `b` should lie `drop` pitches below that of piece `a`."""

    a: Ints
    b: Ints
    drop: Floats


class _Cells(NamedTuple):
    """Each strand in each column, by column and then from the top. A *piece* of a bundle has one height."""

    column: Ints
    entity: Ints
    bundle: Ints
    lane: Ints  # how many of its bundle run above it
    piece: Ints


def place_strands(bundles: Bundles, place: Ints, x: Floats, room: float) -> Heights:
    """From each strand's place in each column, and the x of the cuts between the columns."""
    cells = _list_cells(bundles, place, x)
    bundle = np.zeros(cells.piece.max() + 1, np.int64)
    bundle[cells.piece] = cells.bundle
    extent = (bundles.size[bundle] - 1).astype(float)
    apart, pitch = _spacing(
        _settled(cells, bundles, x), extent, (x[bundles.end] - x[bundles.first])[bundle], room
    )

    share = (place[cells.column, cells.entity] + 0.5) / np.bincount(cells.column)[cells.column]
    widths = np.diff(x)[cells.column]
    length = np.bincount(cells.piece, widths)
    home = np.bincount(cells.piece, widths * (share * room / pitch - cells.lane)) / length
    top = _solve(apart, *_ties(cells, bundles.size), home, length / _HOME_LENGTH, room / pitch - extent)
    y = np.full(place.shape, np.nan)
    y[cells.column, cells.entity] = (top[cells.piece] + cells.lane) * pitch
    return Heights(y, pitch)


def _list_cells(bundles: Bundles, place: Ints, x: Floats) -> _Cells:
    column, entity = np.nonzero(place >= 0)
    entity = entity[np.lexsort((place[column, entity], column))]
    bundle = bundles.of_entity[column, entity]
    is_top = (np.diff(bundle, prepend=-1) != 0) | (np.diff(column, prepend=-1) != 0)
    lane = np.arange(len(bundle)) - np.flatnonzero(is_top)[np.cumsum(is_top) - 1]

    stays = (place[1:] >= 0) & (place[:-1] >= 0)
    shuffle = (np.abs(np.diff(place, axis=0)) * stays).sum(axis=1) / np.maximum(stays.sum(axis=1), 1)
    slabs = x / _SLAB_LENGTH + np.cumsum([0, *shuffle, 0]) / _SLAB_SHUFFLE
    first_slab = slabs[bundles.first] + _SHORTEST_PIECE
    last_slab = slabs[bundles.end] - _SHORTEST_PIECE
    slab = np.maximum(np.minimum(slabs[column], last_slab[bundle]), first_slab[bundle]).astype(np.int64)
    return _Cells(column, entity, bundle, lane, np.unique(bundle << 32 | slab, return_inverse=True)[1])


def _settled(cells: _Cells, bundles: Bundles, x: Floats) -> _Cells:
    """Without the loners that are on their way to or from a bundle, for they need no room of their own."""
    of_entity = np.pad(bundles.of_entity, ((1, 1), (0, 0)), constant_values=-1)
    first = bundles.first[cells.bundle]
    end = bundles.end[cells.bundle]
    reach = np.minimum((x[end] - x[first]) / 3, _TRANSIT)
    is_leaving = (of_entity[first, cells.entity] >= 0) & (x[cells.column + 1] - x[first] < reach)
    is_joining = (of_entity[end + 1, cells.entity] >= 0) & (x[end] - x[cells.column] < reach)
    is_settled = (bundles.size[cells.bundle] > 1) | ~(is_leaving | is_joining)
    return _Cells._make(values[is_settled] for values in cells)


def _spacing(cells: _Cells, extent: Floats, length: Floats, room: float) -> tuple[_Pairs, float]:
    """How far each piece must lie below the one above it, and the pitch in pixels, such that all fit."""
    is_top = cells.lane == 0
    above, below = _neighbours(cells.piece[is_top], cells.column[is_top])
    has_bundle = extent[above] + extent[below] > 0
    tight, usual = np.where(has_bundle[:, None], _GAP_BESIDE_BUNDLE, _GAP_BETWEEN_LONERS).T
    give = (usual - tight) * np.minimum(np.minimum(length[above], length[below]) / _FULL_GAP_LENGTH, 1)

    def apart(looseness: float) -> _Pairs:
        return _Pairs(above, below, extent[above] + tight + looseness * give)

    # The least height is convex in the looseness, so what is interpolated between these does fit.
    heights = np.multiply(_SLACK, [max(_least_height(apart(each), extent), 1) for each in _LOOSENESS])
    pitch = min(float(np.clip(room / heights[1], *_PITCH)), room / heights[0])
    if room / heights[0] >= NAMED_PITCH:
        pitch = max(pitch, NAMED_PITCH)
    return apart(float(np.interp(room / pitch, heights, _LOOSENESS))), pitch


def _neighbours(piece: Ints, column: Ints) -> tuple[Ints, Ints]:
    """The distinct pairs of a piece and the next below it, from pieces listed column by column."""
    count = piece.max() + 1
    return np.divmod(np.unique((piece[:-1] * count + piece[1:])[np.diff(column) == 0]), count)


def _least_height(apart: _Pairs, extent: Floats) -> float:
    top = np.zeros(len(extent))
    _push_down(apart, top)
    return float((top + extent).max())


@kernel
def _push_down(apart: _Pairs, top: Floats) -> None:
    has_moved = True
    while has_moved:
        has_moved = False
        for k in range(len(apart.a)):
            if top[apart.b[k]] < top[apart.a[k]] + apart.drop[k]:
                top[apart.b[k]] = top[apart.a[k]] + apart.drop[k]
                has_moved = True


def _ties(cells: _Cells, size: Ints) -> tuple[_Pairs, Floats]:
    """What keeps level the strands that go from one piece to another, and what it costs if they do not."""
    order = np.argsort(cells.entity, kind="stable")
    _, _, bundle, lane, piece = by_strand = _Cells._make(values[order] for values in cells)
    goes_on = (np.diff(by_strand.entity) == 0) & (np.diff(by_strand.column) == 1) & (np.diff(piece) != 0)
    a = piece[:-1][goes_on]
    b = piece[1:][goes_on]
    drop = -np.diff(lane)[goes_on]
    key = (a * len(piece) + b) * (2 * lane.max() + 1) + drop
    _, first, tie = np.unique(key, return_index=True, return_inverse=True)
    cost = np.where(np.diff(bundle)[goes_on] == 0, _GIVING_WAY, 1.0)
    cost[np.minimum(size[bundle[:-1]], size[bundle[1:]])[goes_on] > 1] *= BOLDNESS
    return _Pairs(a[first], b[first], drop[first].astype(float)), np.bincount(tie, cost).astype(float)


def _solve(
    apart: _Pairs, level: _Pairs, weight: Floats, home: Floats, pull: Floats, lowest: Floats
) -> Floats:
    """The top of each piece, from 0 to `lowest`."""
    pieces = np.arange(len(home))
    ground = np.full_like(pieces, len(home))
    bounds = _Pairs(ground, pieces, np.zeros(len(home))), _Pairs(pieces, ground, -lowest)
    a, b, drop = _Pairs._make(map(np.concatenate, zip(level, apart, *bounds, strict=True)))
    limits = len(drop) - len(weight)
    forbidding = weight.sum() + pull.sum() + 1  # No gain elsewhere can pay for this.
    short = np.append(weight, np.full(limits, forbidding))
    return settle(home, pull, Demands(a, b, drop, short, np.append(weight, np.zeros(limits))))
