"""The tracks of all entities."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from trajgroup.errors import UserError
from trajgroup.report import Report, counted
from trajgroup.tracks import selection
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.grid import from_grid, share_absent
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Space


class Trajectories:
    """The tracks of all entities. Get them from :func:`trajgroup.read` or :meth:`from_arrays`."""

    def __init__(
        self,
        ids: Sequence[Hashable],
        runs: Runs,
        clock: Clock,
        space: Space,
        report: Report,
        attributes: pd.DataFrame | None = None,
    ) -> None:
        self.names = np.fromiter(ids, dtype=object, count=len(ids))  # the id of each entity number
        self.runs = runs
        self.clock = clock
        self.space = space
        self.report = report
        self.attributes = pd.DataFrame(index=id_index(ids)) if attributes is None else attributes
        self.span = float(runs.end.max())  # offsets lie in [0, span]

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
            Entities are also absent between times that are further apart than this.
        """
        names, runs, clock, report = from_grid(xy, times, ids, max_gap)
        return cls(names, runs, clock, Space(), report)

    def select(self, ids: Any = None, start: Any = None, end: Any = None) -> Trajectories:
        """The tracks of some entities, cut exactly at a closed window of time.

        An entity that is between two fixes at `start` or `end` gets a fix there. Absences stay as they
        are, and entities that are absent throughout the window are left out.
        """
        low, high = selection.window(self.runs, self.clock, start, end)
        clipped = selection.clip(self.runs, selection.choose(self.ids, ids), low, high)
        if clipped is None:
            raise UserError(
                f"None of these entities is present from start={start!r} to end={end!r}. "
                f"The tracks run from {self.start} to {self.end}."
            )
        kept, runs, clock = selection.restart(clipped, self.clock)
        note = (
            f"This is a selection from {counted(len(self), 'entity', 'entities')}. "
            "What follows describes the data before it."
        )
        report = replace(
            self.report,
            entities=len(kept),
            fixes=len(runs.times),
            gaps_cut=len(runs.entity) - len(kept),
            share_cut=share_absent(runs),
            notes=(note, *self.report.notes),
        )
        names = self.names[kept].tolist()
        return Trajectories(names, runs, clock, self.space, report, self.attributes.iloc[kept].copy())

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
        start, end = (self.clock.describe_time(offset, self.span / 1000 or 1) for offset in (0.0, self.span))
        kind = "lon/lat" if self.space.geographic else f"{self.runs.positions.shape[1]}D"
        sizes = f"{counted(len(self), 'entity', 'entities')}, {counted(self.report.fixes, 'fix', 'fixes')}"
        return f"{sizes}, {kind}, from {start} to {end}"


def id_index(ids: Sequence[Hashable]) -> pd.Index:
    """The index of a table of attributes. Ids that are tuples stay whole."""
    return pd.Index(list(ids), name="id", tupleize_cols=False)
