"""The structure at some times, as arrays ``(times, entities)``. Their cost follows pixels, not events."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.core import CoreGroups, CoreStructure, GroupTable

_MOST_CELLS = 1_200_000
_FEWEST_COLUMNS = 8


class Sampling(NamedTuple):
    times: Floats
    edge: Ints  # the Reeb edge that the entity is on, or -1 if it is absent
    head: Ints  # the first entity on that edge, or the entity itself if it is absent


def affordable(columns: int, entities: int) -> int:
    """So many columns, or fewer if there are very many entities."""
    return max(min(columns, _MOST_CELLS // entities), _FEWEST_COLUMNS)


def sample(structure: CoreStructure, times: Floats, slack: float = 0.0) -> Sampling:
    """The components at ascending offsets."""
    times = np.ascontiguousarray(times, float)
    edge = structure.edges_at(times, slack)
    head = np.empty_like(edge)
    _find_heads(edge, np.empty(structure.reeb.edge_count, np.int32), head)
    return Sampling(times, edge, head)


def leading_groups(groups: CoreGroups, sampling: Sampling) -> Ints:
    """At each component's head, the id of its group with the greatest size × duration, or -1."""
    structure = groups.structure
    leader = np.full(sampling.head.shape, -1, np.int32)
    _find_leaders(
        structure.table, groups.ids, structure.tracks.runs.entity, sampling, structure.slack, leader
    )
    return leader


def in_a_group(groups: CoreGroups, times: Floats) -> Bools:
    """Whether each entity is in a group at each of some ascending offsets."""
    spells = groups.spells
    structure = groups.structure
    first = np.searchsorted(times, spells.start - structure.slack)
    times = np.ascontiguousarray(times, float)
    grouped = np.zeros((len(times), len(structure.tracks)), np.bool_)
    _fill(structure.tracks.runs.entity[spells.run], first, spells.end + structure.slack, times, grouped)
    return grouped


@kernel
def _find_heads(edge: Ints, first: Ints, head: Ints) -> None:
    for column in range(len(edge)):
        for e in range(edge.shape[1] - 1, -1, -1):
            if edge[column, e] >= 0:
                first[edge[column, e]] = e
        for e in range(edge.shape[1]):
            head[column, e] = first[edge[column, e]] if edge[column, e] >= 0 else e


@kernel
def _find_leaders(
    table: GroupTable, ids: Ints, entity: Ints, sampling: Sampling, slack: float, leader: Ints
) -> None:
    """The ids ascend, and so do the starts of their groups."""
    times = sampling.times
    first = 0
    for group in ids:
        while first < len(times) and times[first] < table.start[group] - slack:
            first += 1
        if first == len(times):
            return
        for column in range(first, len(times)):
            if times[column] > table.end[group] + slack:
                break
            weight = table.size[group] * (table.end[group] - table.start[group])
            cell = column, sampling.head[column, entity[table.first[group]]]
            rival = leader[cell]
            if rival < 0 or weight > table.size[rival] * (table.end[rival] - table.start[rival]):
                leader[cell] = group


@kernel
def _fill(entity: Ints, first: Ints, end: Floats, times: Floats, grouped: Bools) -> None:
    for k in range(len(entity)):
        column = first[k]
        while column < len(times) and times[column] <= end[k]:
            grouped[column, entity[k]] = True
            column += 1
