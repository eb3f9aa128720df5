"""Tracks shifted in time, each around its own period of tracking."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.analysis.stretches import SEAM, Stretches, cut
from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import Runs

DAY = 86400.0
_ENOUGH_DAYS = 3
_LONG_ABSENCE = 0.1  # of the time from an entity's first fix to its last


class Stints(NamedTuple):
    """Tracks cut at long absences, so that no shift carries an entity into a season it was not tracked in."""

    of_run: Ints
    start: Floats
    period: Floats  # its length, or the whole days that hold it
    daily: bool  # whether shifts are whole days


def find_stints(tracks: Trajectories) -> Stints:
    """The stints. They are `daily` if most of the tracked time is in stints that span several days."""
    runs = tracks.runs
    if tracks.clock.dated:
        of_run, start, length = _divide(runs, DAY + 2 * SEAM * tracks.span)
        days = np.ceil(length / DAY)
        tracked = runs.end - runs.start
        if tracked[days[of_run] >= _ENOUGH_DAYS].sum() > tracked.sum() / 2:
            return Stints(of_run, start, DAY * days, daily=True)
    return Stints(*_divide(runs, 2 * SEAM * tracks.span), daily=False)


def draw_shifts(stints: Stints, random: np.random.Generator) -> Floats:
    """A shift for each stint, uniform over its period."""
    shifts = random.random(len(stints.start)) * stints.period
    return DAY * np.floor(shifts / DAY) if stints.daily else shifts


def shifted(runs: Runs, stints: Stints, shifts: Floats) -> Stretches:
    """Each stint delayed. What passes the end of its period comes first, with a break at the seam."""
    wrap = np.where(shifts > 0, stints.start + stints.period - shifts, np.inf)
    parts = cut(runs, wrap[stints.of_run])
    stint = stints.of_run[parts.run]
    late = parts.start >= wrap[stint]
    seam = np.where(shifts > 0, SEAM * runs.end.max(), 0.0)
    delay = shifts[stint] + np.where(late, -stints.period[stint], seam[stint])
    order = np.argsort(2 * stint + ~late, kind="stable")  # By stint, and within each the late first.
    return parts._replace(delay=delay).take(order)


def _divide(runs: Runs, shortest: float) -> tuple[Ints, Floats, Floats]:
    """The stint of each run, and the start and length of each stint."""
    arrives = np.diff(runs.entity, prepend=-1) > 0
    extent = runs.end[np.roll(arrives, -1)] - runs.start[arrives]
    absence = runs.start - np.roll(runs.end, 1)
    begins = arrives | (absence > np.maximum(_LONG_ABSENCE * extent[runs.entity], shortest))
    start = runs.start[begins]
    end = runs.end[np.roll(begins, -1)]
    return np.cumsum(begins) - 1, start, end - start
