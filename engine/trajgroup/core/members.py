"""Members one group or one edge at a time, without a replay of the graph for each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core.results import CoreStructure
from trajgroup.kernels.groups.members import Members
from trajgroup.kernels.groups.trees import advance_trees, make_trees

_MEMBERS_PER_BATCH = 1 << 20


class _Batch(NamedTuple):
    positions: range
    members: Members


class MemberBatches:
    """The members of a list of groups, on demand. Neighbours in the list share a replay."""

    def __init__(self, structure: CoreStructure, ids: Ints) -> None:
        self.ids = ids
        self._structure = structure
        self._latest: _Batch | None = None

    def runs_at(self, position: int) -> Ints:
        """The runs in the group ``ids[position]``."""
        batch = self._latest
        if batch is None or position not in batch.positions:
            batch = self._list_batch(position)
            self._latest = batch
        return batch.members.of(position - batch.positions.start)

    def _list_batch(self, position: int) -> _Batch:
        number = self._batch_numbers[position]
        low, high = np.searchsorted(self._batch_numbers, [number, number + 1])
        return _Batch(range(low, high), self._structure.group_members(self.ids[low:high]))

    @cached_property
    def _batch_numbers(self) -> Ints:
        return np.cumsum(self._structure.table.size[self.ids], dtype=np.int64) // _MEMBERS_PER_BATCH


class RowReader:
    """Replays the vertices in order, and reads the edges that are open in between.

    An edge's *row* holds the leaves of its grouping tree from left to right.
    """

    def __init__(self, structure: CoreStructure) -> None:
        self._reeb = structure.reeb
        self._trees = make_trees(structure.reeb, structure.run_count)
        self._reached = 0

    def advance(self, vertex: int) -> None:
        """Go on to just before a vertex."""
        advance_trees(self._reeb, self._trees, self._reached, vertex)
        self._reached = vertex

    def row(self, edge: int) -> Iterator[tuple[int, float]]:
        """Each run on an open edge, and since when it has been with the next. The last has infinity."""
        run = self._trees.head[edge]
        for _ in range(self._reeb.size[edge] - 1):
            yield int(run), self._reeb.time[self._trees.since[run]]
            run = self._trees.after[run]
        yield int(run), math.inf
