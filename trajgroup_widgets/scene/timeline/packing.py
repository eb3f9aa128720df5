"""Bars packed into rows without overlap, each as near as it can get to where it would like to be."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import kernel


def pack(left: Floats, right: Floats, level: Ints, rows_in_view: int) -> Ints:
    """The row of each bar. Earlier bars have the first choice; only the order of the levels matters.

    A bar goes below the rows in view only if it fits into none of them.
    """
    order = np.argsort(np.append(left, right), kind="stable")
    fullest = int(np.cumsum(np.repeat([1, -1], len(left))[order]).max())
    by_level = np.argsort(level, kind="stable")
    length = (right - left)[by_level]
    share = np.empty(len(level))
    share[by_level] = (np.cumsum(length) - length / 2) / length.sum()
    rows = min(fullest, rows_in_view)
    row = np.empty(len(left), np.int64)
    _settle(left, right, share * rows - 0.5, rows, np.empty(len(left) + rows, np.bool_), row)
    return np.unique(row, return_inverse=True)[1]


@kernel
def _settle(left: Floats, right: Floats, wish: Floats, rows: int, taken: Bools, row: Ints) -> None:
    for bar in range(len(row)):
        for k in range(bar + rows):
            taken[k] = False
        for other in range(bar):
            if left[other] < right[bar] and left[bar] < right[other]:
                taken[row[other]] = True
        best = -1
        for k in range(bar + rows):
            if best >= 0 and k >= rows:
                break
            if not taken[k] and (best < 0 or abs(k - wish[bar]) < abs(best - wish[bar])):
                best = k
        row[bar] = best
