"""Some edges of the Reeb graph and their vertices, in the user's ids and times."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.core import KINDS, CoreStructure

if TYPE_CHECKING:
    import networkx as nx


def vertices_of(structure: CoreStructure, edges: Ints) -> Ints:
    """The vertices at either end of some edges, in ascending order."""
    reeb = structure.reeb
    used = np.zeros(reeb.vertex_count, np.bool_)
    used[reeb.source[edges]] = True
    used[reeb.target[edges]] = True
    return np.flatnonzero(used)


def vertex_frame(structure: CoreStructure, edges: Ints) -> pd.DataFrame:
    vertices = vertices_of(structure, edges)
    columns = {
        "time": structure.tracks.clock.times(structure.reeb.time[vertices]),
        "kind": np.array(KINDS)[structure.reeb.kind[vertices]],
    }
    return pd.DataFrame(columns, index=pd.Index(vertices, name="vertex"))


def edge_frame(structure: CoreStructure, edges: Ints, *, members: bool = True) -> pd.DataFrame:
    reeb = structure.reeb
    clock = structure.tracks.clock
    columns = {
        "source": reeb.source[edges].astype(np.int64),
        "target": reeb.target[edges].astype(np.int64),
        "start": clock.times(reeb.edge_starts(edges)),
        "end": clock.times(reeb.edge_ends(edges)),
        "size": reeb.size[edges].astype(np.int64),
    }
    if members:
        columns["members"] = structure.name_sets(structure.edge_members(edges))
    return pd.DataFrame(columns, index=pd.Index(edges, name="edge"))


def components_at(structure: CoreStructure, edges: Ints, time: Any) -> list[tuple[Hashable, ...]]:
    """The members of those of the edges that exist at a user's time."""
    tracks = structure.tracks
    [edge_of] = structure.edges_at(np.array([tracks.clock.offset(time)]), structure.slack)
    components: dict[int, list[Hashable]] = {}
    for entity in np.flatnonzero(np.isin(edge_of, edges)):
        components.setdefault(edge_of[entity], []).append(tracks.names[entity])
    return [tuple(component) for component in components.values()]


def multigraph(vertices: pd.DataFrame, edges: pd.DataFrame) -> nx.MultiDiGraph:
    """The graph of a vertex frame and an edge frame. Their other columns become attributes."""
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_nodes_from(vertices.to_dict("index").items())
    for key, edge in edges.to_dict("index").items():
        graph.add_edge(edge.pop("source"), edge.pop("target"), key, **edge)
    return graph
