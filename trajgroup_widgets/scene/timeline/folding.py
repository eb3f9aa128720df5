"""Near-duplicates folded under a representative.

Real data give many groups that differ by a member or an hour. Taking the groups by size × duration, each is
folded under the first representative that covers most of it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.core import CoreGroups, Members
from trajgroup_widgets.scene.sampling import heaviest

_COVERED = 0.6  # The share of a group's members × time.
_MOST_GROUPS = 1500
_MOST_MEMBERS = 300_000


class Families(NamedTuple):
    """As many groups as can be drawn, the weightiest first."""

    ids: Ints
    members: Members
    parent: Ints  # the position of each one's representative, which for a representative is its own

    def representative(self, group: int) -> int:
        found = self.parent[self.ids == group]
        return int(self.ids[found[0]]) if len(found) else group

    def holding(self, wanted: Bools) -> Bools:
        """Which groups have a member among the runs marked in `wanted`."""
        found = np.concatenate(([0], np.cumsum(wanted[self.members.runs])))
        return np.diff(found[self.members.first]) > 0

    def relatives(self, group: int) -> int:
        """How many groups are folded under a group's representative."""
        return max(int(np.count_nonzero(self.ids[self.parent] == self.representative(group))) - 1, 0)


def fold(groups: CoreGroups, window: tuple[float, float]) -> Families:
    """The weightiest of the groups within a window, each with its representative."""
    structure = groups.structure
    table = groups.table
    weight = groups.size * (np.minimum(groups.end, window[1]) - np.maximum(groups.start, window[0]))
    rows = np.flatnonzero(weight >= 0)
    rows = heaviest(rows, weight[rows], _MOST_GROUPS)
    ids = groups.ids[rows[np.argsort(-weight[rows], kind="stable")]]
    ids = ids[: max(int(np.searchsorted(np.cumsum(table.size[ids]), _MOST_MEMBERS)), 1)]
    members = structure.group_members(ids)
    parent = np.empty(len(ids), np.int64)
    inside = np.zeros(structure.run_count, np.bool_)
    _fold(members, table.start[ids], table.end[ids], inside, parent)
    return Families(ids, members, parent)


@kernel
def _fold(members: Members, start: Floats, end: Floats, inside: Bools, parent: Ints) -> None:
    for k in range(len(parent)):
        parent[k] = k
    for k in range(len(parent)):
        if parent[k] != k:
            continue
        for slot in range(members.first[k], members.first[k + 1]):
            inside[members.runs[slot]] = True
        for other in range(k + 1, len(parent)):
            shared = min(end[k], end[other]) - max(start[k], start[other])
            duration = end[other] - start[other]
            if parent[other] != other or shared < _COVERED * duration:
                continue
            size = members.first[other + 1] - members.first[other]
            spare = size * (1 - _COVERED * (duration / shared if shared > 0 else 1.0)) + 1e-9
            slot = members.first[other]
            while slot < members.first[other + 1] and spare >= 0:
                spare -= not inside[members.runs[slot]]
                slot += 1
            if spare >= 0:
                parent[other] = k
        for slot in range(members.first[k], members.first[k + 1]):
            inside[members.runs[slot]] = False
