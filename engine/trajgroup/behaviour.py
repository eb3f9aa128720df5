"""The methods of :class:`Groups` that say how groups move, who leads, and who stays with whom."""

from __future__ import annotations

from typing import Any

import pandas as pd

from trajgroup._util.progress import Progress, reporting
from trajgroup.analysis.motion.leaders import leader_frame
from trajgroup.analysis.motion.measures import measure_frame
from trajgroup.analysis.motion.moves import move_frame
from trajgroup.analysis.society import tables as society
from trajgroup.core import CoreGroups


class Behaviour:
    core: CoreGroups

    def measures(self, step: Any = None, *, progress: Progress = None) -> pd.DataFrame:
        """How far, how fast and how orderly each group moves. See :meth:`Group.motion` for the samples.

        Parameters
        ----------
        step : float, timedelta or str, optional
            The time between two samples, in the tracks' own time. By default it is the median interval
            between the fixes of each group's members.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            Indexed by the groups' ``id``. ``distance`` is the length of the centre's path, and
            ``displacement`` the straight line from its first sample to its last, in the unit of ε. ``speed``,
            ``polarisation`` and ``spread`` are means over the samples. ``front`` is the member that is
            furthest ahead on average. What needs more samples or headings than a group has is missing.

        Examples
        --------
        >>> import trajgroup as tg
        >>> xy = [[[0, 0], [1, 0]], [[3, 0], [4, 0]], [[6, 0], [7, 0]]]
        >>> tracks = tg.Trajectories.from_arrays(xy, ids=["Ann", "Bo"])
        >>> tg.Engine(tracks).structure(eps=1).groups().measures()
            distance  displacement  speed  polarisation  spread front
        id
        0        6.0           6.0    3.0           1.0     0.5    Bo
        """
        with reporting(progress) as report:
            return measure_frame(self.core.structure, self.core.ids, step, report)

    def leadership(self, max_delay: Any, step: Any = None, *, progress: Progress = None) -> pd.DataFrame:
        """Who turns first: for each pair, the delay at which their headings agree best.

        Each of the pair's :meth:`bouts` is sampled from its start, and only headings within one bout are
        compared.

        Parameters
        ----------
        max_delay : float, timedelta or str
            The longest delay to try, in the tracks' own time. Keep it well below the length of the bouts.
        step : float, timedelta or str, optional
            The time between two samples, in the tracks' own time. By default it is the median interval
            between the fixes of the two.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            The pairs ``a``, ``b`` of :meth:`association`. ``delay`` is a multiple of `step`, and positive if
            b turns after a. Of equally good delays it is the shortest. ``correlation`` is the mean cosine
            between the headings at that delay. Both are missing if no two headings can be compared.

        Examples
        --------
        Bo walks in Ann's footsteps, two units of time behind her.

        >>> import numpy as np
        >>> import trajgroup as tg
        >>> path = np.random.default_rng(0).normal(size=(52, 2)).cumsum(axis=0)
        >>> tracks = tg.Trajectories.from_arrays(np.stack((path[2:], path[:-2]), axis=1), ids=["Ann", "Bo"])
        >>> tg.Engine(tracks).structure(eps=5).groups().leadership(max_delay=5)
             a   b  delay  correlation
        0  Ann  Bo    2.0          1.0
        """
        with reporting(progress) as report:
            return leader_frame(self.core, max_delay, step, report)

    def moves(self, window: Any = None, *, members: bool = True, progress: Progress = None) -> pd.DataFrame:
        """Who moved to bring each merge about, and who moved away after each split.

        Parameters
        ----------
        window : float, timedelta or str, optional
            How long before a merge or after a split to look, in the tracks' own time. It is cut to the time
            in which all of a side is tracked. By default it is δ, or ten median intervals between fixes if
            δ is 0.
        members : bool
            Whether to list the ids on each side, as ``larger`` and ``smaller``.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            The rows and columns of :meth:`events`. ``larger_moved`` and ``smaller_moved`` are the
            displacements of the two sides' centres, in the unit of ε. ``mover`` is ``"larger"`` or
            ``"smaller"`` if that side moved at least twice as far as the other, and otherwise ``"both"``.

        Examples
        --------
        >>> import trajgroup as tg
        >>> xy = [[[0, 0], [0, 1], [1, 0]], [[0, 0], [0, 1], [11, 0]]]
        >>> tracks = tg.Trajectories.from_arrays(xy, times=[0, 10], ids=["Ann", "Bo", "Cy"])
        >>> tg.Engine(tracks).structure(eps=1).groups().moves(window=5)[["smaller", "smaller_moved", "mover"]]
          smaller  smaller_moved    mover
        0   (Cy,)            5.0  smaller
        """
        with reporting(progress) as report:
            return move_frame(self.core, window, members=members, report=report)

    def by_fix(self, *, progress: Progress = None) -> pd.DataFrame:
        """The party of each fix, to join with your own data.

        A *party* is a component that carries a group, restricted to the entities that are in a group at that
        time.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            ``tracks.to_frame()`` with ``party`` and ``party_size``. Fixes with one ``party`` number have the
            same companions, and a change of members gives a new number. An entity in no party has a missing
            ``party`` and a size of 1.
        """
        with reporting(progress) as report:
            return society.fix_frame(self.core, report)

    def bouts(self, *, progress: Progress = None) -> pd.DataFrame:
        """Each maximal interval in which a pair shares a group.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            ``a``, ``b``, ``start``, ``end`` and ``duration`` in the tracks' own time, in order of pair and
            time. A pair's durations add up to ``together`` in :meth:`association`.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().bouts().query("a == 'Ada'")
             a    b  start    end  duration
        0  Ada  Ben   0.00  10.00     10.00
        1  Ada   Cy   0.00   4.25      4.25
        2  Ada   Cy   5.75  10.00      4.25
        """
        with reporting(progress) as report:
            return society.bout_frame(self.core, report)

    def by_individual(self, every: Any, *, progress: Progress = None) -> pd.DataFrame:
        """The group-by-individual matrix, as the R package asnipe takes it.

        Parameters
        ----------
        every : float, timedelta or str
            The time between two samples, in the tracks' own time. The first is at ``tracks.start``.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            A column of 0 and 1 for each entity, and a row for each party and each lone entity at each sample.
            The index is the ``time``. An absent entity is in no row.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().by_individual(every=5)
        id    Ada  Ben  Cy
        time
        0.0     1    1   1
        5.0     1    1   0
        5.0     0    0   1
        10.0    1    1   1
        """
        with reporting(progress) as report:
            return society.individual_frame(self.core, every, report)

    def typical_size(self, *, progress: Progress = None) -> float:
        """The size of party that the average entity finds itself in. One in none counts as a party of 1.

        Parameters
        ----------
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        float
            The sum of n² × duration over all parties, divided by the sum of n × duration.
        """
        with reporting(progress) as report:
            return society.typical_size(self.core, report)

    def lagged_association(self, lags: Any, *, progress: Progress = None) -> pd.DataFrame:
        """The chance that two entities in one party are in one party again some time later.

        It is summed over all time, without sampling, and over the pairs that are tracked at both times.

        Parameters
        ----------
        lags : duration or list
            How much later, in the tracks' own time.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            The ``rate`` from 0 to 1, indexed by ``lag``. It is missing if no such pair is tracked that much
            later.
        """
        with reporting(progress) as report:
            return society.lag_frame(self.core, lags, report)
