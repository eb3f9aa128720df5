"""The encounter process of Buchin et al.: how the Reeb graph changes while α grows.

Every split moves α/2 later and every merge α/2 earlier. Two splits, or two merges, keep their distance, so
the graph changes only when an edge from a split to a merge shrinks to nothing. That happens at an α equal to
the time between the two, and halfway between them.

The ends of the time span need no rule. A merge that drifts out before the first fix has no split before it
to meet, and a split that drifts out after the last fix has no merge after it.

Structures are not built this way. Widening the links gives the same components.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup.core import MERGE, SPLIT, CoreStructure
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories

_BYTES_PER_MEMBER = 100  # In a frozenset.


@dataclass(eq=False)
class Edge:
    source: int
    target: int
    members: frozenset[int]


class Encounter(NamedTuple):
    growth: float  # of α, since the process began
    kind: str
    offset: float
    members: frozenset[int]  # on the edge that vanishes
    left: frozenset[int]  # on the split's other branch
    joined: frozenset[int]  # on the merge's other branch


class EncounterProcess:
    """A Reeb graph that can be rewired, and the queue of its edges from a split to a merge."""

    def __init__(self, structure: CoreStructure) -> None:
        reeb = structure.reeb
        self.time = reeb.time.tolist()  # of each vertex, before it drifts
        self.kind = reeb.kind.tolist()
        self.incoming: dict[int, list[Edge]] = defaultdict(list)
        self.outgoing: dict[int, list[Edge]] = defaultdict(list)
        self._queue: list[tuple[float, int, int, int]] = []
        members = structure.edge_members(np.arange(reeb.edge_count))
        for k, (source, target) in enumerate(zip(reeb.source.tolist(), reeb.target.tolist(), strict=True)):
            self._add(source, target, frozenset(members.of(k).tolist()))

    def grow(self, growth: float) -> Iterator[Encounter]:
        """Handle the encounters in order, until α has grown by this much."""
        while self._queue and self._queue[0][0] <= growth:
            length, _, split, merge = heapq.heappop(self._queue)
            between = [edge for edge in self.outgoing[split] if edge.target == merge]
            if not between:  # An earlier encounter has rewired the edge.
                continue
            edge = min(between, key=lambda edge: (len(edge.members), min(edge.members)))
            [left] = (other for other in self.outgoing[split] if other is not edge)
            [joined] = (other for other in self.incoming[merge] if other is not edge)
            if left is joined:
                kind = "collapse"
                self._collapse(edge, left)
            else:
                kind = "passing"
                self._pass(edge)
            halfway = self.time[split] + length / 2
            yield Encounter(length, kind, halfway, edge.members, left.members, joined.members)

    def _collapse(self, one: Edge, other: Edge) -> None:
        """Both branches of the split lead to the merge. The two vertices go, and four edges become one."""
        [before] = self.incoming[one.source]
        [after] = self.outgoing[one.target]
        self._remove(before, one, other, after)
        self._add(before.source, after.target, before.members)

    def _pass(self, edge: Edge) -> None:
        """The merge and the split change places, and between them all who take part are one component."""
        split = edge.source
        merge = edge.target
        [before] = self.incoming[split]
        [after] = self.outgoing[merge]
        self._remove(before, edge, after)
        self._add(before.source, merge, before.members)
        self._add(merge, split, before.members | after.members)
        self._add(split, after.target, after.members)

    def _add(self, source: int, target: int, members: frozenset[int]) -> None:
        edge = Edge(source, target, members)
        self.outgoing[source].append(edge)
        self.incoming[target].append(edge)
        if self.kind[source] == SPLIT and self.kind[target] == MERGE:
            # Ties go by the difference of the vertex numbers, as if each vertex were a little later than the
            # one before. That is a graph without ties, so no edge is handled before one that lies within it.
            length = self.time[target] - self.time[source]
            heapq.heappush(self._queue, (length, target - source, source, target))

    def _remove(self, *edges: Edge) -> None:
        for edge in edges:
            self.outgoing[edge.source].remove(edge)
            self.incoming[edge.target].remove(edge)


def encounters(structure: CoreStructure, up_to: Any) -> pd.DataFrame:
    """See :meth:`Structure.encounters`."""
    clock = structure.tracks.clock
    growth = clock.length(up_to, "up_to", infinite=True) - structure.alpha
    if growth < 0:
        alpha = clock.describe_length(structure.alpha)
        raise UserError(
            f"up_to={up_to!r} is below this structure's α of {alpha}. "
            "Give at least that, or start from the structure with alpha=0."
        )
    _require_presence(structure.tracks)
    memory.require(
        int(structure.reeb.size.sum(dtype=np.int64)) * _BYTES_PER_MEMBER,
        "The encounter process lists the members of every edge, and they would not fit in memory. "
        "Select fewer entities or a shorter time.",
    )
    return _to_frame(structure, list(EncounterProcess(structure).grow(growth + structure.slack)))


def _require_presence(tracks: Trajectories) -> None:
    runs = tracks.runs
    partial = np.unique(runs.entity[(runs.start > 0) | (runs.end < tracks.span)])
    if len(partial):
        raise UserError(
            f"Encounters need every entity to be present from {tracks.start} to {tracks.end}, and that fails "
            f"for {len(partial):,} of {len(tracks):,}, such as {tracks.names[partial[0]]!r}. "
            "Narrow the tracks with tracks.select(ids, start, end), or read them with a larger max_gap. "
            "Engine.structure(eps, alpha) works on any tracks."
        )


def _to_frame(structure: CoreStructure, found: list[Encounter]) -> pd.DataFrame:
    clock = structure.tracks.clock
    columns = {
        "alpha": clock.durations(structure.alpha + np.array([encounter.growth for encounter in found])),
        "kind": np.array([encounter.kind for encounter in found], str),
        "time": clock.times(np.array([encounter.offset for encounter in found])),
    }
    for who in ("members", "left", "joined"):
        names = (structure.names_of(np.array(list(getattr(encounter, who)))) for encounter in found)
        columns[who] = np.fromiter(names, object, len(found))
    return pd.DataFrame(columns)
