"""A binary min-heap of links by their end, in arrays that the caller provides."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper


class Heap(NamedTuple):
    """The root is in slot 1, and the children of slot k are in 2k and 2k + 1."""

    link: Ints
    end: Floats


def make_heap(links: int) -> Heap:
    heap = Heap(np.empty(links + 2, np.int32), np.empty(links + 2))
    heap.end[0] = -np.inf  # Nothing rises above it.
    return heap


@helper
def push(heap: Heap, size: int, link: int, end: float) -> None:
    """Add a link to the `size` that are in the heap."""
    slot = size + 1
    parent = slot >> 1
    while heap.end[parent] > end:
        heap.link[slot] = heap.link[parent]
        heap.end[slot] = heap.end[parent]
        slot = parent
        parent = slot >> 1
    heap.link[slot] = link
    heap.end[slot] = end


@helper
def pop(heap: Heap, size: int) -> int:
    """Remove and return the link that ends first."""
    first = heap.link[1]
    slot = 1
    child = 2
    while child < size:
        child += heap.end[child + 1] < heap.end[child]
        heap.link[slot] = heap.link[child]
        heap.end[slot] = heap.end[child]
        slot = child
        child += child
    # The gap has sunk to a leaf, where the last link most likely belongs.
    push(heap, slot - 1, heap.link[size], heap.end[size])
    return first
