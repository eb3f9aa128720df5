"""The tracks of all entities."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Ints
from trajgroup._util.display import hides
from trajgroup._util.parameters import check_radius
from trajgroup.errors import UserError
from trajgroup.report import Report, counted, listing
from trajgroup.tracks import selection
from trajgroup.tracks.clock import Clock, describe_number
from trajgroup.tracks.grid import from_grid, share_absent
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Space

# The way through Earth-centred metres and back leaves noise beyond these digits.
_DIGITS_ON_EARTH = {"lon": 10, "lat": 10, "z": 4}


@hides("clock", "describe_period", "given_points", "names", "part", "runs", "space", "span")
class Trajectories:
    """The tracks of all entities. Get them from :func:`trajgroup.read` or :meth:`from_arrays`.

    ``len(tracks)`` is the number of entities.

    Attributes
    ----------
    attributes : pandas.DataFrame
        The columns of the file that are constant for each entity, such as species or sex, indexed by id.
    report : Report
        What was read, guessed, left out and cut. Print it.
    """

    def __init__(
        self,
        ids: Sequence[Hashable],
        runs: Runs,
        clock: Clock,
        space: Space,
        report: Report,
        attributes: pd.DataFrame | None = None,
        added: Ints | None = None,
    ) -> None:
        self.names = np.fromiter(ids, dtype=object, count=len(ids))  # the id of each entity number
        self.runs = runs
        self.clock = clock
        self.space = space
        self.report = report
        self.attributes = pd.DataFrame(index=id_index(ids)) if attributes is None else attributes
        self.span = float(runs.end.max())  # offsets lie in [0, span]
        self._added = (
            np.empty(0, np.int64) if added is None else added
        )  # the points of `runs` that are no fixes

    @classmethod
    def from_arrays(cls, xy: Any, times: Any = None, ids: Any = None, *, max_gap: Any = None) -> Trajectories:
        """Tracks from an array in which NaN means absent.

        Parameters
        ----------
        xy
            Planar positions of shape ``(time, entity, 2 or 3)``. They are copied.
        times
            Distinct numbers, dates or timedeltas, in any order. The default is 0, 1, 2, …
        ids
            A distinct id for each entity. The default is 0, 1, 2, … Entities never present are left out.
        max_gap
            Entities are also absent between times that are further apart than this, in the unit of `times`.

        Returns
        -------
        Trajectories

        Examples
        --------
        >>> import trajgroup as tg
        >>> xy = [[[0, 0], [0, 5]], [[1, 0], [1, 5]], [[2, 0], [2, 9]]]
        >>> tg.Trajectories.from_arrays(xy, times=[0, 10, 20], ids=["a", "b"])
        <Trajectories: 2 entities, 6 fixes, 2D, from 0 to 20>
        """
        names, runs, clock, report = from_grid(xy, times, ids, max_gap)
        return cls(names, runs, clock, Space(), report)

    def select(self, ids: Any = None, start: Any = None, end: Any = None) -> Trajectories:
        """The tracks of some entities, cut exactly at a closed window of time.

        An entity that is between two fixes at `start` or `end` gets a fix there. Absences stay as they
        are, and entities that are absent throughout the window are left out.

        Parameters
        ----------
        ids
            One id or a list of them. By default all.
        start, end
            Numbers in the tracks' unit of time, or dates such as ``"2021-03-20 10:00"``.

        Returns
        -------
        Trajectories
        """
        low, high = selection.window(self.runs, self.clock, start, end)
        clipped = selection.clip(self.runs, selection.choose(self.ids, ids), low, high)
        if clipped is None:
            raise UserError(
                f"None of these entities is present from start={start!r} to end={end!r}. "
                f"The tracks run from {self.start} to {self.end}."
            )
        runs, points = clipped
        entities = counted(len(self), "entity", "entities")
        note = f"This is a selection from {entities}. What follows describes the data before it."
        return self.part(runs, np.flatnonzero(points), note, narrowed=True)

    def without_stops(self, radius: float | str, duration: Any) -> Trajectories:
        """The tracks in which an entity is absent while it stops, so that only those who travel form groups.

        A stop runs from a fix through the consecutive fixes within `radius` of it, if that lasts at least
        `duration`. Stops that overlap are one, and an absence ends a stop. Entities that never travel are
        left out.

        Parameters
        ----------
        radius : float or str
            In the unit of the positions, or in metres on longitude and latitude. A text such as ``"0.2 km"``
            is converted.
        duration : float, timedelta or str
            In the tracks' own time. On dated tracks give a ``timedelta``, a text such as ``"10min"``, or a
            number of seconds.

        Returns
        -------
        Trajectories
            Their ``report`` says how much was cut.

        Examples
        --------
        >>> import trajgroup as tg
        >>> xy = [[[x, 0]] for x in (0, 5, 10, 10, 11, 10, 15)]
        >>> tg.Trajectories.from_arrays(xy).without_stops(radius=2, duration=3).to_frame()["time"].tolist()
        [0.0, 1.0, 2.0, 5.0, 6.0]
        """
        from trajgroup.tracks.stops import cut_stops  # It loads the compiler, which reading does not need.

        distance = check_radius(radius, self.space.unit)
        length = self.clock.length(duration, "duration")
        travel = cut_stops(self.runs, self.given_points(), distance, length - self.clock.slack(self.span))
        rule = f"within {describe_number(distance)} {self.space.unit}".strip()
        rule += f" for {self.clock.describe_length(length)} or more"
        if travel is None:
            raise UserError(
                f"Nothing is left without the stops: every entity always stays {rule}. "
                "Give a smaller radius or a longer duration."
            )
        tracked = float((self.runs.end - self.runs.start).sum())
        share = 1 - float((travel.runs.end - travel.runs.start).sum()) / tracked if tracked else 0.0
        note = f"Cut {counted(travel.stops, 'stop')} {rule}: {share:.0%} of the tracked time."
        if still := np.delete(self.names, travel.runs.entity).tolist():
            entities = counted(len(still), "entity", "entities")
            note += f" Left out {entities} that never travelled: {listing(still)}."
        return self.part(
            travel.runs, travel.points, f"{note} What follows describes the data before that.", stop_rule=rule
        )

    def to_frame(self) -> pd.DataFrame:
        """The cleaned fixes, in order of entity and time.

        Returns
        -------
        pandas.DataFrame
            ``id``, ``time``, and ``x``, ``y`` and perhaps ``z`` in the unit of ε. Tracks on the Earth have
            ``lon`` and ``lat`` in degrees, and perhaps ``z`` in metres.

        Examples
        --------
        >>> import trajgroup as tg
        >>> tg.Trajectories.from_arrays([[[0, 0]], [[1, 2]]], times=[5, 6], ids=["a"]).to_frame()
          id  time    x    y
        0  a     5  0.0  0.0
        1  a     6  1.0  2.0
        """
        runs = self.runs
        is_fix = self.given_points()
        entity = np.repeat(runs.entity, np.diff(runs.first))[is_fix]
        offsets = runs.times[is_fix]
        is_whole = isinstance(self.clock.origin, int) and not (offsets % 1).any()
        times = self.clock.origin + offsets.astype(np.int64) if is_whole else self.clock.times(offsets)
        axes = self.space.to_user(runs.positions[is_fix])
        if self.space.geographic:
            axes = {name: values.round(_DIGITS_ON_EARTH[name]) for name, values in axes.items()}
        return pd.DataFrame({"id": id_index(self.ids).take(entity), "time": times, **axes})

    def part(self, runs: Runs, points: Ints, note: str, **facts: Any) -> Trajectories:
        """The tracks of some runs, which are in our numbers and offsets and stem from these of our points.

        The `note` and the `facts` go into their report.
        """
        is_added = np.isin(points, self._added)
        is_added[runs.first[:-1]] = False  # Where a track was cut, it gets a fix.
        is_added[runs.first[1:] - 1] = False
        kept, runs, clock = selection.restart(runs, self.clock)
        report = replace(
            self.report,
            entities=len(kept),
            fixes=int(np.count_nonzero(~is_added)),
            gaps_cut=len(runs.entity) - len(kept),
            share_cut=share_absent(runs),
            notes=(note, *self.report.notes),
            **facts,
        )
        names = self.names[kept].tolist()
        attributes = self.attributes.iloc[kept].copy()
        return Trajectories(names, runs, clock, self.space, report, attributes, np.flatnonzero(is_added))

    def given_points(self) -> Bools:
        """Which points of `runs` are fixes, and not added to keep a long step on the Earth's surface."""
        is_fix = np.ones(len(self.runs.times), dtype=bool)
        is_fix[self._added] = False
        return is_fix

    def describe_period(self) -> str:
        resolution = self.span / 1000 or 1
        start = self.clock.describe_time(0.0, resolution)
        end = self.clock.describe_time(self.span, resolution)
        return f"from {start} to {end}"

    @property
    def ids(self) -> list[Hashable]:
        """The user's id of each entity."""
        return self.names.tolist()

    @property
    def start(self) -> Any:
        """The time of the first fix."""
        return self.clock.time(0.0)

    @property
    def end(self) -> Any:
        """The time of the last fix."""
        return self.clock.time(self.span)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Trajectories: {self._summary()}>"

    def _repr_html_(self) -> str:
        return f"<div><b>Trajectories</b>: {escape(self._summary())}{self.report._repr_html_()}</div>"

    def _summary(self) -> str:
        kind = "lon/lat" if self.space.geographic else f"{self.runs.positions.shape[1]}D"
        sizes = f"{counted(len(self), 'entity', 'entities')}, {counted(self.report.fixes, 'fix', 'fixes')}"
        return f"{sizes}, {kind}, {self.describe_period()}"


def id_index(ids: Sequence[Hashable]) -> pd.Index:
    """The index of a table of attributes. Ids that are tuples stay whole."""
    return pd.Index(list(ids), name="id", tupleize_cols=False)
