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
    edge = structure.edges_at(times, slack)
    head = np.empty_like(edge)
    _find_heads(edge, np.empty(structure.reeb.edge_count, np.int32), head)
    return Sampling(times, edge, head)


def leading_groups(groups: CoreGroups, sampling: Sampling) -> Ints:
    """At each component's head, the id of its group with the greatest size × duration, or -1."""
    structure = groups.structure
    times = sampling.times
    table = structure.table
    ids = groups.ids
    first = np.searchsorted(times, table.start[ids] - structure.slack)
    last = np.searchsorted(times, table.end[ids] + structure.slack, "right")
    leader = np.full(sampling.head.shape, -1, np.int32)
    _find_leaders(table, ids, first, last, structure.tracks.runs.entity, sampling.head, leader)
    return leader


def in_a_group(groups: CoreGroups, times: Floats) -> Bools:
    """Whether each entity is in a group at each of some ascending offsets."""
    spells = groups.spells
    structure = groups.structure
    first = np.searchsorted(times, spells.start - structure.slack)
    last = np.searchsorted(times, spells.end + structure.slack, "right")
    grouped = np.zeros((len(times), len(structure.tracks)), np.bool_)
    _fill(structure.tracks.runs.entity[spells.run], first, last, grouped)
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
    table: GroupTable, ids: Ints, first: Ints, last: Ints, entity: Ints, head: Ints, leader: Ints
) -> None:
    for k in range(len(ids)):
        group = ids[k]
        weight = table.size[group] * (table.end[group] - table.start[group])
        for column in range(first[k], last[k]):
            cell = column, head[column, entity[table.first[group]]]
            rival = leader[cell]
            if rival < 0 or weight > table.size[rival] * (table.end[rival] - table.start[rival]):
                leader[cell] = group


@kernel
def _fill(entity: Ints, first: Ints, last: Ints, grouped: Bools) -> None:
    for k in range(len(entity)):
        for column in range(first[k], last[k]):
            grouped[column, entity[k]] = True
