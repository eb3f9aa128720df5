"""The paper's questions about an instant. All intervals are closed."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from trajgroup.groups import Groups
    from trajgroup.structure import Structure


def alive_at(groups: Groups, time: Any) -> Ints:
    """The ids of the groups that exist at a time."""
    table = groups.structure.table
    return np.flatnonzero(groups.passes & _holds(groups.structure, table.start, table.end, time))


def largest_at(groups: Groups, time: Any) -> Ints:
    """At most one id. Two groups of one size are told apart by duration, and then by id."""
    table, ids = groups.structure.table, alive_at(groups, time)
    return _longest(groups.structure, _best(ids, table.size[ids]))[:1]


def longest_at(groups: Groups, time: Any) -> Ints:
    """At most one id. Two groups of one duration are told apart by size, and then by id."""
    ids = _longest(groups.structure, alive_at(groups, time))
    return _best(ids, groups.structure.table.size[ids])[:1]


def first_after(groups: Groups, moments: Floats, time: Any) -> Ints:
    """At most one id: the group whose entry in `moments` is next after a time. Of several, the largest."""
    structure = groups.structure
    ids = np.flatnonzero(groups.passes & (moments > structure.tracks.clock.offset(time) + structure.slack))
    ids = _best(ids, -moments[ids])
    return _best(ids, structure.table.size[ids])[:1]


def entities_at(groups: Groups, time: Any, *, grouped: bool) -> list[Hashable]:
    """The user's ids of the entities present at a time that are in a group, or of those that are not."""
    structure, spells = groups.structure, groups.spells
    tracks, runs = structure.tracks, structure.tracks.runs
    present, inside = np.zeros((2, len(tracks)), np.bool_)
    present[runs.entity[_holds(structure, runs.start, runs.end, time)]] = True
    inside[runs.entity[spells.run[_holds(structure, spells.start, spells.end, time)]]] = True
    return tracks.names[inside if grouped else present & ~inside].tolist()


def _holds(structure: Structure, start: Floats, end: Floats, time: Any) -> Bools:
    offset = structure.tracks.clock.offset(time)
    return (start <= offset + structure.slack) & (end >= offset - structure.slack)


def _longest(structure: Structure, ids: Ints) -> Ints:
    return _best(ids, structure.table.end[ids] - structure.table.start[ids], structure.slack)


def _best(ids: Ints, score: Any, slack: float = 0.0) -> Ints:
    return ids[score >= score.max() - slack] if len(ids) else ids
