"""Stable sorting by small integer keys, in linear time."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.kernels.jit import kernel


def regroup(keys: Ints, bound: int, values: Ints | None = None) -> tuple[Ints, Ints]:
    """`values` (by default the indices) in order of their int32 `keys`, and where each key's begin."""
    if values is None:
        values = np.arange(len(keys), dtype=np.int32)
    ordered, first = np.empty(len(keys), np.int32), np.zeros(bound + 2, np.int64)
    _counting_sort(keys, values, ordered, first)
    return ordered, first[:-1]


def order_by_pair(a: Ints, b: Ints, bound: int) -> Ints:
    """The stable order by ``(a, b)``."""
    by_b, _ = regroup(b, bound)
    return regroup(a.take(by_b), bound, by_b)[0]


@kernel
def _counting_sort(keys: Ints, values: Ints, ordered: Ints, first: Ints) -> None:
    for key in keys:
        first[key + 2] += 1
    for k in range(2, len(first)):
        first[k] += first[k - 1]
    for i in range(len(keys)):
        ordered[first[keys[i] + 1]] = values[i]
        first[keys[i] + 1] += 1
