"""One maximal group."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.display import paragraph
from trajgroup._util.progress import Progress, reporting
from trajgroup.analysis.lineage import parts
from trajgroup.analysis.motion.measures import motion_frame, role_frame
from trajgroup.core import CoreGroups, MemberBatches

_NAMES_SHOWN = 8


class Group:
    """Entities that stay in one component from `start` to `end`. No member or time can be added to it.

    Get one from :class:`Groups`, by its position, by its id or by a question.

    Attributes
    ----------
    id : int
        Its number among all groups for this ε and α, in order of start. It does not change with m or δ.
    size : int
        The number of members.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> group = scenario("collapse").groups().largest_at(1)
    >>> group.members, group.start, group.duration
    (('Ada', 'Ben', 'Cy'), 0.0, 4.25)
    """

    def __init__(self, groups: CoreGroups, batches: MemberBatches, position: int) -> None:
        self._groups = groups
        self._batches = batches
        self._position = position
        self.id = int(batches.ids[position])
        self.size = int(groups.table.size[self.id])

    @cached_property
    def members(self) -> tuple[Hashable, ...]:
        """The ids of the members, in the order of ``tracks.ids``."""
        return self._groups.structure.names_of(self._runs())

    @property
    def start(self) -> Any:
        """The first moment of the group: a number, or on dated tracks a ``Timestamp``."""
        return self._groups.tracks.clock.time(self._groups.table.start[self.id])

    @property
    def end(self) -> Any:
        """The last moment of the group: a number, or on dated tracks a ``Timestamp``."""
        return self._groups.tracks.clock.time(self._groups.table.end[self.id])

    @property
    def duration(self) -> Any:
        """The time from `start` to `end`: a number, or on dated tracks a ``Timedelta``."""
        return self.end - self.start

    def came_from(self) -> pd.DataFrame:
        """Where the members were just before the start.

        Returns
        -------
        pandas.DataFrame
            A row for each component that held some of them, with the most first. ``size`` and ``members``
            describe those of this group that were in it, and ``others`` counts the rest of the component.
            ``group`` is the id of the group that they formed, and is missing if they were fewer than m.
            Members that were absent share a last row, in which ``present`` is false.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> scenario("collapse").groups().largest_at(9).came_from()
           size     members  group  others  present
        0     2  (Ada, Ben)      1       0     True
        1     1       (Cy,)   <NA>       0     True
        """
        return parts(self._groups, self.id, self._runs(), before=True)

    def became(self) -> pd.DataFrame:
        """Where the members were just after the end.

        Returns
        -------
        pandas.DataFrame
            A row for each component that held some of them, with the columns of :meth:`came_from`.
        """
        return parts(self._groups, self.id, self._runs(), before=False)

    def motion(self, step: Any = None, *, progress: Progress = None) -> pd.DataFrame:
        """How the group moves, sampled at ``start + k * step`` by linear interpolation.

        A *heading* is the direction of the move since the previous sample. On longitude and latitude it lies
        in the tangent plane. A member that has not moved has none.

        Parameters
        ----------
        step : float, timedelta or str, optional
            The time between two samples, in the tracks' own time. By default it is the median interval
            between the fixes of the members.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            A row for each sample: ``time``, and the members' mean position in the tracks' own coordinates.
            ``speed`` is that of this centre, in the unit of ε per second on dated tracks, and otherwise per
            unit of time. ``polarisation`` is the length of the mean heading, from 0 to 1, and needs two
            headings. ``spread`` is the mean distance from the centre. ``reach`` is the longest edge of the
            members' minimum spanning tree: up to 2ε they hold together without outsiders or α.

        Examples
        --------
        >>> import trajgroup as tg
        >>> xy = [[[0, 0], [1, 0]], [[3, 0], [4, 0]]]
        >>> tg.Engine(tg.Trajectories.from_arrays(xy)).structure(eps=1).groups()[0].motion()
           time    x    y  speed  polarisation  spread  reach
        0   0.0  0.5  0.0    NaN           NaN     0.5    1.0
        1   1.0  3.5  0.0    3.0           1.0     0.5    1.0
        """
        with reporting(progress) as report:
            return motion_frame(self._groups.structure, self.id, self._runs(), step, report)

    def roles(self, step: Any = None, *, progress: Progress = None) -> pd.DataFrame:
        """Who travels in front. Being in front is no proof of leading.

        Parameters
        ----------
        step : float, timedelta or str, optional
            The time between two samples, in the tracks' own time. By default it is the median interval
            between the fixes of the members.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            Indexed by the members' ``id``. ``ahead`` is the mean distance in front of the centre, along the
            centre's heading, in the unit of ε. ``in_front`` is the share of the samples in which the member
            is foremost; members who are abreast share a sample. Both are missing if the centre never moves.
        """
        with reporting(progress) as report:
            return role_frame(self._groups.structure, self.id, self._runs(), step, report)

    def _runs(self) -> Ints:
        return self._batches.runs_at(self._position)

    def _key(self) -> tuple[Any, ...]:
        structure = self._groups.structure
        return id(structure.tracks), structure.eps, structure.alpha, self.id

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Group) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        names = ", ".join(map(str, self.members[:_NAMES_SHOWN]))
        if self.size > _NAMES_SHOWN:
            names += ", …"
        return f"<Group {self.id}: {self.size} members ({names}) from {self.start} to {self.end}>"

    def _repr_html_(self) -> str:
        return paragraph(self)
