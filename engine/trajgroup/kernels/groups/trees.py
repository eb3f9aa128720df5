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
from trajgroup._util.jit import helper, kernel, signed, subroutine
from trajgroup.kernels.reeb.graph import MERGE, SPLIT, START, Reeb

_NODE = np.dtype(
    [
        ("parent", np.int32),
        ("left", np.int32),
        ("right", np.int32),
        ("source", np.int32),  # the vertex since which its runs have been together
        ("size", np.int32),
        ("first", np.int32),  # the runs at the two ends of its stretch of the row
        ("last", np.int32),
        # The rest serve one split.
        ("waiting", np.int32),  # the number of marked children that are not yet handled
        ("kept", np.int32),  # its part on the main branch, or -1
        ("gone", np.int32),  # its part on the side branch, or -1
    ]
)


class Trees(NamedTuple):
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


def make_trees(reeb: Reeb, runs: int) -> Trees:
    """The state before the first vertex."""
    after, since, marked = np.full((3, runs), -1, np.int32)
    head, root = np.empty((2, len(reeb.size)), np.int32)
    node = np.empty(2 * runs, _NODE)
    moved = np.full(2 * runs, -1, np.int32)
    free = np.append(runs, np.arange(2 * runs - 1, runs - 1, -1)).astype(np.int32)
    spent = np.full(2 * runs, -1.0)
    return Trees(after, since, head, root, node, moved, spent, marked, free)


def fork_trees(trees: Trees) -> Trees:
    """A copy that can go on by itself. An edge's entries are the same in every replay, so they are shared."""
    copies = {name: array.copy() for name, array in trees._asdict().items() if name not in ("head", "root")}
    return trees._replace(**copies)


@kernel
def advance_trees(reeb: Reeb, trees: Trees, begin: int, end: int) -> None:
    """:func:`replay`, for callers in Python."""
    replay(reeb, trees, begin, end)


@subroutine
def replay(reeb: Reeb, trees: Trees, begin: int, end: int) -> None:
    """Take the trees from just before vertex `begin` to just before vertex `end`."""
    for v in range(begin, end):
        if reeb.kind[v] == START:
            replay_start(reeb, trees, v)
        elif reeb.kind[v] == MERGE:
            replay_merge(reeb, trees, v)
        elif reeb.kind[v] == SPLIT:
            divide(reeb, trees, v, mark_nodes(reeb, trees, v))


@helper
def replay_start(reeb: Reeb, trees: Trees, v: int) -> None:
    run = reeb.moves[reeb.first_move[v]]
    leaf = trees.node[run]
    leaf.source = v
    leaf.size = 1
    leaf.first = run
    leaf.last = run
    _plant(trees, reeb.trunk[v], run)


@helper
def replay_merge(reeb: Reeb, trees: Trees, v: int) -> None:
    root = _join(trees, trees.root[reeb.main[v]], trees.root[reeb.side[v]], v, -1.0)
    _plant(trees, reeb.trunk[v], root)


@helper
def mark_side(reeb: Reeb, trees: Trees, v: int) -> None:
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        trees.moved[reeb.moves[k]] = v


@helper
def mark_nodes(reeb: Reeb, trees: Trees, v: int) -> int:
    """List in `marked` the nodes that split `v` tears, and return their number. No tree changes yet."""
    node = trees.node
    count = 0
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        x = reeb.moves[k]
        trees.moved[x] = v
        node[x].kept = -1
        node[x].gone = x
        x = node[x].parent
        while x >= 0 and trees.moved[x] != v:
            trees.moved[x] = v
            node[x].waiting = 1
            x = node[x].parent
        if x >= 0:
            node[x].waiting += 1
    for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
        x = node[reeb.moves[k]].parent
        while x >= 0:
            node[x].waiting -= 1
            if node[x].waiting:
                break
            if _parts(trees, node[x].left, v)[0] < 0 and _parts(trees, node[x].right, v)[0] < 0:
                node[x].kept = -1
                node[x].gone = x
            else:
                node[x].kept = x  # `divide` finds its real parts.
                trees.marked[count] = x
                count += 1
            x = node[x].parent
    return count


@helper
def leaves_whole(trees: Trees, x: int, v: int) -> bool:
    """Whether all of a node takes the side branch of the split that has been marked."""
    return trees.moved[x] == v and trees.node[x].kept < 0


@helper
def divide(reeb: Reeb, trees: Trees, v: int, torn: int) -> None:
    """Replace each torn node by its part on the main branch and its part on the side branch."""
    node = trees.node
    now = reeb.time[v]
    kept = -1
    gone = -1
    for x in trees.marked[:torn]:
        left = _parts(trees, node[x].left, v)
        right = _parts(trees, node[x].right, v)
        source = node[x].source
        for part in (left[0], left[1], right[0], right[1]):
            if part >= 0 and reeb.time[node[part].source] == reeb.time[source]:
                trees.spent[part] = now
        trees.free[0] += 1
        trees.free[trees.free[0]] = x
        kept = _join(trees, left[0], right[0], source, now)
        gone = _join(trees, left[1], right[1], source, now)
        # These two fields outlive the node until its parent is done.
        node[x].kept = kept
        node[x].gone = gone
    _plant(trees, reeb.main[v], kept)
    _plant(trees, reeb.side[v], gone)


@helper
def _parts(trees: Trees, x: int, v: int) -> tuple[int, int]:
    """A node's part on the main branch of split `v`, and its part on the side branch."""
    if trees.moved[x] != v:
        return x, -1
    return signed(trees.node[x].kept), signed(trees.node[x].gone)


@helper
def _join(trees: Trees, a: int, b: int, source: int, spent: float) -> int:
    """A node over two trees, or the one of them that there is."""
    if a < 0 or b < 0:
        return max(a, b)
    x = trees.free[trees.free[0]]
    trees.free[0] -= 1
    node = trees.node[x]
    left = trees.node[a]
    right = trees.node[b]
    node.left = a
    node.right = b
    node.source = source
    trees.spent[x] = spent
    node.size = left.size + right.size
    node.first = left.first
    node.last = right.last
    left.parent = x
    right.parent = x
    trees.after[left.last] = right.first
    trees.since[left.last] = source
    return x


@helper
def _plant(trees: Trees, edge: int, root: int) -> None:
    trees.root[edge] = root
    trees.head[edge] = trees.node[root].first
    trees.node[root].parent = -1
