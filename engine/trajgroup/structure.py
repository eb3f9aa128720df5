"""The grouping structure for one ε and α."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.display import paragraph
from trajgroup._util.parameters import check_count
from trajgroup.analysis.partition import partition
from trajgroup.analysis.sensitivity import group_counts
from trajgroup.graph import Graph
from trajgroup.groups import Groups
from trajgroup.kernels.grouping import GroupTable
from trajgroup.kernels.members import Members, group_members
from trajgroup.kernels.reeb import Reeb
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number


class Structure:
    """The Reeb graph and all its maximal groups. Get one from :meth:`Engine.structure`."""

    def __init__(
        self, tracks: Trajectories, eps: float, alpha: float, tie: float, reeb: Reeb, table: GroupTable
    ) -> None:
        self.tracks = tracks
        self.eps = eps
        self.alpha = tracks.clock.duration(alpha)
        # Internal, in offsets: α, and how far apart two times may be and still count as equal.
        self.alpha_length = alpha
        self.slack = max(tie, tracks.clock.slack(tracks.span))
        self.reeb = reeb
        self.table = table

    @property
    def graph(self) -> Graph:
        """The whole Reeb graph."""
        return Graph(self, None)

    def groups(self, m: int = 2, delta: Any = 0) -> Groups:
        """The maximal groups of at least `m` members that last at least `delta`. Only a filter."""
        m, delta = check_count(m, "m"), self.tracks.clock.length(delta, "delta")
        table = self.table
        return Groups(self, m, delta, (table.size >= m) & (table.end - table.start >= delta - self.slack))

    def encounters(self, up_to: Any) -> pd.DataFrame:
        """Each passing and collapse while α grows from this structure's own to `up_to`, as a DataFrame.

        At ``alpha``, a split and a later merge meet at ``time``. ``members`` are those who travelled from
        the one to the other, ``left`` those they split from and ``joined`` those they merged with. ``kind``
        is ``"collapse"`` if these are the same, and otherwise ``"passing"``.

        Every entity must be present throughout. This is the paper's process in plain Python, for study.
        """
        from trajgroup.teaching.encounters import encounters

        return encounters(self, up_to)

    def group_counts(self, m: Any = None, delta: Any = None) -> pd.DataFrame:
        """The number of groups for each `m` (rows) and `delta` (columns), both in ascending order.

        By default for every size, and for 21 durations from zero to the longest.
        """
        return group_counts(self, m, delta)

    def partition(self) -> list[Trajectories]:
        """The sets of entities that never meet, largest first. Analysed apart, they give the same groups."""
        return partition(self)

    def member_runs(self, ids: Ints) -> Members:
        """The runs in each of some groups. Internal."""
        return group_members(self.reeb, self.table, ids, len(self.tracks.runs.start))

    def name_runs(self, runs: Ints) -> tuple[Any, ...]:
        """The user's ids for some runs, in the order of ``tracks.ids``. Internal."""
        return tuple(self.tracks.names[self.tracks.runs.entity[np.sort(runs)]])

    def name_sets(self, members: Members) -> np.ndarray:
        """A tuple of the user's ids for each set. Internal."""
        count = len(members.first) - 1
        return np.fromiter((self.name_runs(members.of(k)) for k in range(count)), object, count)

    def describe(self) -> str:
        """The parameters, for people. Internal."""
        eps, reach = (f"{describe_number(k * self.eps)} {self.tracks.space.unit}".strip() for k in (1, 2))
        return (
            f"ε = {eps} (link distance {reach}), α = {self.tracks.clock.describe_length(self.alpha_length)}"
        )

    def __repr__(self) -> str:
        return (
            f"<Structure: {self.describe()}; {len(self.reeb.time):,} vertices, "
            f"{len(self.reeb.size):,} edges, {len(self.table.size):,} maximal groups of any size>"
        )

    def _repr_html_(self) -> str:
        return paragraph(self)
