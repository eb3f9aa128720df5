"""Merges and splits as an observer sees them.

The graph strings the changes of one instant on edges of zero length, and entities that appear or vanish
together pass through merges and splits there. An observer sees only the edges that last. So the vertices that
zero-length edges join are taken as one *knot*: a merge if several lasting edges enter it, and a split if
several leave.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Ints, label_components
from trajgroup.core import CoreGroups


class Events(NamedTuple):
    """In order of time. Where more than two edges meet, each is set against the largest."""

    vertex: Ints  # one of the knot's
    is_split: Bools
    larger: Ints  # edges
    smaller: Ints


def find_events(groups: CoreGroups) -> Events:
    """The events in components that carry a group at that instant."""
    reeb = groups.structure.reeb
    lasts = reeb.edge_starts() < reeb.edge_ends()
    knot = label_components(reeb.vertex_count, reeb.source[~lasts], reeb.target[~lasts])
    carries_group = np.zeros(len(knot), np.bool_)
    carries_group[knot[reeb.source[groups.edge_ids]]] = True
    carries_group[knot[reeb.target[groups.edge_ids]]] = True

    # Each lasting edge is listed twice: as a side of a merge at its target, and of a split at its source.
    edge = np.tile(np.flatnonzero(lasts), 2)
    is_split = np.arange(len(edge)) >= len(edge) // 2
    vertex = np.where(is_split, reeb.source[edge], reeb.target[edge])
    order = np.lexsort((-reeb.size[edge], knot[vertex], is_split, reeb.time[vertex]))
    order = order[carries_group[knot[vertex[order]]]]
    edge = edge[order]
    is_split = is_split[order]
    vertex = vertex[order]

    # The sides of one merge or split are now neighbours, with the largest first.
    meeting = 2 * knot[vertex].astype(np.int64) + is_split
    is_largest = np.diff(meeting, prepend=-1) != 0
    largest = edge[is_largest][np.cumsum(is_largest) - 1]
    others = ~is_largest
    return Events(vertex[others], is_split[others], largest[others], edge[others])


def event_frame(groups: CoreGroups, *, members: bool = True) -> pd.DataFrame:
    structure = groups.structure
    reeb = structure.reeb
    found = find_events(groups)
    times = reeb.time[found.vertex]
    smaller = structure.edge_members(found.smaller)
    centres = structure.centres(smaller, np.arange(len(times)), times)
    columns = {
        "time": groups.tracks.clock.times(times),
        "kind": np.where(found.is_split, "split", "merge"),
        **groups.tracks.space.to_user(centres),
        "larger_size": reeb.size[found.larger].astype(np.int64),
        "smaller_size": reeb.size[found.smaller].astype(np.int64),
        "grouped_sides": np.isin([found.larger, found.smaller], groups.edge_ids).sum(axis=0),
    }
    if members:
        columns["larger"] = structure.name_sets(structure.edge_members(found.larger))
        columns["smaller"] = structure.name_sets(smaller)
    return pd.DataFrame(columns)
