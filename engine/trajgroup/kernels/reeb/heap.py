"""A binary min-heap of links by their end, in an array that the caller provides."""

from __future__ import annotations

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper


@helper
def push(heap: Ints, size: int, end: Floats, link: int) -> None:
    """Add a link to the `size` that are in the heap."""
    slot = size
    while slot > 0 and end[heap[(slot - 1) >> 1]] > end[link]:
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot] = link


@helper
def pop(heap: Ints, size: int, end: Floats) -> int:
    """Remove and return the link that ends first."""
    first = heap[0]
    last = heap[size - 1]
    slot = 0
    child = 1
    while child < size - 1:
        child += end[heap[child + 1]] < end[heap[child]]
        heap[slot] = heap[child]
        slot = child
        child = 2 * child + 1
    push(heap, slot, end, last)  # The gap has sunk to a leaf, where the last link most likely belongs.
    return first
