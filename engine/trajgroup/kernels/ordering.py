"""Stable sorting by small integer keys, in linear time."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.jit import kernel


def sort_by_key(keys: Ints, bound: int, values: Ints | None = None) -> tuple[Ints, Ints]:
    """Sort `values`, by default the indices, by their int32 `keys`, which lie below `bound`.

    Returns the sorted values and `first`, such that those with key k are at ``first[k]:first[k + 1]``.
    """
    if values is None:
        values = np.arange(len(keys), dtype=np.int32)
    ordered = np.empty(len(keys), np.int32)
    first = np.zeros(bound + 2, np.int64)
    _counting_sort(keys, values, ordered, first)
    return ordered, first[:-1]


def order_by_pair(a: Ints, b: Ints, bound: int) -> Ints:
    """The stable order by ``(a, b)``."""
    by_b, _ = sort_by_key(b, bound)
    return sort_by_key(a.take(by_b), bound, by_b)[0]


@kernel
def _counting_sort(keys: Ints, values: Ints, ordered: Ints, first: Ints) -> None:
    """Counts go two places up, so that filling in the values leaves each key's start in its own place."""
    for key in keys:
        first[key + 2] += 1
    for k in range(2, len(first)):
        first[k] += first[k - 1]
    for i in range(len(keys)):
        ordered[first[keys[i] + 1]] = values[i]
        first[keys[i] + 1] += 1
