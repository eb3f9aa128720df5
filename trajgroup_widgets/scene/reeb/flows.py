"""The layout of the reduced Reeb graph: which blocks are drawn, where, and how they are joined."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import CoreGroups
from trajgroup_widgets.scene.picture import Frame
from trajgroup_widgets.scene.reeb.blocks import Blocks
from trajgroup_widgets.scene.reeb.placement import Stacks, Ties, place

_PIXELS_PER_RIBBON = 3.6  # The least, with its gap.
_THINNEST = 1.0  # in pixels, like the next three
_THICKEST_MEMBER = 13.0
_WIDEST_GAP = 12.0
_PADDING = 3  # above and below all ribbons
_GAP_SHARE = 0.36  # of the height, for the gaps in the fullest column
_FULLNESS = 0.9  # of the height, for its gaps and ribbons together
_OVERSHOOT = 1.2  # Too many joints are cut by this much more than needed, so that few tries are needed.
_MOST_JOINTS = 1000
_JOINT_PULL = 0.3  # Bending at a merge or split is better than bending a ribbon.


class Flows(NamedTuple):
    """A *ribbon* is a chain of blocks with no merge or split that shows. A *joint* joins two."""

    block: Ints  # (drawn,) the number among all blocks
    column: Ints
    size: Ints
    top: Floats
    height: Floats
    ribbon: Ints
    source: Ints  # (joints,) drawn blocks
    target: Ints
    leaves: Floats  # (joints, 2) the top and bottom at the source, as shares of its height
    enters: Floats
    undrawn: int  # streams that are left out for lack of room


def lay_out(groups: CoreGroups, blocks: Blocks, shade: Ints, frame: Frame) -> Flows | None:
    """Lay out the blocks on the groups' edges, if there are any. A ribbon also ends where `shade` changes."""
    reeb = groups.structure.reeb
    room = frame.bottom - frame.top - 2 * _PADDING
    candidates = np.flatnonzero(groups.carries[blocks.edge])
    if not len(candidates):
        return None
    edge = blocks.edge[candidates]
    rank = _rank_streams(reeb.strand[edge], reeb.size[edge])
    fitting = _streams_that_fit(rank, blocks.column[candidates], max(int(room / _PIXELS_PER_RIBBON), 1))
    while True:
        block = candidates[rank < fitting]
        source, target, count = _flows_between(blocks, block)
        leaves = _ports(source, count)
        enters = _ports(target, count)
        plain = (leaves[:, 1] - leaves[:, 0] == 1) & (enters[:, 1] - enters[:, 0] == 1)
        plain &= shade[block[source]] == shade[block[target]]
        excess = np.count_nonzero(~plain) / _MOST_JOINTS
        if excess <= 1 or fitting == 1:
            break
        fitting = max(int(fitting / excess / _OVERSHOOT), 1)
    column = blocks.column[block]
    size = reeb.size[blocks.edge[block]]
    undrawn = int(rank.max()) + 1 - fitting
    ribbon = _chains(len(block), source[plain], target[plain])

    height, gap = _heights(column, size, room)
    drop = leaves.mean(axis=1) * height[source] - enters.mean(axis=1) * height[target]
    stacks = Stacks(np.searchsorted(column, np.arange(len(blocks.cuts))), height, ribbon, gap, float(room))
    top = place(
        stacks,
        Ties(source, target, drop, np.where(plain, count, _JOINT_PULL * count)),
        blocks.level[block] * room,
    )
    top += frame.top + _PADDING + (room - (top + height).max() - top.min()) / 2
    joints = (some[~plain] for some in (source, target, leaves, enters))
    return Flows._make((block, column, size, top, height, ribbon, *joints, undrawn))


def _rank_streams(strand: Ints, size: Ints) -> Ints:
    """For each block the rank of its strand, by area."""
    area = np.bincount(strand, size)
    strands = np.flatnonzero(area)
    rank = np.empty(len(area), np.int64)
    rank[strands[np.argsort(-area[strands], kind="stable")]] = np.arange(len(strands))
    return rank[strand]


def _streams_that_fit(rank: Ints, column: Ints, most: int) -> int:
    """How many of the largest streams can be drawn with no more than `most` in a column."""
    if np.bincount(column).max() <= most:
        return int(rank.max()) + 1
    ordered = np.sort(column << 32 | rank)
    crowded = ordered[most:][ordered[most:] >> 32 == ordered[:-most] >> 32] & 0xFFFFFFFF
    return int(crowded.min(initial=rank.max() + 1))


def _flows_between(blocks: Blocks, block: Ints) -> tuple[Ints, Ints, Ints]:
    number = np.full(len(blocks.edge), -1)
    number[block] = np.arange(len(block))
    source = number[blocks.source]
    target = number[blocks.target]
    both = np.flatnonzero((source >= 0) & (target >= 0))
    return source[both], target[both], blocks.members[both]


def _ports(block: Ints, count: Ints) -> Floats:
    """The share of its block's side that each flow takes. They are in the order of their other ends."""
    order = np.argsort(block, kind="stable")
    total = np.bincount(block, count)
    below = np.empty(len(block))
    below[order] = np.cumsum(count[order]) - (np.cumsum(total) - total)[block[order]]
    return np.column_stack((below - count, below)) / total[block][:, None]


def _chains(blocks: int, source: Ints, target: Ints) -> Ints:
    """The number of each block's chain."""
    first = np.arange(blocks)
    first[target] = source
    while not np.array_equal(first, further := first[first]):
        first = further
    return (np.cumsum(first == np.arange(blocks)) - 1)[first]


def _heights(column: Ints, size: Ints, room: float) -> tuple[Floats, float]:
    gaps = np.maximum(np.bincount(column) - 1, 0)
    gap = min(_GAP_SHARE * room / max(int(gaps.max()), 1), _WIDEST_GAP)
    members = np.maximum(np.bincount(column, size), 1)
    unit = min(((_FULLNESS * room - gap * gaps) / members).min(), _THICKEST_MEMBER)
    height = np.maximum(unit * size, _THINNEST)
    squeeze = min(room / (np.bincount(column, height) + gap * gaps).max(), 1.0)
    return height * squeeze, float(gap * squeeze)
