"""A grouping structure, and the groups in it that pass m and δ."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.kernels.groups.centres import find_centres
from trajgroup.kernels.groups.members import Members, edge_members, group_members
from trajgroup.kernels.groups.pairs import Pairs, find_pairs
from trajgroup.kernels.groups.reduction import count_travellers
from trajgroup.kernels.groups.spells import Spells, find_spells
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.links.search import Links
from trajgroup.kernels.links.widening import Intervals, widen
from trajgroup.kernels.reeb.graph import Reeb, edges_at
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number


class Settings(NamedTuple):
    """The four parameters, with α and δ as differences of offsets."""

    eps: float
    alpha: float
    m: int
    delta: float


@dataclass(frozen=True, eq=False, repr=False)
class CoreStructure:
    """The Reeb graph and all maximal groups for one ε and α. It never changes, so threads can share it."""

    tracks: Trajectories
    eps: float
    alpha: float
    slack: float  # how far apart two times may be and still count as equal
    reeb: Reeb
    table: GroupTable

    @property
    def run_count(self) -> int:
        return len(self.tracks.runs.start)

    def passes(self, m: int, delta: float) -> Bools:
        """For each group, whether it has at least m members and lasts at least δ."""
        return (self.table.size >= m) & (self.table.durations() >= delta - self.slack)

    def filter(self, m: int, delta: float) -> CoreGroups:
        """The groups that pass m and δ."""
        return CoreGroups(self, m, delta)

    def group_members(self, ids: Ints) -> Members:
        """The runs in each of some groups. One call replays the graph once, so ask for many at a time."""
        return group_members(self.reeb, self.table, ids, self.run_count)

    def edge_members(self, edges: Ints) -> Members:
        """The runs on each of some edges, likewise in one replay."""
        return edge_members(self.reeb, edges, self.run_count)

    def edges_at(self, times: Floats, slack: float = 0.0) -> Ints:
        """The edge of each entity at ascending `times`, or -1 where it is absent: ``(times, entities)``.

        An instant is seen after its merges and before its splits, and so is a time within `slack` of it.
        """
        return edges_at(self.reeb, self.tracks.runs.entity, times, slack)

    def centres(self, members: Members, sets: Ints, times: Floats) -> Floats:
        """The mean position of the set numbered ``sets[k]`` at ``times[k]``, when all of it is present."""
        return find_centres(self.tracks.runs, members, sets, times)

    def robust_links(self, links: Links) -> Intervals:
        """The intervals in which two runs count as linked at this α, given the links for this ε."""
        return widen(self.tracks.runs, links, self.alpha, self.slack)

    def entities_of(self, runs: Ints) -> Ints:
        """The entity numbers of some runs, in ascending order."""
        return self.tracks.runs.entity[np.sort(runs)]

    def names_of(self, runs: Ints) -> tuple[Hashable, ...]:
        """The user's ids for some runs, in the order of ``tracks.ids``."""
        return tuple(self.tracks.names[self.entities_of(runs)])

    def name_sets(self, members: Members) -> np.ndarray:
        """A column that holds a tuple of the user's ids for each set."""
        count = len(members.first) - 1
        return np.fromiter((self.names_of(members.of(k)) for k in range(count)), object, count)

    def describe(self) -> str:
        """The parameters, for people."""
        eps = describe_distance(self.tracks, self.eps)
        link_distance = describe_distance(self.tracks, 2 * self.eps)
        alpha = self.tracks.clock.describe_length(self.alpha)
        return f"ε = {eps} (link distance {link_distance}), α = {alpha}"


class CoreGroups:
    """The groups of a structure that pass m and δ. What is derived from them is computed once, on demand.

    Attributes
    ----------
    passes
        For each of the structure's groups, whether it is one of these.
    ids
        Their ids in ascending order, which is the order of start.
    """

    def __init__(self, structure: CoreStructure, m: int, delta: float) -> None:
        self.structure = structure
        self.tracks = structure.tracks
        self.table = structure.table
        self.m = m
        self.delta = delta
        self.passes = structure.passes(m, delta)
        self.ids: Ints = np.flatnonzero(self.passes)
        self._pairs: Pairs | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, group: int) -> bool:
        return 0 <= group < len(self.passes) and bool(self.passes[group])

    @property
    def settings(self) -> Settings:
        return Settings(self.structure.eps, self.structure.alpha, self.m, self.delta)

    def overlapping(self, start: float, end: float) -> Ints:
        """The ids of those that exist at some time in a closed interval."""
        return np.flatnonzero(self.passes & (self.table.start <= end) & (self.table.end >= start))

    @cached_property
    def edge_ids(self) -> Ints:
        """The edges of the reduced Reeb graph: those along which at least one of these groups travels."""
        structure = self.structure
        travellers = count_travellers(
            structure.reeb, self.table, self.ids, self._by_target, structure.run_count
        )
        return np.flatnonzero(travellers)

    @cached_property
    def spells(self) -> Spells:
        """When each run is in at least one of these groups."""
        return find_spells(self.structure.reeb, self.table, self._by_target, self.structure.run_count)

    def pairs(self, report: Callback = silent) -> Pairs:
        """The pairs of entities that share one of these groups, and for how long."""
        if self._pairs is None:
            reeb = self.structure.reeb
            shortest = max(self.delta - self.structure.slack, 0.0)
            self._pairs = find_pairs(reeb, self.table, self._by_target, self.tracks.runs, shortest, report)
        return self._pairs

    def share_in_groups(self) -> float:
        """The share of all entities' tracked time that they spend in at least one of these groups."""
        runs = self.tracks.runs
        tracked = float((runs.end - runs.start).sum())
        grouped = float((self.spells.end - self.spells.start).sum())
        return min(grouped / tracked, 1.0) if tracked else 0.0

    def describe(self) -> str:
        """The parameters, for people."""
        delta = self.tracks.clock.describe_length(self.delta)
        return f"{self.structure.describe()}, m = {self.m}, δ = {delta}"

    @cached_property
    def _by_target(self) -> Ints:
        """The ids in the order in which a replay meets the groups."""
        order = self.table.by_target
        return order.compress(self.passes.take(order))


def describe_distance(tracks: Trajectories, distance: float) -> str:
    """A distance for people, with its unit if that is known."""
    return f"{describe_number(distance)} {tracks.space.unit}".strip()
