"""The Reeb graph, whole or reduced, in the user's ids and times."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.display import paragraph
from trajgroup.analysis.graph_frames import components_at, edge_frame, multigraph, vertex_frame, vertices_of
from trajgroup.core import KINDS, CoreStructure

if TYPE_CHECKING:
    import networkx as nx


class Graph:
    """Start, merge, split and end vertices, joined by edges that are each one component over an interval.

    ``structure.graph`` is the whole Reeb graph, and ``groups.graph`` the reduced one. The reduced graph keeps
    the numbers and kinds that its vertices and edges have in the whole.
    """

    def __init__(self, structure: CoreStructure, edge_ids: Ints, *, reduced: bool) -> None:
        self._structure = structure
        self._edge_ids = edge_ids
        self._reduced = reduced

    def vertices(self) -> pd.DataFrame:
        """The vertices as a table.

        Returns
        -------
        pandas.DataFrame
            Indexed by vertex, in order of time: ``time`` in the tracks' own time, and ``kind``, which is
            ``"start"``, ``"merge"``, ``"split"`` or ``"end"``.
        """
        return vertex_frame(self._structure, self._edge_ids)

    def edges(self, *, members: bool = True) -> pd.DataFrame:
        """The edges as a table. Those of zero length join events that coincide.

        Parameters
        ----------
        members : bool
            Whether to list the members. With very many large components that takes much time and memory.

        Returns
        -------
        pandas.DataFrame
            Indexed by edge: the vertices ``source`` and ``target``, their times ``start`` and ``end``,
            ``size``, and ``members`` as a tuple of ids.
        """
        return edge_frame(self._structure, self._edge_ids, members=members)

    def components_at(self, time: Any) -> list[tuple[Hashable, ...]]:
        """The components at a time. A reduced graph has only those that carry a group.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        list of tuple
            The ids of the members of each component.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").structure().graph.components_at(5)
        [('Ada', 'Ben'), ('Cy',)]
        """
        return components_at(self._structure, self._edge_ids, time)

    def to_networkx(self) -> nx.MultiDiGraph:
        """The graph for networkx, with the columns of :meth:`vertices` and :meth:`edges` as attributes.

        Returns
        -------
        networkx.MultiDiGraph
            Two edges can join a split to the next merge, so it is a multigraph. Its keys are edge numbers.
        """
        return multigraph(self.vertices(), self.edges())

    def __repr__(self) -> str:
        vertices = vertices_of(self._structure, self._edge_ids)
        counts = np.bincount(self._structure.reeb.kind[vertices], minlength=len(KINDS))
        kinds = ", ".join(f"{count:,} {kind}" for count, kind in zip(counts, KINDS, strict=True))
        name = "Reduced Reeb graph" if self._reduced else "Reeb graph"
        return f"<{name}: {len(self._edge_ids):,} edges; {kinds} vertices>"

    def _repr_html_(self) -> str:
        return paragraph(self)
