"""GraphML, whose attributes can only be numbers and text."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from trajgroup.export.values import as_plain, for_xml, join_members

if TYPE_CHECKING:
    import networkx as nx

    from trajgroup.graph import Graph


def write_reeb(reeb: Graph, path: Path, about: dict[str, Any]) -> None:
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_nodes_from(as_plain(reeb.vertices()).to_dict("index").items())
    edges = join_members(as_plain(reeb.edges()), lambda name: for_xml(str(name)))
    for key, edge in edges.to_dict("index").items():
        graph.add_edge(edge.pop("source"), edge.pop("target"), key, **edge)
    _write(graph, path, about)


def write_network(network: nx.Graph, path: Path, about: dict[str, Any]) -> None:
    """Nodes are named by the entities' ids, or by their ``repr`` if two ids print alike."""
    import networkx as nx

    spell = str if len(set(map(str, network))) == len(network) else repr
    _write(nx.relabel_nodes(network, {name: for_xml(spell(name)) for name in network}), path, about)


def _write(graph: nx.Graph, path: Path, about: dict[str, Any]) -> None:
    import networkx as nx

    graph.graph.update(about)
    nx.write_graphml_xml(graph, path, named_key_ids=True)
