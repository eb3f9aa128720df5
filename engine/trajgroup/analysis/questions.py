"""The paper's questions about an instant. All intervals are closed."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.core import CoreGroups, CoreStructure


def alive_at(groups: CoreGroups, time: Any) -> Ints:
    """The ids of the groups that exist at a time."""
    offset = groups.tracks.clock.offset(time)
    slack = groups.structure.slack
    return groups.overlapping(offset - slack, offset + slack)


def largest_at(groups: CoreGroups, time: Any) -> Ints:
    """At most one id. Two groups of one size are told apart by duration, and then by id."""
    table = groups.table
    ids = alive_at(groups, time)
    return _longest(groups.structure, _best(ids, table.size[ids]))[:1]


def longest_at(groups: CoreGroups, time: Any) -> Ints:
    """At most one id. Two groups of one duration are told apart by size, and then by id."""
    ids = _longest(groups.structure, alive_at(groups, time))
    return _best(ids, groups.table.size[ids])[:1]


def first_starting_after(groups: CoreGroups, time: Any) -> Ints:
    return _first_after(groups, groups.table.start, time)


def first_ending_after(groups: CoreGroups, time: Any) -> Ints:
    return _first_after(groups, groups.table.end, time)


def _first_after(groups: CoreGroups, moments: Floats, time: Any) -> Ints:
    """At most one id: the group whose entry in `moments` is next after a time. Of several, the largest."""
    structure = groups.structure
    ids = np.flatnonzero(groups.passes & (moments > structure.tracks.clock.offset(time) + structure.slack))
    ids = _best(ids, -moments[ids])
    return _best(ids, structure.table.size[ids])[:1]


def entities_at(groups: CoreGroups, time: Any, *, grouped: bool) -> list[Hashable]:
    """The user's ids of the entities present at a time that are in a group, or of those that are not."""
    structure = groups.structure
    spells = groups.spells
    tracks = structure.tracks
    runs = structure.tracks.runs
    present, inside = np.zeros((2, len(tracks)), np.bool_)
    present[runs.entity[_holds(structure, runs.start, runs.end, time)]] = True
    inside[runs.entity[spells.run[_holds(structure, spells.start, spells.end, time)]]] = True
    return tracks.names[inside if grouped else present & ~inside].tolist()


def _holds(structure: CoreStructure, start: Floats, end: Floats, time: Any) -> Bools:
    """Which closed intervals hold a user's time."""
    offset = structure.tracks.clock.offset(time)
    return (start <= offset + structure.slack) & (end >= offset - structure.slack)


def _longest(structure: CoreStructure, ids: Ints) -> Ints:
    return _best(ids, structure.table.durations(ids), structure.slack)


def _best(ids: Ints, score: Any, slack: float = 0.0) -> Ints:
    """The ids whose score is within `slack` of the highest."""
    return ids[score >= score.max() - slack] if len(ids) else ids
