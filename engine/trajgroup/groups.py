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

from trajgroup._util.arrays import Ints
from trajgroup._util.display import hides, paragraph
from trajgroup._util.progress import Progress, reporting
from trajgroup.analysis import association, questions
from trajgroup.analysis.chance import Chance, against_chance
from trajgroup.analysis.events import event_frame
from trajgroup.analysis.totals import time_in_groups
from trajgroup.behaviour import Behaviour
from trajgroup.core import CoreGroups, MemberBatches, group_frame
from trajgroup.export.writer import Export, check_export
from trajgroup.graph import Graph
from trajgroup.group import Group
from trajgroup.report import counted

if TYPE_CHECKING:
    import networkx as nx

    from trajgroup.structure import Structure

_ROWS_SHOWN = 10
_WIDEST_CELL = 80  # characters


@hides("core")
class Groups(Behaviour):
    """The maximal groups that pass m and δ. Get them from :meth:`Structure.groups`.

    This is a sequence of :class:`Group` in order of start, so it has a length, indices and slices.

    Attributes
    ----------
    structure : Structure
        What the groups were filtered from.
    m : int
        The fewest members.
    delta : float or pandas.Timedelta
        The shortest duration, in the tracks' own time.
    """

    def __init__(self, structure: Structure, core: CoreGroups) -> None:
        self.structure = structure
        self.core = core
        self.m = core.m
        self.delta = core.tracks.clock.duration(core.delta)
        self._batches = MemberBatches(core.structure, core.ids)

    def __len__(self) -> int:
        return len(self.core)

    def __iter__(self) -> Iterator[Group]:
        return (Group(self.core, self._batches, position) for position in range(len(self)))

    @overload
    def __getitem__(self, position: int) -> Group: ...
    @overload
    def __getitem__(self, position: slice) -> list[Group]: ...
    def __getitem__(self, position: int | slice) -> Group | list[Group]:
        chosen = range(len(self))[position]
        if isinstance(chosen, range):
            return [Group(self.core, self._batches, k) for k in chosen]
        return Group(self.core, self._batches, chosen)

    def by_id(self, id: int) -> Group:
        """Look up one group.

        Parameters
        ----------
        id : int
            A group's ``id``, as in the frames. It does not change with m or δ.

        Returns
        -------
        Group
            The group with that id.

        Raises
        ------
        KeyError
            If no group with that id passes m and δ.
        """
        if not (isinstance(id, numbers.Real) and id % 1 == 0 and int(id) in self.core):
            raise KeyError(f"No group has id {id!r} at {self.core.describe()}.")
        return self._pick(np.array([int(id)]))[0]

    @cached_property
    def graph(self) -> Graph:
        """The reduced Reeb graph: the edges along which at least one of these groups travels."""
        return Graph(self.core.structure, self.core.edge_ids, reduced=True)

    def to_frame(self, *, members: bool = True) -> pd.DataFrame:
        """The groups as a table.

        Parameters
        ----------
        members : bool
            Whether to list the members. With very many large groups that takes much time and memory.

        Returns
        -------
        pandas.DataFrame
            A row for each group: ``id``, ``start``, ``end``, ``duration``, ``size``, and ``members`` as a
            tuple of ids. Times and durations are in the tracks' own time.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().to_frame()
           id  start    end  duration  size         members
        0   1   0.00  10.00     10.00     2      (Ada, Ben)
        1   2   0.00   4.25      4.25     3  (Ada, Ben, Cy)
        2   3   5.75  10.00      4.25     3  (Ada, Ben, Cy)
        """
        return group_frame(self.core.structure, self.core.ids, members=members)

    def at(self, time: Any) -> list[Group]:
        """The groups that exist at a time, including those that start or end at it.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        list of Group
            In order of start.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().at(5)
        [<Group 1: 2 members (Ada, Ben) from 0.0 to 10.0>]
        """
        return self._pick(questions.alive_at(self.core, time))

    def largest_at(self, time: Any) -> Group | None:
        """The group with the most members at a time.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        Group or None
            Of several, the one that lasts longest. ``None`` if there is no group then.
        """
        return self._pick_one(questions.largest_at(self.core, time))

    def longest_at(self, time: Any) -> Group | None:
        """The group with the longest duration among those at a time.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        Group or None
            Of several, the largest. ``None`` if there is no group then.
        """
        return self._pick_one(questions.longest_at(self.core, time))

    def grouped_at(self, time: Any) -> list[Hashable]:
        """The entities that are in a group at a time.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        list
            Their ids, in the order of ``tracks.ids``.
        """
        return questions.entities_at(self.core, time, grouped=True)

    def ungrouped_at(self, time: Any) -> list[Hashable]:
        """The entities that are present at a time, and in no group.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        list
            Their ids, in the order of ``tracks.ids``.
        """
        return questions.entities_at(self.core, time, grouped=False)

    def first_starting_after(self, time: Any) -> Group | None:
        """The next group to start, strictly after a time.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        Group or None
            Of several, the largest. ``None`` if no group starts later.
        """
        return self._pick_one(questions.first_starting_after(self.core, time))

    def first_ending_after(self, time: Any) -> Group | None:
        """The next group to end, strictly after a time.

        Parameters
        ----------
        time : float, Timestamp or str
            In the tracks' own time: a number, or on dated tracks a date such as ``"2021-06-01 12:00"``.

        Returns
        -------
        Group or None
            Of several, the largest. ``None`` if no group ends later.
        """
        return self._pick_one(questions.first_ending_after(self.core, time))

    def time_in_groups(self) -> pd.Series:
        """How long each entity is in at least one group. Groups that overlap count once.

        Returns
        -------
        pandas.Series
            Durations in the tracks' own time, indexed by id.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().time_in_groups().to_dict()
        {'Ada': 10.0, 'Ben': 10.0, 'Cy': 8.5}
        """
        return time_in_groups(self.core)

    def share_in_groups(self) -> float:
        """The share of all entities' tracked time that they spend in a group.

        Returns
        -------
        float
            From 0 to 1.
        """
        return self.core.share_in_groups()

    def companions(self, *, progress: Progress = None) -> pd.Series:
        """With how many others each entity has shared a group.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.Series
            Counts, indexed by id.
        """
        with reporting(progress) as report:
            return association.companions(self.core, report)

    def association(self, *, progress: Progress = None) -> pd.DataFrame:
        """How much of their time each two entities spend in a common group.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            A row for each pair ``a``, ``b`` that has shared a group. ``together`` is their time in a common
            group and ``tracked`` the time that both were present, in the tracks' own time. ``share`` is the
            first divided by the second.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().association()
             a    b  together  tracked  share
        0  Ada  Ben      10.0     10.0   1.00
        1  Ada   Cy       8.5     10.0   0.85
        2  Ben   Cy       8.5     10.0   0.85
        """
        with reporting(progress) as report:
            return association.association(self.core, report)

    def association_graph(self, *, progress: Progress = None) -> nx.Graph:
        """The social network: :meth:`association` as a graph.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        networkx.Graph
            A node for every entity. Edges have ``together``, ``tracked`` and ``share``, which is also their
            ``weight``. Durations are numbers, in seconds on dated tracks.
        """
        with reporting(progress) as report:
            return association.association_graph(self.core, report)

    def memberships(self) -> pd.DataFrame:
        """The groups in long form, to join with your own data about the entities.

        Returns
        -------
        pandas.DataFrame
            A row for each member of each group: ``group``, ``member``, and the group's ``start``, ``end``,
            ``duration`` and ``size``.
        """
        return association.memberships(self.core)

    def events(self, *, members: bool = True, progress: Progress = None) -> pd.DataFrame:
        """The merges and splits of components that carry a group. Appearing and vanishing are neither.

        Parameters
        ----------
        members : bool
            Whether to list the ids on each side, as ``larger`` and ``smaller``.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            In order of time: ``time``, ``kind``, the mean position of the smaller side in the tracks' own
            coordinates, ``larger_size``, ``smaller_size``, and ``grouped_sides``, which says how many of the
            two carry a group. Where more than two sides meet, each has a row with the largest.

        Raises
        ------
        ValueError
            If the table would not fit in memory. :meth:`export` can still write it.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().events()[["time", "kind", "larger", "smaller"]]
           time   kind      larger smaller
        0  4.25  split  (Ada, Ben)   (Cy,)
        1  5.75  merge  (Ada, Ben)   (Cy,)
        """
        with reporting(progress) as report:
            return event_frame(self.core, members=members, report=report)

    def against_chance(
        self, repeats: int = 99, seed: int = 0, *, executor: Executor | None = None, progress: Progress = None
    ) -> Chance:
        """Test whether entities share groups more than they would if each moved by itself.

        Each track is shifted in time around its own period of tracking. Dated tracks that span at least
        three days are shifted by whole days, so that a shared daily routine does not count as company.

        Parameters
        ----------
        repeats : int
            How many sets of shifted tracks to analyse. The least possible p-value is ``1 / (repeats + 1)``.
        seed : int
            The same seed gives the same result, on any executor.
        executor : concurrent.futures.Executor, optional
            It gets a task for each repeat. By default the repeats run side by side on this machine's cores.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        Chance
            ``observed``, ``null``, ``p_value``, and a ``sentence`` that says what they mean. ``drift``
            warns of entities that spread out or draw together, which the test takes for company.

        Examples
        --------
        >>> import trajgroup as tg
        >>> groups = tg.Engine(tg.datasets.flock(60, 300)).structure(eps=5.25).groups(m=4, delta=50)
        >>> groups.against_chance(repeats=19).p_value
        0.05
        """
        with reporting(progress) as report:
            return against_chance(self.core, repeats, seed, executor, report)

    def export(
        self,
        path: str | PathLike[str],
        what: str = "groups",
        *,
        members: bool = True,
        progress: Progress = None,
        **options: Any,
    ) -> None:
        """Write a file in the format of its suffix. A write that fails leaves an existing file as it was.

        Parameters
        ----------
        path : str or path
            ``.csv``, ``.parquet`` or ``.xlsx`` for any table; ``.geojson`` for paths, events and moves on
            the Earth; ``.graphml`` for the graph and the association.
        what : str
            ``"groups"``, ``"paths"``, ``"graph"``, or the name of a method that gives a table:
            ``"memberships"``, ``"events"``, ``"association"``, ``"measures"``, ``"leadership"``, ``"moves"``,
            ``"by_fix"``, ``"bouts"``, ``"by_individual"`` or ``"lagged_association"``.
        members : bool
            Whether to list the members of each group, edge or side. With large groups they are most of
            the file.
        progress : callable, False or None
            ``None`` shows a bar with the size of the file if the work is long, and ``False`` never does. A
            function is called with the stage and the fraction done, and abandons the work by raising.
        options
            The arguments of that method, such as ``max_delay="30 s"``.

        Raises
        ------
        ValueError
            If the format cannot hold that content.
        """
        suffix = check_export(path, what, self.core.tracks.space.geographic)
        with reporting(progress) as report:
            Export(self.core, what, suffix, members=members, report=report, **options).write(path)

    def _pick(self, ids: Ints) -> list[Group]:
        """Some groups, whose members are listed without those of the others."""
        batches = MemberBatches(self.core.structure, ids)
        return [Group(self.core, batches, position) for position in range(len(ids))]

    def _pick_one(self, ids: Ints) -> Group | None:
        return self._pick(ids)[0] if len(ids) else None

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'group')} at {self.core.describe()}>"

    def _repr_html_(self) -> str:
        first = group_frame(self.core.structure, self.core.ids[:_ROWS_SHOWN])
        with pd.option_context("display.max_colwidth", _WIDEST_CELL):
            html = paragraph(self) + first.to_html(index=False, max_rows=None)
        if len(self) > _ROWS_SHOWN:
            html += f"<p>… and {len(self) - _ROWS_SHOWN:,} more</p>"
        return html
