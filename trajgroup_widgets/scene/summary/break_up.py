"""When a gathering broke up for good. A herd that parts and meets again every day has no one main split."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreStructure
from trajgroup_widgets.scene.summary.memory import facts, members_of
from trajgroup_widgets.scene.time_axis import time_with_at_least

_SMALLEST = 6  # members. Fewer are told of by name, in the splits.
_LASTING = 0.5  # of the time since they gathered. A briefer parting is a break.
_MOST_VERTICES = 200_000  # A replay of so many, or a list of so many members, takes a few milliseconds.
_MOST_MEMBERS = 500_000


class BreakUp(NamedTuple):
    """The end of the time in which more than half of a gathering kept meeting in one component."""

    gathered: Ints  # entity numbers
    last: Ints  # those of them who were in that component at the end
    time: float
    reunion: float | None  # when more than half were next in one component, if ever
    weight: float  # on the scale of the splits, as if two halves had parted

    @property
    def sides(self) -> list[Ints]:
        return [self.last]


def find_break_up(structure: CoreStructure, gathering: int) -> BreakUp | None:
    """That of a group's members. Time in which most of them are not tracked does not count as a parting."""
    known = facts(structure, "break-ups")
    if gathering not in known:
        known[gathering] = _find(structure, gathering)
    return known[gathering]


def _find(structure: CoreStructure, gathering: int) -> BreakUp | None:
    reeb = structure.reeb
    runs = structure.tracks.runs
    if structure.table.size[gathering] < _SMALLEST or reeb.vertex_count > _MOST_VERTICES:
        return None
    gathered = members_of(structure, gathering)
    half = len(gathered) / 2
    edges = np.flatnonzero((reeb.size > half) & (reeb.source >= structure.table.source[gathering]))
    if reeb.size[edges].sum() > _MOST_MEMBERS:
        return None
    members = structure.edge_members(edges)
    is_ours = np.isin(runs.entity, gathered)
    meetings = np.flatnonzero(np.add.reduceat(is_ours[members.runs], members.first[:-1], dtype=int) > half)

    # Two majorities share a member, so these edges follow each other in time.
    ends = reeb.edge_ends(edges[meetings])
    reunions = np.append(reeb.edge_starts(edges[meetings[1:]]), np.inf)
    moments, observed = time_with_at_least(runs.start[is_ours], runs.end[is_ours], len(gathered) // 2 + 1)
    start = np.interp(structure.table.start[gathering], moments, observed)
    lived = np.interp(ends, moments, observed) - start
    parted = np.interp(reunions, moments, observed) - start - lived
    lasting = np.flatnonzero(parted > _LASTING * lived + structure.slack)
    if not len(lasting):
        return None
    k = int(lasting[0])
    met = members.of(int(meetings[k]))
    last = structure.entities_of(met[is_ours[met]])
    reunion = float(reunions[k]) if np.isfinite(reunions[k]) else None
    return BreakUp(gathered, last, float(ends[k]), reunion, float(half * lived[k]))
