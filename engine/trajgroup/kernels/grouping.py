"""All maximal groups for m = 1 and δ = 0: the nodes of the grouping trees that a split or an end tears."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.kernels.jit import counters, helper, kernel
from trajgroup.kernels.ordering import regroup
from trajgroup.kernels.reeb import END, SPLIT, TOO_LARGE, Reeb
from trajgroup.kernels.rows import Rows, divide, make_rows, mark_nodes, replay

_NODES_PER_CALL = 1_000_000
_PEAK_BYTES_PER_GROUP = 72


class GroupTable(NamedTuple):
    """One entry for each maximal group, in order of start. The index is the group's id."""

    source: Ints  # the vertex at which its members first share an edge
    target: Ints  # the vertex that parts them
    size: Ints
    first: Ints  # its members are the `size` runs from this one on, in the row just before `target`
    start: Floats
    end: Floats
    by_target: Ints  # the ids in order of target; at one vertex, a group comes before those that contain it


def find_groups(reeb: Reeb, runs: int, report: Callback) -> GroupTable:
    rows, at, parts, total = make_rows(reeb, runs), counters(vertex=0, groups=0), [], 0
    out = np.empty((2 * runs + 65536, 4), np.int32)
    while at["vertex"] < len(reeb.time):
        report("Finding groups", at["vertex"] / len(reeb.time))
        at["groups"] = 0
        _advance(reeb, rows, out, at)
        parts.append(out[: at["groups"]].copy())
        total += len(parts[-1])
        memory.require(total * _PEAK_BYTES_PER_GROUP, TOO_LARGE)

    found = np.concatenate(parts)
    order, _ = regroup(found[:, 0].copy(), len(reeb.time))
    source, target, size, first = np.ascontiguousarray(found.take(order, axis=0).T)
    by_target = np.empty_like(order)
    by_target[order] = np.arange(len(order), dtype=np.int32)
    return GroupTable(source, target, size, first, reeb.time.take(source), reeb.time.take(target), by_target)


@kernel
def _advance(reeb: Reeb, rows: Rows, out: Ints, at: Any) -> None:
    """Handle some more vertices, for as long as `out` has room for the groups of another."""
    work = 0
    while at.vertex < len(reeb.time) and at.groups + len(rows.after) <= len(out) and work < _NODES_PER_CALL:
        v = at.vertex
        if reeb.kind[v] == SPLIT:
            torn = mark_nodes(reeb, rows, v)
            for x in rows.marked[:torn]:
                _report(reeb, rows, x, out, at)
            divide(reeb, rows, v, torn)
            work += torn
        elif reeb.kind[v] == END:
            _report(reeb, rows, rows.root[reeb.trunk[v]], out, at)
        else:
            replay(reeb, rows, v, v + 1)
        at.vertex += 1


@helper
def _report(reeb: Reeb, rows: Rows, x: int, out: Ints, at: Any) -> None:
    """Add a node that ends here, unless one with more members starts and ends at the same times.

    That is its parent if both formed in one instant, or one that an earlier split in this instant has torn.
    """
    node, time = rows.node[x], reeb.time
    if node.parent >= 0 and time[rows.node[node.parent].source] == time[node.source]:
        return
    if rows.spent[x] != time[at.vertex]:
        out[at.groups, 0], out[at.groups, 1] = node.source, at.vertex
        out[at.groups, 2], out[at.groups, 3] = node.size, node.first
        at.groups += 1
