"""The maximal groups that pass m and δ."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterator
from concurrent.futures import Executor
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Ints
from trajgroup._util.display import paragraph
from trajgroup._util.progress import Callback, Progress, reporting, silent
from trajgroup.analysis import association, chance, events, questions, totals
from trajgroup.export.writer import export
from trajgroup.graph import Graph
from trajgroup.group import Group, Roster
from trajgroup.kernels.pairs import Pairs, find_pairs
from trajgroup.kernels.reduction import count_travellers
from trajgroup.kernels.spells import Spells, find_spells
from trajgroup.report import counted

if TYPE_CHECKING:
    import networkx as nx

    from trajgroup.structure import Structure

_ROWS_SHOWN = 10


class Groups:
    """A sequence of :class:`Group` in order of start. Get one from :meth:`Structure.groups`."""

    def __init__(self, structure: Structure, m: int, delta: float, passes: Bools) -> None:
        self.structure = structure
        self.m = m
        self.delta = structure.tracks.clock.duration(delta)
        # Internal: δ in offsets, which of the structure's groups these are, and their ids.
        self.delta_length = delta
        self.passes = passes
        self.ids: Ints = np.flatnonzero(passes)
        self._roster = Roster(structure, self.ids)
        self._pairs: Pairs | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Group]:
        return (Group(self, position) for position in range(len(self)))

    @overload
    def __getitem__(self, position: int) -> Group: ...
    @overload
    def __getitem__(self, position: slice) -> list[Group]: ...
    def __getitem__(self, position: int | slice) -> Group | list[Group]:
        chosen = range(len(self))[position]
        return [Group(self, k) for k in chosen] if isinstance(chosen, range) else Group(self, chosen)

    def by_id(self, id: int) -> Group:
        """The group with this id. Raises ``KeyError`` if it does not pass m and δ."""
        known = isinstance(id, numbers.Real) and 0 <= id < len(self.passes) and id % 1 == 0
        if not (known and self.passes[int(id)]):
            raise KeyError(f"No group has id {id!r} at {self.describe()}.")
        return self.pick(np.array([int(id)]))[0]

    @cached_property
    def graph(self) -> Graph:
        """The reduced Reeb graph: the edges along which at least one of these groups travels."""
        structure = self.structure
        runs = len(structure.tracks.runs.start)
        travellers = count_travellers(structure.reeb, structure.table, self.ids, self.by_target, runs)
        return Graph(structure, np.flatnonzero(travellers))

    def to_frame(self, *, members: bool = True) -> pd.DataFrame:
        """``id, start, end, duration, size`` and, unless declined, ``members``."""
        return self.frame_of(self.ids, members=members)

    def at(self, time: Any) -> list[Group]:
        """The groups that exist at a time, including those that start or end at it."""
        return self.pick(questions.alive_at(self, time))

    def largest_at(self, time: Any) -> Group | None:
        """The group with the most members at a time. Of several, the one that lasts longest."""
        return self._pick_one(questions.largest_at(self, time))

    def longest_at(self, time: Any) -> Group | None:
        """The group with the longest duration among those at a time. Of several, the largest."""
        return self._pick_one(questions.longest_at(self, time))

    def grouped_at(self, time: Any) -> list[Hashable]:
        """The ids of the entities that are in a group at a time."""
        return questions.entities_at(self, time, grouped=True)

    def ungrouped_at(self, time: Any) -> list[Hashable]:
        """The ids of the entities that are present at a time, and in no group."""
        return questions.entities_at(self, time, grouped=False)

    def first_starting_after(self, time: Any) -> Group | None:
        """The next group to start, strictly after a time. Of several, the largest."""
        return self._pick_one(questions.first_after(self, self.structure.table.start, time))

    def first_ending_after(self, time: Any) -> Group | None:
        """The next group to end, strictly after a time. Of several, the largest."""
        return self._pick_one(questions.first_after(self, self.structure.table.end, time))

    def time_in_groups(self) -> pd.Series:
        """For each id, how long it is in at least one group. Groups that overlap count once."""
        return totals.time_in_groups(self)

    def share_in_groups(self) -> float:
        """The share of all entities' tracked time that they spend in a group, from 0 to 1."""
        return totals.share_in_groups(self)

    def companions(self, *, progress: Progress = None) -> pd.Series:
        """For each id, the number of others with which it has shared a group."""
        with reporting(progress) as report:
            return association.companions(self.structure.tracks, self.pairs(report))

    def association(self, *, progress: Progress = None) -> pd.DataFrame:
        """A row for each pair ``a, b`` that has shared a group.

        ``together`` is their time in a common group, ``tracked`` the time that both were present, and
        ``share`` the first over the second.
        """
        with reporting(progress) as report:
            return association.association(self.structure.tracks, self.pairs(report))

    def association_graph(self, *, progress: Progress = None) -> nx.Graph:
        """All entities, joined as in :meth:`association`. ``weight`` is the share; durations are numbers."""
        with reporting(progress) as report:
            return association.association_graph(self.structure.tracks, self.pairs(report))

    def memberships(self) -> pd.DataFrame:
        """A row for each member of each group: ``group, member, start, end, duration, size``."""
        return association.memberships(self)

    def events(self, *, members: bool = True) -> pd.DataFrame:
        """The merges and splits of the reduced graph. Appearing and vanishing are neither.

        The columns are ``time``, ``kind``, the mean position of the smaller side, ``larger_size``,
        ``smaller_size``, ``grouped_sides`` (how many of the two carry a group) and, unless declined, the ids
        in ``larger`` and ``smaller``. Where more than two sides meet, each has a row with the largest.
        """
        return events.events(self, members)

    def against_chance(
        self, repeats: int = 99, seed: int = 0, *, executor: Executor | None = None, progress: Progress = None
    ) -> chance.Chance:
        """Test whether entities share groups more than they would if each moved by itself.

        Each track is shifted in time around its own period of tracking, by whole days if it is dated and
        spans at least three. The result has ``observed``, ``null``, ``p_value`` and ``sentence``.

        Parameters
        ----------
        repeats
            How many sets of shifted tracks to analyse. The least possible p-value is ``1 / (repeats + 1)``.
        seed
            The same seed gives the same result, on any executor.
        executor
            Any ``concurrent.futures`` executor. By default the work is done in this thread.
        """
        with reporting(progress) as report:
            return chance.against_chance(self, repeats, seed, executor, report)

    def export(self, path: str | PathLike[str], what: str = "groups") -> None:
        """Write a file in the format of its suffix. A write that fails leaves an existing file as it was.

        Parameters
        ----------
        path
            ``.csv``, ``.parquet`` or ``.xlsx`` for any table; ``.geojson`` for paths and events on the
            Earth; ``.graphml`` for the graph and the association.
        what
            ``"groups"``, ``"memberships"``, ``"events"``, ``"association"``, ``"paths"`` or ``"graph"``.
        """
        export(self, path, what)

    # The rest is internal.

    def frame_of(self, ids: Ints, *, members: bool = True) -> pd.DataFrame:
        table, clock = self.structure.table, self.structure.tracks.clock
        start, end = clock.times(table.start[ids]), clock.times(table.end[ids])
        size = table.size[ids].astype(np.int64)
        columns = {"id": ids, "start": start, "end": end, "duration": end - start, "size": size}
        if members:
            columns["members"] = self.structure.name_sets(self.structure.member_runs(ids))
        return pd.DataFrame(columns)

    @cached_property
    def by_target(self) -> Ints:
        """The ids in the order in which a replay meets the groups."""
        order = self.structure.table.by_target
        return order.compress(self.passes.take(order))

    @cached_property
    def spells(self) -> Spells:
        """When each run is in at least one of these groups."""
        structure = self.structure
        return find_spells(structure.reeb, structure.table, self.by_target, len(structure.tracks.runs.start))

    def pairs(self, report: Callback = silent) -> Pairs:
        """The entities that share one of these groups. Computed once."""
        if self._pairs is None:
            structure = self.structure
            delta, runs = max(self.delta_length - structure.slack, 0.0), structure.tracks.runs
            self._pairs = find_pairs(structure.reeb, structure.table, self.by_target, runs, delta, report)
        return self._pairs

    def runs_of(self, position: int) -> Ints:
        """The runs in one group."""
        return self._roster.runs_of(position)

    def pick(self, ids: Ints) -> list[Group]:
        """Some groups, whose members are listed without those of the others."""
        roster = Roster(self.structure, ids)
        return [Group(self, position, roster) for position in range(len(ids))]

    def _pick_one(self, ids: Ints) -> Group | None:
        return self.pick(ids)[0] if len(ids) else None

    def describe(self) -> str:
        delta = self.structure.tracks.clock.describe_length(self.delta_length)
        return f"{self.structure.describe()}, m = {self.m}, δ = {delta}"

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'group')} at {self.describe()}>"

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", 80):
            table = self.frame_of(self.ids[:_ROWS_SHOWN]).to_html(index=False, max_rows=None)
        more = f"<p>… and {len(self) - _ROWS_SHOWN:,} more</p>" * (len(self) > _ROWS_SHOWN)
        return f"{paragraph(self)}{table}{more}"
