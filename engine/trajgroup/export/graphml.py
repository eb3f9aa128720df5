"""GraphML, whose attributes can only be numbers and text."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from trajgroup.analysis.graph_frames import edge_frame, multigraph, vertex_frame
from trajgroup.core import CoreGroups
from trajgroup.export.values import as_plain, for_xml, join_members

if TYPE_CHECKING:
    import networkx as nx


def write_reeb(groups: CoreGroups, path: Path, about: dict[str, Any]) -> None:
    """The reduced Reeb graph."""
    vertices = as_plain(vertex_frame(groups.structure, groups.edge_ids))
    edges = as_plain(edge_frame(groups.structure, groups.edge_ids))
    edges = join_members(edges, lambda name: for_xml(str(name)))
    _write(multigraph(vertices, edges), path, about)


def write_network(network: nx.Graph, path: Path, about: dict[str, Any]) -> None:
    """Nodes are named by the entities' ids, or by their ``repr`` if two ids print alike."""
    import networkx as nx

    spell = str if len(set(map(str, network))) == len(network) else repr
    labels = {name: for_xml(spell(name)) for name in network}
    _write(nx.relabel_nodes(network, labels), path, about)


def _write(graph: nx.Graph, path: Path, about: dict[str, Any]) -> None:
    import networkx as nx

    graph.graph.update(about)
    nx.write_graphml_xml(graph, path, named_key_ids=True)
