"""Where the members of one group were just before it, and just after."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreGroups, CoreStructure


class Part(NamedTuple):
    """Those of a group's members who are in one component, or who are absent."""

    runs: Ints
    group: int  # the one with exactly these members, or -1 if that does not pass
    others: int  # in the component
    present: bool


def find_parts(groups: CoreGroups, group: int, runs: Ints, *, before: bool) -> list[Part]:
    """The parts of a group's `runs`, with the largest first and those absent last."""
    structure = groups.structure
    runs = np.sort(runs)
    edge = edges_beside(structure, group, before)[structure.tracks.runs.entity[runs]]
    edges, first, part, sizes = np.unique(edge, return_index=True, return_inverse=True, return_counts=True)
    members = np.split(runs[np.argsort(part, kind="stable")], np.cumsum(sizes)[:-1])
    ids = _groups_of_parts(groups, group, runs, part, before)
    others = np.where(edges >= 0, structure.reeb.size[edges] - sizes, 0)
    order = np.lexsort((first, -sizes, edges < 0))
    return [Part(members[k], int(ids[k]), int(others[k]), bool(edges[k] >= 0)) for k in order]


def parts(groups: CoreGroups, group: int, runs: Ints, *, before: bool) -> pd.DataFrame:
    """The same as a table."""
    found = find_parts(groups, group, runs, before=before)
    ids = np.array([part.group for part in found], np.int64)
    columns = {
        "size": [len(part.runs) for part in found],
        "members": np.fromiter((groups.structure.names_of(part.runs) for part in found), object, len(found)),
        "group": pd.arrays.IntegerArray(ids, ids < 0),
        "others": [part.others for part in found],
        "present": [part.present for part in found],
    }
    return pd.DataFrame(columns)


def edges_beside(structure: CoreStructure, group: int, before: bool) -> Ints:
    """The edge of each entity between the group's start or end and the nearest instant outside it."""
    times = structure.reeb.time
    start, end = structure.table.interval(group)
    instant = start if before else end
    beside = np.searchsorted(times, start) - 1 if before else np.searchsorted(times, end, "right")
    if not 0 <= beside < len(times):
        return np.full(len(structure.tracks), -1)
    halfway = (instant + times[beside]) / 2
    return structure.edges_at(np.array([halfway]))[0]


def _groups_of_parts(groups: CoreGroups, group: int, runs: Ints, part: Ints, before: bool) -> Ints:
    """For each part the id of the group with exactly its members, or -1 if that does not pass.

    Each part is a maximal group that outlasts the whole, and any other such group with one of its runs lies
    inside it. So one run and the size identify it.
    """
    table = groups.table
    start, end = table.interval(group)
    ids = groups.overlapping(end, start)  # those that exist throughout
    ids = ids[table.start[ids] < start if before else table.end[ids] > end]
    ids = ids[np.isin(table.first[ids], runs)]
    owner = part[np.searchsorted(runs, table.first[ids])]
    sizes = np.bincount(part)
    whole = table.size[ids] == sizes[owner]
    found = np.full(len(sizes), -1, np.int64)
    found[owner[whole]] = ids[whole]
    return found
