"""The Reeb graph, whole or reduced, in the user's ids and times."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.display import paragraph
from trajgroup.kernels.members import edge_members, edges_at
from trajgroup.kernels.reeb import KINDS

if TYPE_CHECKING:
    import networkx as nx

    from trajgroup.structure import Structure


class Graph:
    """Start, merge, split and end vertices, joined by edges that are each one component over an interval.

    A reduced graph keeps the numbers and kinds that its vertices and edges have in the whole graph.
    """

    def __init__(self, structure: Structure, edge_ids: Ints | None) -> None:
        self.structure = structure
        self.reduced = edge_ids is not None
        self.edge_ids = np.arange(len(structure.reeb.size)) if edge_ids is None else edge_ids

    def vertices(self) -> pd.DataFrame:
        """``time`` and ``kind``, indexed by vertex, in order of time."""
        reeb, ids = self.structure.reeb, self._vertex_ids()
        columns = {
            "time": self.structure.tracks.clock.times(reeb.time[ids]),
            "kind": np.array(KINDS)[reeb.kind[ids]],
        }
        return pd.DataFrame(columns, index=pd.Index(ids, name="vertex"))

    def edges(self, *, members: bool = True) -> pd.DataFrame:
        """``source, target, start, end, size`` and, unless declined, ``members``, indexed by edge."""
        structure, ids = self.structure, self.edge_ids
        reeb, clock = structure.reeb, structure.tracks.clock
        source, target = reeb.source[ids].astype(np.int64), reeb.target[ids].astype(np.int64)
        columns = {
            "source": source,
            "target": target,
            "start": clock.times(reeb.time[source]),
            "end": clock.times(reeb.time[target]),
            "size": reeb.size[ids].astype(np.int64),
        }
        if members:
            found = edge_members(reeb, ids, len(structure.tracks.runs.start))
            columns["members"] = structure.name_sets(found)
        return pd.DataFrame(columns, index=pd.Index(ids, name="edge"))

    def components_at(self, time: Any) -> list[tuple[Hashable, ...]]:
        """The members of each component at a time. In a reduced graph, of those that carry a group."""
        structure, tracks = self.structure, self.structure.tracks
        offset = np.array([tracks.clock.offset(time)])
        edge = edges_at(structure.reeb, tracks.runs.entity, offset, structure.slack)[0]
        components: dict[int, list[Hashable]] = {}
        for entity in np.flatnonzero(np.isin(edge, self.edge_ids)):
            components.setdefault(edge[entity], []).append(tracks.names[entity])
        return [tuple(component) for component in components.values()]

    def to_networkx(self) -> nx.MultiDiGraph:
        """A multigraph, since a split and the next merge can be joined twice. Keys are edge numbers."""
        import networkx as nx

        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.vertices().to_dict("index").items())
        for key, edge in self.edges().to_dict("index").items():
            graph.add_edge(edge.pop("source"), edge.pop("target"), key, **edge)
        return graph

    def _vertex_ids(self) -> Ints:
        reeb = self.structure.reeb
        used = np.zeros(len(reeb.time), np.bool_)
        used[reeb.source[self.edge_ids]] = used[reeb.target[self.edge_ids]] = True
        return np.flatnonzero(used)

    def __repr__(self) -> str:
        counts = np.bincount(self.structure.reeb.kind[self._vertex_ids()], minlength=len(KINDS))
        kinds = ", ".join(f"{count:,} {kind}" for count, kind in zip(counts, KINDS, strict=True))
        return f"<{'Reduced ' * self.reduced}Reeb graph: {len(self.edge_ids):,} edges; {kinds} vertices>"

    def _repr_html_(self) -> str:
        return paragraph(self)
