"""Tracks shifted in time, each around its own period of tracking."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import Runs, make_runs

DAY = 86400.0
_ENOUGH_DAYS = 3
_LONG_ABSENCE = 0.1  # of the time from an entity's first fix to its last
_SEAM = 2.0**-36  # of the span: too short to matter, and too long to be taken for rounding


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
        of_run, start, length = _divide(runs, DAY + 2 * _SEAM * tracks.span)
        days = np.ceil(length / DAY)
        tracked = runs.end - runs.start
        if tracked[days[of_run] >= _ENOUGH_DAYS].sum() > tracked.sum() / 2:
            return Stints(of_run, start, DAY * days, daily=True)
    return Stints(*_divide(runs, 2 * _SEAM * tracks.span), daily=False)


def draw_shifts(stints: Stints, random: np.random.Generator) -> Floats:
    """A shift for each stint, uniform over its period."""
    shifts = random.random(len(stints.start)) * stints.period
    return DAY * np.floor(shifts / DAY) if stints.daily else shifts


def shifted(runs: Runs, stints: Stints, shifts: Floats) -> Runs:
    """Each stint delayed. What passes the end of its period comes first, with a break at the seam."""
    wrap = np.where(shifts > 0, stints.start + stints.period - shifts, np.inf)
    fixes = _cut(runs, stints, wrap)
    late = fixes.times >= wrap[fixes.stint]
    shift = shifts[fixes.stint]
    seam = np.where(shift > 0, _SEAM * runs.end.max(), 0.0)
    times = np.maximum(fixes.times + shift + np.where(late, -stints.period[fixes.stint], seam), 0.0)
    order = np.argsort(2 * fixes.stint + ~late, kind="stable")  # By stint, and within each the late first.
    return _assemble(_Fixes._make(column[order] for column in fixes._replace(times=times)))


def only_cut(runs: Runs, stints: Stints, shifts: Floats) -> Runs:
    """The tracks at their true times, with a break wherever :func:`shifted` has a seam."""
    return _assemble(_cut(runs, stints, stints.start + shifts))


class _Fixes(NamedTuple):
    entity: Ints
    stint: Ints
    piece: Ints  # differs between two fixes with an absence between them
    times: Floats
    positions: Floats


def _divide(runs: Runs, shortest: float) -> tuple[Ints, Floats, Floats]:
    """The stint of each run, and the start and length of each stint."""
    arrives = np.diff(runs.entity, prepend=-1) > 0
    extent = runs.end[np.roll(arrives, -1)] - runs.start[arrives]
    absence = runs.start - np.roll(runs.end, 1)
    begins = arrives | (absence > np.maximum(_LONG_ABSENCE * extent[runs.entity], shortest))
    start = runs.start[begins]
    end = runs.end[np.roll(begins, -1)]
    return np.cumsum(begins) - 1, start, end - start


def _cut(runs: Runs, stints: Stints, moments: Floats) -> _Fixes:
    """All fixes, with one more at each stint's moment and one just before it."""
    run = np.repeat(np.arange(len(runs.start)), np.diff(runs.first))
    moment = moments[stints.of_run[run]]
    late: Bools = runs.times >= moment
    steps = np.flatnonzero((run[1:] == run[:-1]) & late[1:] & ~late[:-1])
    just_before = np.maximum(moment[steps] - _SEAM * runs.end.max(), runs.times[steps])
    added = np.column_stack((just_before, moment[steps])).ravel()
    before = np.repeat(steps, 2)
    share = (added - runs.times[before]) / (runs.times[before + 1] - runs.times[before])
    places = runs.positions[before] + share[:, None] * (runs.positions[before + 1] - runs.positions[before])
    run = np.insert(run, before + 1, run[before])
    times = np.insert(runs.times, before + 1, added)
    stint = stints.of_run[run]
    positions = np.insert(runs.positions, before + 1, places, axis=0)
    piece = 2 * run + (times >= moments[stint])
    return _Fixes(runs.entity[run], stint, piece, times, positions)


def _assemble(fixes: _Fixes) -> Runs:
    """Runs from fixes in order. Of two that have come to share a time, the second is dropped."""
    kept = np.append(True, (np.diff(fixes.times) > 0) | (np.diff(fixes.entity) > 0))
    cut = np.diff(fixes.piece[kept]) != 0
    return make_runs(fixes.entity[kept], fixes.times[kept], fixes.positions[kept], cut)
