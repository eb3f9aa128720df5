"""Where the members of one group were just before it, and just after."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.kernels.members import edges_at

if TYPE_CHECKING:
    from trajgroup.groups import Groups
    from trajgroup.structure import Structure


def parts(groups: Groups, group: int, runs: Ints, *, before: bool) -> pd.DataFrame:
    """A row for each component that holds some of a group's `runs`, and a last one for those absent."""
    structure, runs = groups.structure, np.sort(runs)
    edge = _edges_beside(structure, group, before)[structure.tracks.runs.entity[runs]]
    edges, first, part, sizes = np.unique(edge, return_index=True, return_inverse=True, return_counts=True)
    members = np.split(runs[np.argsort(part, kind="stable")], np.cumsum(sizes)[:-1])
    ids = _groups_of_parts(groups, group, runs, part, before)
    columns = {
        "size": sizes,
        "members": np.fromiter(map(structure.name_runs, members), object, len(members)),
        "group": pd.arrays.IntegerArray(ids, ids < 0),
        "others": np.where(edges >= 0, structure.reeb.size[edges] - sizes, 0),
        "present": edges >= 0,
    }
    return pd.DataFrame(columns).take(np.lexsort((first, -sizes, edges < 0))).reset_index(drop=True)


def _edges_beside(structure: Structure, group: int, before: bool) -> Ints:
    """The edge of each entity between the group's start or end and the nearest instant outside it."""
    times, table = structure.reeb.time, structure.table
    instant = table.start[group] if before else table.end[group]
    beside = np.searchsorted(times, instant) - 1 if before else np.searchsorted(times, instant, "right")
    if not 0 <= beside < len(times):
        return np.full(len(structure.tracks), -1)
    return edges_at(structure.reeb, structure.tracks.runs.entity, np.array([(instant + times[beside]) / 2]))[
        0
    ]


def _groups_of_parts(groups: Groups, group: int, runs: Ints, part: Ints, before: bool) -> Ints:
    """For each part the id of the group with exactly its members, or -1 if that does not pass.

    Each part is a maximal group that outlasts the whole, and any other such group with one of its runs lies
    inside it. So one run and the size identify it.
    """
    table = groups.structure.table
    start, end = table.start[group], table.end[group]
    outlasts = (
        (table.start < start) & (table.end >= end) if before else (table.start <= start) & (table.end > end)
    )
    ids = np.flatnonzero(groups.passes & outlasts)
    ids = ids[np.isin(table.first[ids], runs)]
    owner, sizes = part[np.searchsorted(runs, table.first[ids])], np.bincount(part)
    whole, found = table.size[ids] == sizes[owner], np.full(len(sizes), -1, np.int64)
    found[owner[whole]] = ids[whole]
    return found
