"""GraphML, whose attributes can only be numbers and text."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from trajgroup.analysis.graph_frames import multigraph, vertex_frame
from trajgroup.core import CoreGroups
from trajgroup.export.values import as_plain, for_xml

if TYPE_CHECKING:
    import networkx as nx


def write_reeb(groups: CoreGroups, edges: pd.DataFrame, path: Path, about: dict[str, Any]) -> None:
    """The reduced Reeb graph, given the table of its edges."""
    vertices = as_plain(vertex_frame(groups.structure, groups.edge_ids))
    _write(multigraph(vertices, as_plain(edges).set_index("edge")), path, about)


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
