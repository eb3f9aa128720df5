"""Bars packed without overlap, each as near as it can get to where it would like to be."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.kernels.jit import kernel


def pack(left: Floats, right: Floats, height: Ints, level: Floats) -> Ints:
    """The top of each bar. Earlier bars have the first choice; only the order of the levels matters."""
    order = np.argsort(np.append(left, right), kind="stable")
    fullest = int(np.cumsum(np.append(height, -height)[order]).max())
    by_level = np.argsort(level, kind="stable")
    area = height * (right - left)
    share = np.empty(len(level))
    share[by_level] = (np.cumsum(area[by_level]) - area[by_level] / 2) / area.sum()
    wish = np.clip(share * fullest - height / 2, 0, fullest - height).astype(np.int64)
    top = np.empty_like(height)
    _settle(left, right, height, wish, np.zeros(2 * int(height.sum()) + 2 * fullest, np.bool_), top)
    used = np.cumsum(np.bincount(np.append(top, top + height), np.repeat([1, -1], len(top)))) > 0
    return (np.cumsum(used) - used)[top]  # Without the strips that stayed empty.


@kernel
def _settle(left: Floats, right: Floats, height: Ints, wish: Ints, taken: Bools, top: Ints) -> None:
    room = 0
    for bar in range(len(top)):
        room = max(room, wish[bar] + height[bar])
    for bar in range(len(top)):
        for y in range(room + height[bar]):
            taken[y] = False
        for other in range(bar):
            if left[other] < right[bar] and left[bar] < right[other]:
                for y in range(top[other], top[other] + height[other]):
                    taken[y] = True
        top[bar] = -1
        free = 0
        for y in range(room + height[bar]):
            free = 0 if taken[y] else free + 1
            place = y + 1 - height[bar]
            nearer = y < room and abs(place - wish[bar]) < abs(top[bar] - wish[bar])
            if free >= height[bar] and (top[bar] < 0 or nearer):
                top[bar] = place
        room = max(room, top[bar] + height[bar])
