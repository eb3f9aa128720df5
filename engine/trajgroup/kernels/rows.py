"""The grouping tree of each Reeb edge, and its leaves as a row.

A merge puts a node over two trees. A split rebuilds only the nodes above the runs that take the side branch,
so its cost follows those runs and the groups that end, not the size of the component. Every node is a stretch
of the row. Replaying the vertices always gives the same rows, which is how a stretch is found again from its
first run and its length.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.jit import helper, subroutine
from trajgroup.kernels.reeb import MERGE, SPLIT, START, Reeb

_FIELDS = ("parent", "left", "right", "source", "size", "first", "last", "waiting", "kept", "gone")
# `source` is the vertex since which a node's runs have been together. The last three serve one split: the
# marked children not yet handled, and the node's part on the main and on the side branch. -1 is none.
_NONE: Any = np.int32(-1)
_NODE = np.dtype([(name, np.int32) for name in _FIELDS])


class Rows(NamedTuple):
    """The trees and rows of all components between two vertices. The first nodes are the runs."""

    after: Ints  # (runs,) the next run in the row
    since: Ints  # (runs,) the vertex since which a run and the next have been together
    head: Ints  # (edges,) the first run in the row
    root: Ints  # (edges,)
    node: Any  # (2 * runs,) records
    moved: Ints  # (2 * runs,) the last split at which some of the node took the side branch
    spent: Floats  # (2 * runs,) the last time at which a group that contains the node and is as old ended
    marked: Ints  # (runs,) the inner nodes that a split changes, children first
    free: Ints  # (runs + 1,) the number of unused inner nodes, and those nodes


def make_rows(reeb: Reeb, runs: int) -> Rows:
    """The state before the first vertex."""
    after, since, marked = np.full((3, runs), -1, np.int32)
    head, root = np.empty((2, len(reeb.size)), np.int32)
    node, moved = np.empty(2 * runs, _NODE), np.full(2 * runs, -1, np.int32)
    free = np.append(runs, np.arange(2 * runs - 1, runs - 1, -1)).astype(np.int32)
    return Rows(after, since, head, root, node, moved, np.full(2 * runs, -1.0), marked, free)


@subroutine
def replay(reeb: Reeb, rows: Rows, begin: int, end: int) -> None:
    """Take the rows from just before vertex `begin` to just before vertex `end`."""
    for v in range(begin, end):
        if reeb.kind[v] == START:
            run = reeb.moves[reeb.first_move[v]]
            leaf = rows.node[run]
            leaf.source, leaf.size, leaf.first, leaf.last = v, 1, run, run
            _plant(rows, reeb.trunk[v], run)
        elif reeb.kind[v] == MERGE:
            _plant(
                rows, reeb.trunk[v], _join(rows, rows.root[reeb.main[v]], rows.root[reeb.side[v]], v, -1.0)
            )
        elif reeb.kind[v] == SPLIT:
            divide(reeb, rows, v, mark_nodes(reeb, rows, v))


@helper
def mark_side(reeb: Reeb, rows: Rows, v: int) -> None:
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        rows.moved[reeb.moves[k]] = v


@helper
def mark_nodes(reeb: Reeb, rows: Rows, v: int) -> int:
    """List in `marked` the nodes that split `v` tears, and return their number. No tree changes yet."""
    node, count = rows.node, 0
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        x = reeb.moves[k]
        rows.moved[x], node[x].kept, node[x].gone = v, -1, x
        x = node[x].parent
        while x >= 0 and rows.moved[x] != v:
            rows.moved[x], node[x].waiting = v, 1
            x = node[x].parent
        if x >= 0:
            node[x].waiting += 1
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        x = node[reeb.moves[k]].parent
        while x >= 0:
            node[x].waiting -= 1
            if node[x].waiting:
                break
            if _parts(rows, node[x].left, v)[0] < 0 and _parts(rows, node[x].right, v)[0] < 0:
                node[x].kept, node[x].gone = -1, x
            else:
                node[x].kept, rows.marked[count] = x, x  # `divide` finds its real parts.
                count += 1
            x = node[x].parent
    return count


@helper
def divide(reeb: Reeb, rows: Rows, v: int, torn: int) -> None:
    """Replace each torn node by its part on the main branch and its part on the side branch."""
    node, now, kept, gone = rows.node, reeb.time[v], -1, -1
    for x in rows.marked[:torn]:
        left, right, source = _parts(rows, node[x].left, v), _parts(rows, node[x].right, v), node[x].source
        for part in (left[0], left[1], right[0], right[1]):
            if part >= 0 and reeb.time[node[part].source] == reeb.time[source]:
                rows.spent[part] = now
        rows.free[0] += 1
        rows.free[rows.free[0]] = x
        kept, gone = _join(rows, left[0], right[0], source, now), _join(rows, left[1], right[1], source, now)
        node[x].kept, node[x].gone = kept, gone  # These two fields outlive the node until its parent is done.
    _plant(rows, reeb.main[v], kept)
    _plant(rows, reeb.side[v], gone)


@helper
def _parts(rows: Rows, x: int, v: int) -> tuple[int, int]:
    return (rows.node[x].kept, rows.node[x].gone) if rows.moved[x] == v else (x, _NONE)


@helper
def _join(rows: Rows, a: int, b: int, source: int, spent: float) -> int:
    """A node over two trees, or the one of them that there is."""
    if a < 0 or b < 0:
        return max(a, b)
    x = rows.free[rows.free[0]]
    rows.free[0] -= 1
    node, left, right = rows.node[x], rows.node[a], rows.node[b]
    node.left, node.right, node.source, rows.spent[x] = a, b, source, spent
    node.size, node.first, node.last = left.size + right.size, left.first, right.last
    left.parent = right.parent = x
    rows.after[left.last], rows.since[left.last] = right.first, source
    return x


@helper
def _plant(rows: Rows, edge: int, root: int) -> None:
    rows.root[edge], rows.head[edge], rows.node[root].parent = root, rows.node[root].first, -1
