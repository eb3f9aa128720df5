"""When two runs share a group, without listing the members of any.

Call ``[u, u + δ]`` a window. Two runs share a group throughout a window exactly when they stay in one
component throughout it and one of them is in some group throughout it. So each stretch of time that a pair
spends together is settled once, at the split that ends it, from the *windows* of one of the two. The stretch
began at the source of their lowest common node in the grouping tree.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.kernels.groups.spells import find_spells
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.trees import Trees
from trajgroup.kernels.reeb.graph import SPLIT, Reeb
from trajgroup.tracks.runs import Runs


class Windows(NamedTuple):
    """The closed intervals of u for which a run is in one group throughout ``[u, u + delta]``, in order."""

    first: Ints  # (runs + 1,)
    start: Floats
    end: Floats
    until: Floats  # ``end + delta`` without rounding, which is the end of a group
    delta: float


def find_windows(reeb: Reeb, table: GroupTable, by_target: Ints, runs: int, delta: float) -> Windows:
    """The windows in the groups given in order of target, which are all above some size that last `delta`."""
    spells = find_spells(reeb, table._replace(end=table.end - delta), by_target, runs)
    order = np.argsort(spells.start)
    order = order[np.argsort(spells.run[order], kind="stable")]
    first = np.searchsorted(spells.run[order], np.arange(runs + 1))
    end = spells.end[order]
    until = end
    if delta:
        group_ends = table.end[by_target]
        until = group_ends[np.searchsorted(group_ends - delta, end)]
    return Windows(first, spells.start[order], end, until, delta)


def whole_runs(runs: Runs, delta: float) -> Windows:
    """Windows that serve where m is at most 2, because then any two that stay together are a group."""
    return Windows(np.arange(len(runs.start) + 1), runs.start, runs.end - delta, runs.end, delta)


def count_partings(reeb: Reeb) -> int:
    """How often two runs that were in one component are parted."""
    splits = np.flatnonzero(reeb.kind == SPLIT)
    return int(reeb.size[reeb.main[splits]].astype(np.int64) @ reeb.size[reeb.side[splits]])


@helper
def latest_window(windows: Windows, run: int, last: float) -> int:
    """The run's latest window that begins by `last`. If there is none, the place before its first."""
    low = windows.first[run]
    high = windows.first[run + 1]
    if low == high or windows.start[low] > last:
        return low - 1
    return last_at_or_before(windows.start, low, high, last)


@helper
def sibling(trees: Trees, x: int) -> int:
    """The other child of a node's parent."""
    parent = trees.node[trees.node[x].parent]
    return parent.left + parent.right - x
