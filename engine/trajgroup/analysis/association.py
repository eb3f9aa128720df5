"""Who shares groups with whom."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.arrays import Floats
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.pieces import assemble, coded_entities
from trajgroup.core import CoreGroups, both_present, group_frame
from trajgroup.tracks.trajectories import id_index

if TYPE_CHECKING:
    import networkx as nx

_BYTES_PER_MEMBERSHIP = 100  # Its six columns exist twice while the pieces are joined.


def companions(groups: CoreGroups, report: Callback = silent) -> pd.Series:
    pairs = groups.pairs(report)
    counts = np.bincount(np.concatenate((pairs.a, pairs.b)), minlength=len(groups.tracks))
    return pd.Series(counts, id_index(groups.tracks.ids), name="companions")


def association(groups: CoreGroups, report: Callback = silent) -> pd.DataFrame:
    tracks = groups.tracks
    pairs = groups.pairs(report)
    names = id_index(tracks.ids)
    tracked = both_present(tracks.runs, pairs.a, pairs.b)
    together = np.minimum(pairs.time, tracked)  # Rounding must not lift a share above 1.
    columns = {
        "a": names[pairs.a],
        "b": names[pairs.b],
        "together": tracks.clock.durations(together),
        "tracked": tracks.clock.durations(tracked),
        "share": np.divide(together, tracked, out=np.full(len(tracked), np.nan), where=tracked > 0),
    }
    return pd.DataFrame(columns, copy=False)


def association_graph(groups: CoreGroups, report: Callback = silent) -> nx.Graph:
    import networkx as nx

    tracks = groups.tracks
    frame = association(groups, report)
    unit = pd.Timedelta(seconds=1) if tracks.clock.dated else 1
    columns = (frame["together"] / unit, frame["tracked"] / unit, frame["share"], frame["share"].fillna(0.0))
    facts = (
        {"together": together, "tracked": tracked, "share": share, "weight": weight}
        for together, tracked, share, weight in zip(*(column.tolist() for column in columns), strict=True)
    )
    pairs = groups.pairs()
    graph = nx.Graph()
    graph.add_nodes_from((name, {}) for name in tracks.ids)
    graph.add_edges_from(zip(tracks.names[pairs.a], tracks.names[pairs.b], facts, strict=True))
    return graph


def overall_association(groups: CoreGroups, report: Callback = silent) -> float:
    """Of the time that two entities are both present, over all pairs, the share in a common group."""
    tracked = time_in_pairs(groups.tracks.runs.start, groups.tracks.runs.end)
    return min(float(groups.pairs(report).time.sum()) / tracked, 1.0) if tracked else 0.0


def time_in_pairs(start: Floats, end: Floats) -> float:
    """The time that two of some intervals overlap, summed over all pairs."""
    times = np.concatenate((start, end))
    order = np.argsort(times)
    arrives = order < len(start)
    present = np.cumsum(np.where(arrives, 1, -1))[:-1]
    pairs_present = present * (present - 1) / 2
    return float((np.diff(times[order]) * pairs_present).sum())


def memberships(groups: CoreGroups) -> pd.DataFrame:
    rows = int(groups.table.size[groups.ids].sum(dtype=np.int64))
    memory.require(
        rows * _BYTES_PER_MEMBERSHIP,
        f"{rows:,} memberships would not fit in memory. Raise m or delta, or export them to a file.",
    )
    return assemble(groups.tracks, membership_pieces(groups))


def membership_pieces(groups: CoreGroups) -> Iterator[pd.DataFrame]:
    structure = groups.structure
    for batch, members in structure.group_batches(groups.ids):
        frame = group_frame(structure, groups.ids[batch], members=False).rename(columns={"id": "group"})
        frame = frame.take(np.repeat(np.arange(len(frame)), np.diff(members.first))).reset_index(drop=True)
        frame.insert(1, "member", coded_entities(structure.entity_sets(members).entities))
        yield frame
