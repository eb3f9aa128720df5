"""Where a ribbon can carry a plate with names: where it runs level, and the plate covers no other."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup_widgets.scene.reeb.flows import Flows
from trajgroup_widgets.scene.reeb.ribbons import Ribbons

# In pixels.
PLATE_HEIGHT = 11.0
_GRAZE = 0.5  # how far a plate may reach into a neighbour
_DRIFT = 4.0  # how far a ribbon may rise and fall under a plate
_SHORTEST_SEAT = 36.0


class Seat(NamedTuple):
    block: int  # among those that are drawn
    right: float
    y: float
    length: float


def find_seats(ribbons: Ribbons, cuts: Floats) -> list[Seat]:
    """The longest of each ribbon, in descending order of length × members."""
    flows = ribbons.flows
    order = np.argsort(flows.ribbon, kind="stable")
    ribbon = flows.ribbon[order]
    middle = (flows.top + flows.height / 2)[order]
    is_clear = _is_clear(flows)[order]
    travel = np.cumsum(np.abs(np.diff(middle, prepend=0)))
    travel -= travel[np.searchsorted(ribbon, ribbon)]
    first = np.flatnonzero(np.diff(np.stack((ribbon, is_clear, travel // _DRIFT)), prepend=-1).any(axis=0))
    last = np.append(first[1:], len(order)) - 1

    left = np.maximum(cuts[flows.column[order[first]]], ribbons.left[ribbon[first]])
    right = np.minimum(cuts[flows.column[order[last]] + 1], ribbons.right[ribbon[first]])
    length = right - left
    y = (np.minimum.reduceat(middle, first) + np.maximum.reduceat(middle, first)) / 2
    block = order[(first + last) // 2]
    best = np.argsort(-length * flows.size[block], kind="stable")
    best = best[(is_clear[first] & (length >= _SHORTEST_SEAT))[best]]
    best = best[np.sort(np.unique(ribbon[first[best]], return_index=True)[1])]
    columns = (block, right, y, length)
    return list(map(Seat, *(column[best].tolist() for column in columns)))


def _is_clear(flows: Flows) -> Bools:
    """Whether a plate in the middle of each block stays off those above and below."""
    gap = np.where(np.diff(flows.column) == 0, flows.top[1:] - (flows.top + flows.height)[:-1], np.inf)
    narrower_gap = np.minimum(np.append(gap, np.inf), np.append(np.inf, gap))
    return narrower_gap + _GRAZE >= (PLATE_HEIGHT - flows.height) / 2
