"""Where entities are on the map."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks import Trajectories


def place(tracks: Trajectories, run: int, offsets: Floats) -> Floats:
    """The map positions ``(n, 2)`` of a run at times when it is present."""
    runs = tracks.runs
    fixes = slice(runs.first[run], runs.first[run + 1])
    axes = [np.interp(offsets, runs.times[fixes], axis) for axis in runs.positions[fixes].T]
    return tracks.space.to_map(np.column_stack(axes))


def path(tracks: Trajectories, run: int, start: float = -np.inf, end: float = np.inf) -> Floats:
    """The corners of a run's track between two offsets."""
    times = tracks.runs.times[tracks.runs.first[run] : tracks.runs.first[run + 1]]
    return place(tracks, run, np.unique(np.clip(times, start, end)))


def places_at(tracks: Trajectories, offset: float, slack: float = 0.0) -> dict[int, Floats]:
    """The map position of each run that is present."""
    present = np.flatnonzero((tracks.runs.start <= offset + slack) & (offset - slack <= tracks.runs.end))
    return {run: place(tracks, run, np.array([offset]))[0] for run in present.tolist()}


def name_of(tracks: Trajectories, run: int) -> str:
    return str(tracks.names[tracks.runs.entity[run]])
