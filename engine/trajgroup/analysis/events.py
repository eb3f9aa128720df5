"""Merges and splits as an observer sees them.

The graph strings the changes of one instant on edges of zero length, and entities that appear or vanish
together pass through merges and splits there. An observer sees only the edges that last. So the vertices that
zero-length edges join are taken as one *knot*: a merge if several lasting edges enter it, and a split if
several leave.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Ints
from trajgroup.analysis.components import label_components
from trajgroup.kernels.centres import find_centres
from trajgroup.kernels.members import edge_members

if TYPE_CHECKING:
    from trajgroup.groups import Groups


class Events(NamedTuple):
    """In order of time. Where more than two edges meet, each is set against the largest."""

    vertex: Ints  # one of the knot's
    split: Bools
    larger: Ints  # edges
    smaller: Ints


def find_events(groups: Groups) -> Events:
    """The events in components that carry a group at that instant."""
    reeb = groups.structure.reeb
    lasts = reeb.time[reeb.source] < reeb.time[reeb.target]
    knot = label_components(len(reeb.time), reeb.source[~lasts], reeb.target[~lasts])
    carries = np.zeros(len(knot), np.bool_)
    carries[knot[reeb.source[groups.graph.edge_ids]]] = carries[knot[reeb.target[groups.graph.edge_ids]]] = (
        True
    )

    edge = np.tile(np.flatnonzero(lasts), 2)
    split = np.arange(len(edge)) >= len(edge) // 2
    vertex = np.where(split, reeb.source[edge], reeb.target[edge])
    order = np.lexsort((-reeb.size[edge], knot[vertex], split, reeb.time[vertex]))
    order = order[carries[knot[vertex[order]]]]
    edge, split, vertex = edge[order], split[order], vertex[order]
    leads = np.diff(2 * knot[vertex].astype(np.int64) + split, prepend=-1) != 0
    largest = edge[leads][np.cumsum(leads) - 1]
    return Events(vertex[~leads], split[~leads], largest[~leads], edge[~leads])


def events(groups: Groups, members: bool) -> pd.DataFrame:
    structure, tracks, reeb = groups.structure, groups.structure.tracks, groups.structure.reeb
    found, runs = find_events(groups), len(tracks.runs.start)
    times, smaller = reeb.time[found.vertex], edge_members(reeb, found.smaller, runs)
    columns = {
        "time": tracks.clock.times(times),
        "kind": np.where(found.split, "split", "merge"),
        **tracks.space.to_user(find_centres(tracks.runs, smaller, np.arange(len(times)), times)),
        "larger_size": reeb.size[found.larger].astype(np.int64),
        "smaller_size": reeb.size[found.smaller].astype(np.int64),
        "grouped_sides": np.isin([found.larger, found.smaller], groups.graph.edge_ids).sum(axis=0),
    }
    if members:
        columns["larger"] = structure.name_sets(edge_members(reeb, found.larger, runs))
        columns["smaller"] = structure.name_sets(smaller)
    return pd.DataFrame(columns)
