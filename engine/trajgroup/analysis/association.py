"""Who shares groups with whom."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from trajgroup.export.values import as_numbers
from trajgroup.kernels.pairs import Pairs
from trajgroup.kernels.presence import both_present
from trajgroup.tracks.trajectories import Trajectories, id_index

if TYPE_CHECKING:
    import networkx as nx

    from trajgroup.groups import Groups


def companions(tracks: Trajectories, pairs: Pairs) -> pd.Series:
    counts = np.bincount(np.concatenate((pairs.a, pairs.b)), minlength=len(tracks))
    return pd.Series(counts, id_index(tracks.ids), name="companions")


def association(tracks: Trajectories, pairs: Pairs) -> pd.DataFrame:
    names, tracked = id_index(tracks.ids), both_present(tracks.runs, pairs.a, pairs.b)
    together = np.minimum(pairs.time, tracked)
    columns = {
        "a": names[pairs.a],
        "b": names[pairs.b],
        "together": tracks.clock.durations(together),
        "tracked": tracks.clock.durations(tracked),
        "share": np.divide(together, tracked, out=np.full(len(tracked), np.nan), where=tracked > 0),
    }
    return pd.DataFrame(columns)


def association_graph(tracks: Trajectories, pairs: Pairs) -> nx.Graph:
    import networkx as nx

    frame = as_numbers(association(tracks, pairs))
    columns = (frame[name].tolist() for name in ("together", "tracked", "share"))
    facts = (
        {"together": together, "tracked": tracked, "share": share, "weight": share if share > 0 else 0.0}
        for together, tracked, share in zip(*columns, strict=True)
    )
    graph = nx.Graph()
    graph.add_nodes_from((name, {}) for name in tracks.ids)
    graph.add_edges_from(zip(tracks.names[pairs.a], tracks.names[pairs.b], facts, strict=True))
    return graph


def memberships(groups: Groups) -> pd.DataFrame:
    structure, tracks = groups.structure, groups.structure.tracks
    members = structure.member_runs(groups.ids)
    position = np.repeat(np.arange(len(groups)), np.diff(members.first))
    entity = np.sort(position * len(tracks) + tracks.runs.entity[members.runs]) % len(tracks)
    frame = groups.to_frame(members=False).rename(columns={"id": "group"}).take(position)
    frame.insert(1, "member", id_index(tracks.ids)[entity])
    return frame.reset_index(drop=True)
