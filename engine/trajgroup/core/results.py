"""A grouping structure, and the groups in it that pass m and δ."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core.shortcuts import Shortlist
from trajgroup.kernels.groups.bouts import Bouts, find_bouts, require_room
from trajgroup.kernels.groups.centres import find_centres
from trajgroup.kernels.groups.members import EntitySets, MemberLister, Members
from trajgroup.kernels.groups.pairs import Pairs, find_pairs
from trajgroup.kernels.groups.reduction import count_travellers
from trajgroup.kernels.groups.spells import Spells, find_spells
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.windows import Windows, count_partings, find_windows, whole_runs
from trajgroup.kernels.links.crossings import Links
from trajgroup.kernels.links.widening import widen
from trajgroup.kernels.reeb.graph import NO_BOOKMARKS, Bookmarks, Reeb, edges_at, place_bookmarks
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number

_MEMBERS_PER_BATCH = 1 << 21
_MEMBERS_PER_ROW = 24  # The rest of a row of a table costs about as much as so many members.


class Settings(NamedTuple):
    """The four parameters, with α and δ as differences of offsets."""

    eps: float
    alpha: float
    m: int
    delta: float


@dataclass
class Shortcuts:
    """They change no answer, and only make it quicker."""

    shortlist: Shortlist | None = None
    bookmarks: Bookmarks = NO_BOOKMARKS


@dataclass(frozen=True, eq=False, repr=False)
class CoreStructure:
    """The Reeb graph and all maximal groups for one ε and α. It never changes, so threads can share it."""

    tracks: Trajectories
    eps: float
    alpha: float
    slack: float  # how far apart two times may be and still count as equal
    reeb: Reeb
    table: GroupTable
    threads: int | None = None  # how many may work on a question
    shortcuts: Shortcuts = field(default_factory=Shortcuts, init=False)

    @property
    def run_count(self) -> int:
        return len(self.tracks.runs.start)

    def prepare_shortcuts(self) -> None:
        """Replay the graph twice now, so that most filters, members and edges need no replay later."""
        if self.shortcuts.shortlist is None:
            self.shortcuts.bookmarks = place_bookmarks(self.reeb, self.tracks.runs.entity)
            self.shortcuts.shortlist = Shortlist(self.table, self.lister())

    def passes(self, m: int, delta: float) -> Bools:
        """For each group, whether it has at least m members and lasts at least δ."""
        return (self.table.size >= m) & (self.table.durations() >= delta - self.slack)

    def filter(self, m: int, delta: float) -> CoreGroups:
        """The groups that pass m and δ."""
        return CoreGroups(self, m, delta)

    def group_members(self, ids: Ints) -> Members:
        """The runs in each of some groups. One call replays the graph once, so ask for many at a time."""
        shortlist = self.shortcuts.shortlist
        return (shortlist and shortlist.members(ids)) or self.lister().of_groups(ids)

    def edge_members(self, edges: Ints) -> Members:
        """The runs on each of some edges, likewise in one replay."""
        return self.lister().of_edges(edges)

    def lister(self) -> MemberLister:
        """For members that are too many to list at once."""
        return MemberLister(self.reeb, self.table, self.run_count)

    def group_batches(self, ids: Ints) -> Iterator[tuple[slice, Members]]:
        """The members of ascending ids, in batches of bounded size. There is at least one batch."""
        lister = self.lister()
        for batch in cut_batches(self.table.size[ids]):
            yield batch, lister.of_groups(ids[batch])

    def edges_at(self, times: Floats, slack: float = 0.0) -> Ints:
        """The edge of each entity at ascending `times`, or -1 where it is absent: ``(times, entities)``.

        An instant is seen after its merges and before its splits, and so is a time within `slack` of it.
        """
        return edges_at(self.reeb, self.tracks.runs.entity, times, slack, self.shortcuts.bookmarks)

    def centres(self, members: Members, sets: Ints, times: Floats) -> Floats:
        """The mean position of the set numbered ``sets[k]`` at ``times[k]``, when all of it is present."""
        return find_centres(self.tracks.runs, members, sets, times)

    def robust_links(self, links: Links) -> Links:
        """The intervals in which two runs count as linked at this α, given the links for this ε."""
        return widen(self.tracks.runs, links, self.alpha, self.slack)

    def entities_of(self, runs: Ints) -> Ints:
        """The entity numbers of some runs, in ascending order."""
        return self.tracks.runs.entity[np.sort(runs)]

    def names_of(self, runs: Ints) -> tuple[Hashable, ...]:
        """The user's ids for some runs, in the order of ``tracks.ids``."""
        return tuple(self.tracks.names[self.entities_of(runs)])

    def entity_sets(self, members: Members) -> EntitySets:
        """The entity numbers of each set, in ascending order."""
        offsets = np.repeat(np.arange(len(members.first) - 1) * len(self.tracks), np.diff(members.first))
        keys = offsets + self.tracks.runs.entity.take(members.runs)
        keys.sort()
        keys -= offsets
        return EntitySets(members.first, keys.astype(np.int32))

    def name_sets(self, members: Members) -> np.ndarray:
        """A column that holds a tuple of the user's ids for each set."""
        column = np.empty(len(members.first) - 1, object)
        for batch in cut_batches(np.diff(members.first)):
            column[batch] = name_tuples(self.tracks, self.entity_sets(members.part(batch)))
        return column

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
    ids
        Their ids in ascending order, which is the order of start.
    """

    def __init__(self, structure: CoreStructure, m: int, delta: float) -> None:
        self.structure = structure
        self.tracks = structure.tracks
        self.table = structure.table
        self.m = m
        self.delta = delta
        self._shortest = delta - structure.slack
        shortlist = structure.shortcuts.shortlist
        self._shortlist = shortlist if shortlist and shortlist.shortest <= self._shortest else None
        self.ids: Ints = (
            self._shortlist.passing(m, self._shortest) if self._shortlist else np.flatnonzero(self.passes)
        )
        self._pairs: Pairs | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __contains__(self, group: int) -> bool:
        return 0 <= group < self.table.group_count and bool(self.hold(np.array([group]))[0])

    def hold(self, ids: Ints) -> Bools:
        """Whether each of some groups is one of these."""
        return (self.table.size[ids] >= self.m) & (self.table.durations(ids) >= self._shortest)

    @cached_property
    def passes(self) -> Bools:
        """For each of the structure's groups, whether it is one of these."""
        return self.structure.passes(self.m, self.delta)

    @cached_property
    def size(self) -> Ints:
        """That of each of `ids`. Like `start` and `end`, it is gathered once, as the table may be huge."""
        return self.table.size.take(self.ids)

    @cached_property
    def start(self) -> Floats:
        return self.table.start.take(self.ids)

    @cached_property
    def end(self) -> Floats:
        return self.table.end.take(self.ids)

    @property
    def settings(self) -> Settings:
        return Settings(self.structure.eps, self.structure.alpha, self.m, self.delta)

    def overlapping(self, start: float, end: float) -> Ints:
        """The ids of those that exist at some time in a closed interval."""
        return self.ids.compress((self.start <= end) & (self.end >= start))

    @cached_property
    def carries(self) -> Bools:
        """For each edge, whether at least one of these groups travels along it."""
        structure = self.structure
        return (
            count_travellers(structure.reeb, self.table, self.ids, self._by_target, structure.run_count) > 0
        )

    @cached_property
    def edge_ids(self) -> Ints:
        """The edges of the reduced Reeb graph, which are those that carry a group."""
        return np.flatnonzero(self.carries)

    @cached_property
    def spells(self) -> Spells:
        """When each run is in at least one of these groups."""
        if self._shortlist:
            return self._shortlist.spells(self.m, self._shortest, self.structure.run_count)
        return find_spells(self.structure.reeb, self.table, self._by_target, self.structure.run_count)

    def pairs(self, report: Callback = silent) -> Pairs:
        """The pairs of entities that share one of these groups, and for how long."""
        if self._pairs is None:
            structure = self.structure
            self._pairs = find_pairs(
                structure.reeb, self._windows(), self.tracks.runs, report, structure.threads
            )
        return self._pairs

    def bouts(self, report: Callback = silent, entities: Ints | None = None) -> Bouts:
        """The maximal intervals in which a pair shares one of these groups, among some `entities` or all."""
        reeb = self.structure.reeb
        runs = self.tracks.runs
        wanted = np.ones(len(runs.entity), bool) if entities is None else np.isin(runs.entity, entities)
        if wanted.all() and self.m <= 2 and not self.delta:  # Then each parting ends a bout.
            require_room(count_partings(reeb))
        return find_bouts(reeb, self._windows(), runs, wanted, report)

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

    def _windows(self) -> Windows:
        structure = self.structure
        shortest = max(self.delta - structure.slack, 0.0)
        if self.m <= 2:
            return whole_runs(self.tracks.runs, shortest)
        return find_windows(structure.reeb, self.table, self._by_target, structure.run_count, shortest)

    @cached_property
    def _by_target(self) -> Ints:
        """The ids in the order in which a replay meets the groups."""
        order = self.table.by_target
        return order.compress(self.passes.take(order))


def cut_batches(sizes: Ints) -> list[slice]:
    """Consecutive rows with these numbers of members, in batches that take a moment and little memory."""
    before = np.cumsum(sizes + _MEMBERS_PER_ROW, dtype=np.int64)
    limits = np.arange(_MEMBERS_PER_BATCH, before[-1] if len(before) else 0, _MEMBERS_PER_BATCH)
    cuts = np.unique(np.searchsorted(before[:-1], limits, "right"))
    return [slice(low, high) for low, high in pairwise([0, *cuts[cuts > 0].tolist(), len(sizes)])]


def name_tuples(tracks: Trajectories, sets: EntitySets) -> np.ndarray:
    """A column that holds a tuple of the user's ids for each set."""
    names = tuple(tracks.names[sets.entities].tolist())
    tuples = (names[low:high] for low, high in pairwise(sets.first.tolist()))
    return np.fromiter(tuples, object, len(sets.first) - 1)


def describe_distance(tracks: Trajectories, distance: float) -> str:
    """A distance for people, with its unit if that is known."""
    return f"{describe_number(distance)} {tracks.space.unit}".strip()
