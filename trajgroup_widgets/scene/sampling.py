"""The structure at some times, as arrays ``(times, entities)``. Their cost follows pixels, not events."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.core import CoreGroups, CoreStructure

_MOST_CELLS = 1_200_000
_FEWEST_COLUMNS = 8


class Sampling(NamedTuple):
    times: Floats
    edge: Ints  # the Reeb edge that the entity is on, or -1 if it is absent
    head: Ints  # the first entity on that edge, or the entity itself if it is absent


def affordable(columns: int, entities: int) -> int:
    """So many columns, or fewer if there are very many entities."""
    return max(min(columns, _MOST_CELLS // entities), _FEWEST_COLUMNS)


def heaviest(ids: Ints, weight: Floats, most: int) -> Ints:
    """No more than so many of some ids, in their order."""
    return ids if len(ids) <= most else ids[np.sort(np.argpartition(-weight, most)[:most])]


def sample(structure: CoreStructure, times: Floats, slack: float = 0.0) -> Sampling:
    """The components at ascending offsets."""
    times = np.ascontiguousarray(times, float)
    edge = structure.edges_at(times, slack)
    head = np.empty_like(edge)
    _find_heads(edge, np.empty(structure.reeb.edge_count, np.int32), head)
    return Sampling(times, edge, head)


def leading_groups(groups: CoreGroups, sampling: Sampling) -> Ints:
    """At each component's head, the id of its group with the greatest size × duration, or -1."""
    columns, entities = sampling.head.shape
    return _leaders(groups, sampling.times, sampling.head, entities, columns * entities).reshape(
        columns, entities
    )


def leading_groups_of(groups: CoreGroups, times: Floats, component: Ints, components: int) -> Ints:
    """The same for components that are numbered through all times. `component` is ``(times, entities)``."""
    return _leaders(groups, times, component, 0, components)


def _leaders(groups: CoreGroups, times: Floats, cell: Ints, stride: int, cells: int) -> Ints:
    slack = groups.structure.slack
    first = np.searchsorted(times + slack, groups.start)
    seen = np.flatnonzero(np.append(times - slack, np.inf)[first] <= groups.end)
    end = np.searchsorted(times - slack, groups.end[seen], "right")
    weight = groups.size[seen] * (groups.end[seen] - groups.start[seen])
    order = np.argsort(-weight, kind="stable")
    ids = groups.ids[seen[order]]
    member = groups.tracks.runs.entity[groups.table.first[ids]]
    leader = np.full(cells, -1, np.int32)
    _claim(ids, member, first[seen[order]], end[order], cell, stride, leader)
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
def _claim(ids: Ints, member: Ints, first: Ints, end: Ints, cell: Ints, stride: int, leader: Ints) -> None:
    """Each group in turn takes those cells of one of its members that are still free."""
    for k in range(len(ids)):
        for column in range(first[k], end[k]):
            own = cell[column, member[k]]
            if own >= 0 and leader[column * stride + own] < 0:
                leader[column * stride + own] = ids[k]


@kernel
def _fill(entity: Ints, first: Ints, end: Floats, times: Floats, grouped: Bools) -> None:
    for k in range(len(entity)):
        column = first[k]
        while column < len(times) and times[column] <= end[k]:
            grouped[column, entity[k]] = True
            column += 1
