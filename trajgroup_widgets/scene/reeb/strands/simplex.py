"""Values that miss some demands on their differences as cheaply as possible, by the network simplex method.

The dual of that linear programme is a flow: each demand is an arc, whose capacity is what it costs to miss
it. The demands that are met exactly form a spanning tree, which fixes the values. A general solver takes
tens of times as long, which is too slow for a slider.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel

_MET = 1e-9  # A smaller miss is rounding.
_CANDIDATES = 48  # arcs, of which the one that is missed most enters the tree
_PIVOTS_PER_ARC = 100  # Fewer than two are usual. The limit only rules out a loop through rounding.


class Demands(NamedTuple):
    """``value[b] - value[a]`` should be `drop`. Each unit below costs `short`, and each above `over`."""

    a: Ints
    b: Ints
    drop: Floats
    short: Floats
    over: Floats


class _Tree(NamedTuple):
    """An entry for each node. Children are a doubly linked list, and -1 is none."""

    parent: Ints
    arc: Ints  # to the parent
    depth: Ints
    child: Ints
    after: Ints
    before: Ints
    waiting: Ints  # a stack


def settle(home: Floats, pull: Floats, demands: Demands) -> Floats:
    """The cheapest values, where each unit away from `home` costs `pull`, which is positive.

    In `demands`, the node ``len(home)`` has the value 0.
    """
    ground = len(home)
    nodes = np.arange(ground)
    homes = Demands(np.full(ground, ground), nodes, home, pull, pull)
    arcs = Demands._make(map(np.concatenate, zip(homes, demands, strict=True)))
    tree = _Tree._make(np.full((len(_Tree._fields), ground + 1), -1))
    value = np.append(home, 0.0)
    _pivot_all(arcs, tree, np.zeros(len(arcs.a)), value)
    return value[:ground]


@kernel
def _pivot_all(arcs: Demands, tree: _Tree, flow: Floats, value: Floats) -> None:
    """Start with each node at home, and bring in missed arcs for as long as one can carry more."""
    ground = len(value) - 1
    tree.depth[ground] = 0
    for node in range(ground):
        _hang(tree, node, ground, node)
        tree.depth[node] = 1
    arc = 0
    for _ in range(_PIVOTS_PER_ARC * len(flow)):
        entering = -1
        worst = 0.0
        for tried in range(len(flow)):
            arc = arc + 1 if arc + 1 < len(flow) else 0
            miss = arcs.drop[arc] - value[arcs.b[arc]] + value[arcs.a[arc]]
            if abs(miss) > max(abs(worst), _MET) and _room(arcs, flow, arc, miss > 0) > _MET:
                entering = arc
                worst = miss
            if entering >= 0 and tried >= _CANDIDATES:
                break
        if entering < 0:
            return
        moved = _pivot(arcs, tree, flow, entering, worst > 0)
        if moved >= 0:
            _revalue(arcs, tree, moved, value)


@helper
def _room(arcs: Demands, flow: Floats, arc: int, forwards: bool) -> float:
    return arcs.short[arc] - flow[arc] if forwards else arcs.over[arc] + flow[arc]


@helper
def _pivot(arcs: Demands, tree: _Tree, flow: Floats, entering: int, forwards: bool) -> int:
    """Send all that fits round the cycle that an arc closes. Returns the root of what has moved, or -1.

    Of the arcs that are full, the last from the top of the cycle leaves the tree. That prevents stalling.
    """
    tail = arcs.a[entering] if forwards else arcs.b[entering]
    head = arcs.a[entering] + arcs.b[entering] - tail
    amount = _room(arcs, flow, entering, forwards)
    leaving = inner = -1
    down = tail
    up = head
    while down != up:
        if tree.depth[down] > tree.depth[up]:
            room = _room(arcs, flow, tree.arc[down], arcs.b[tree.arc[down]] == down)
            if room < amount:
                amount = room
                leaving = down
                inner = tail
            down = tree.parent[down]
        else:
            room = _room(arcs, flow, tree.arc[up], arcs.a[tree.arc[up]] == up)
            if room <= amount:
                amount = room
                leaving = up
                inner = head
            up = tree.parent[up]
    flow[entering] += amount if forwards else -amount
    _send_up(arcs, tree, flow, head, up, amount)
    _send_up(arcs, tree, flow, tail, up, -amount)
    if leaving >= 0:
        _turn_over(tree, inner, leaving, tail + head - inner, entering)
    return inner


@helper
def _send_up(arcs: Demands, tree: _Tree, flow: Floats, node: int, top: int, amount: float) -> None:
    while node != top:
        flow[tree.arc[node]] += amount if arcs.a[tree.arc[node]] == node else -amount
        node = tree.parent[node]


@helper
def _turn_over(tree: _Tree, node: int, last: int, parent: int, arc: int) -> None:
    """Hang a node under another parent, and under it in turn its ancestors up to `last`."""
    while parent != last:
        old_parent = tree.parent[node]
        old_arc = tree.arc[node]
        if tree.before[node] >= 0:
            tree.after[tree.before[node]] = tree.after[node]
        else:
            tree.child[old_parent] = tree.after[node]
        if tree.after[node] >= 0:
            tree.before[tree.after[node]] = tree.before[node]
        _hang(tree, node, parent, arc)
        parent = node
        node = old_parent
        arc = old_arc


@helper
def _hang(tree: _Tree, node: int, parent: int, arc: int) -> None:
    tree.parent[node] = parent
    tree.arc[node] = arc
    tree.before[node] = -1
    tree.after[node] = tree.child[parent]
    if tree.child[parent] >= 0:
        tree.before[tree.child[parent]] = node
    tree.child[parent] = node


@helper
def _revalue(arcs: Demands, tree: _Tree, root: int, value: Floats) -> None:
    """Give a node and all under it their depth, and the value that meets the demand of their arc."""
    tree.waiting[0] = root
    count = 1
    while count:
        count -= 1
        node = tree.waiting[count]
        arc = tree.arc[node]
        tree.depth[node] = tree.depth[tree.parent[node]] + 1
        value[node] = value[tree.parent[node]] + (arcs.drop[arc] if arcs.b[arc] == node else -arcs.drop[arc])
        child = tree.child[node]
        while child >= 0:
            tree.waiting[count] = child
            count += 1
            child = tree.after[child]
