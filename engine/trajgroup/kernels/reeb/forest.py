"""Connectivity of links whose ends are known when they begin.

The forest is equivalent to the paper's maximum spanning forest weighted by unlink time: for every future
time, its edges that last so long join the same runs as the links do. So the edge that expires first always
splits a component, and a link that is not in the forest is forgotten. Its edges need not be real links. That
freedom keeps every parent above its children in a scrambled order, and trees of logarithmic depth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper

_GOLDEN_RATIO_32 = 0x9E3779B1  # Multiplying by it scrambles consecutive numbers evenly over 32 bits.
_LOW_32_BITS = 0xFFFFFFFF


class Forest(NamedTuple):
    """Each array has an entry for each run, except `holder`. -1 is none."""

    parent: Ints
    expiry: Floats  # of the edge to the parent; -inf at a root
    link: Ints  # the link that this edge stands for
    child: Ints  # the first of a doubly linked list of children
    older: Ints  # the next sibling in that list
    younger: Ints  # the previous one
    holder: Ints  # (links,) the run below the edge that stands for each link


def make_forest(runs: int, links: int) -> Forest:
    parent, link, child, older, younger = np.full((5, runs), -1, np.int32)
    expiry = np.full(runs, -np.inf)
    holder = np.full(links, -1, np.int32)
    return Forest(parent, expiry, link, child, older, younger, holder)


@helper
def insert(forest: Forest, a: int, b: int, expiry: float, link: int) -> None:
    """Add a link. It displaces the edge that expires first on the cycle that it closes, or is dropped."""
    while a >= 0:
        a = _top(forest, a, expiry)
        b = _top(forest, b, expiry)
        if a == b:
            forest.holder[link] = -1
            return
        if _rank(a) > _rank(b):
            a, b = b, a
        displaced = forest.parent[a], forest.expiry[a], forest.link[a]
        _hang(forest, a, b)
        forest.expiry[a] = expiry
        forest.link[a] = link
        forest.holder[link] = a
        a, expiry, link = displaced


@helper
def cut(forest: Forest, run: int) -> None:
    """Remove the edge above a run, which must be the next to expire."""
    _unhang(forest, run)
    forest.parent[run] = -1
    forest.expiry[run] = -np.inf


@helper
def list_tree(forest: Forest, run: int, out: Ints, begin: int) -> int:
    """Write the runs in the same tree as `run` to `out` from `begin` on, and return their number."""
    while forest.parent[run] >= 0:
        run = forest.parent[run]
    out[begin] = run
    visited = begin
    end = begin + 1
    while visited < end:
        child = forest.child[out[visited]]
        while child >= 0:
            out[end] = child
            end += 1
            child = forest.older[child]
        visited += 1
    return end - begin


@helper
def _rank(run: int) -> int:
    return (run * _GOLDEN_RATIO_32) & _LOW_32_BITS


@helper
def _top(forest: Forest, run: int, until: float) -> int:
    """The highest run that stays joined to this one until a time. Shortens the path on the way."""
    while True:
        parent = forest.parent[run]
        if parent >= 0 and forest.expiry[parent] >= forest.expiry[run]:
            _hang(forest, run, forest.parent[parent])
        elif forest.expiry[run] >= until:
            run = parent
        else:
            return run


@helper
def _hang(forest: Forest, run: int, parent: int) -> None:
    if forest.parent[run] >= 0:
        _unhang(forest, run)
    older = forest.child[parent]
    forest.parent[run] = parent
    forest.older[run] = older
    forest.younger[run] = -1
    forest.child[parent] = run
    if older >= 0:
        forest.younger[older] = run


@helper
def _unhang(forest: Forest, run: int) -> None:
    older = forest.older[run]
    younger = forest.younger[run]
    if older >= 0:
        forest.younger[older] = younger
    if younger >= 0:
        forest.older[younger] = older
    else:
        forest.child[forest.parent[run]] = older
