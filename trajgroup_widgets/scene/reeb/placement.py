"""Heights for ordered blocks, such that flows run as level as the gaps between blocks allow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel

_INERTIA = 1e-3  # how strongly a block is held where it is, so that one with no ties stays there
_ROUNDS = (6, 6, 6, 14)  # of relaxation. Between them, each ribbon is straightened.


class Stacks(NamedTuple):
    """Blocks by column and then from the top, in pixels."""

    first: Ints  # (columns + 1,)
    height: Floats
    ribbon: Ints
    gap: float
    room: float


class Ties(NamedTuple):
    """Block `source` would like its top `drop` above that of `target`, in the next column. By source."""

    source: Ints
    target: Ints
    drop: Floats
    weight: Floats


def place(stacks: Stacks, ties: Ties, middle: Floats) -> Floats:
    """The top of each block, starting from a guess at its middle."""
    blocks = np.arange(len(middle))
    column_ties = np.searchsorted(ties.source, stacks.first)
    scratch = np.empty((5, len(blocks)))
    length = np.bincount(stacks.ribbon)
    for rounds in _ROUNDS:
        top = (np.bincount(stacks.ribbon, middle) / length)[stacks.ribbon] - stacks.height / 2
        _relax(stacks, ties, column_ties, rounds, scratch, top)
        middle = top + stacks.height / 2
    return top


@kernel
def _relax(stacks: Stacks, ties: Ties, column_ties: Ints, rounds: int, scratch: Floats, top: Floats) -> None:
    """Column by column, to and fro, move the blocks to where their neighbours on both sides pull them."""
    pull = scratch[0]
    weight = scratch[1]
    columns = len(stacks.first) - 1
    for k in range(rounds * columns):
        column = k % columns if k // columns % 2 else columns - 1 - k % columns
        for block in range(stacks.first[column], stacks.first[column + 1]):
            pull[block] = _INERTIA * top[block]
            weight[block] = _INERTIA
        for tie in range(column_ties[max(column - 1, 0)], column_ties[column]):
            pull[ties.target[tie]] += ties.weight[tie] * (top[ties.source[tie]] + ties.drop[tie])
            weight[ties.target[tie]] += ties.weight[tie]
        for tie in range(column_ties[column], column_ties[column + 1]):
            pull[ties.source[tie]] += ties.weight[tie] * (top[ties.target[tie]] - ties.drop[tie])
            weight[ties.source[tie]] += ties.weight[tie]
        _stack(stacks, stacks.first[column], stacks.first[column + 1], scratch, top)


@helper
def _stack(stacks: Stacks, begin: int, end: int, scratch: Floats, top: Floats) -> None:
    """Isotonic regression: blocks that would overlap are pooled, and move as one."""
    pull = scratch[0]
    weight = scratch[1]
    pool_pull = scratch[2]
    pool_weight = scratch[3]
    pool_begin = scratch[4]
    pools = 0
    above = 0.0
    for block in range(begin, end):
        p = pull[block] - weight[block] * above
        w = weight[block]
        first = float(block)
        while pools and pool_pull[pools - 1] * w > p * pool_weight[pools - 1]:
            pools -= 1
            p = p + pool_pull[pools]
            w = w + pool_weight[pools]
            first = pool_begin[pools]
        pool_pull[pools] = p
        pool_weight[pools] = w
        pool_begin[pools] = first
        top[block] = above
        pools = pools + 1
        above = above + stacks.height[block] + stacks.gap
    for pool in range(pools - 1, -1, -1):
        shift = max(min(pool_pull[pool] / pool_weight[pool], stacks.room - above + stacks.gap), 0.0)
        for block in range(int(pool_begin[pool]), end):
            top[block] += shift
        end = int(pool_begin[pool])
