"""Tracks that are cut or moved in time, as a short list that points into the true ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.analysis.sampling import fix_before
from trajgroup.core import Links
from trajgroup.tracks.runs import Runs

SEAM = 2.0**-36  # of the span: too short to matter, and too long to be taken for rounding


class Stretches(NamedTuple):
    """Closed parts of runs with breaks between them, each with a delay, by entity and delayed time."""

    run: Ints
    start: Floats  # in true time
    end: Floats
    delay: Floats

    @classmethod
    def whole(cls, runs: Runs) -> Stretches:
        """The true tracks."""
        return cls(np.arange(len(runs.start)), runs.start, runs.end, np.zeros(len(runs.start)))

    def take(self, which: Ints) -> Stretches:
        return Stretches._make(column[which] for column in self)

    def within(self, low: float, high: float) -> Stretches:
        """The parts that fall into a window of delayed time."""
        meeting = (self.end + self.delay >= low) & (self.start + self.delay <= high)
        run, start, end, delay = self.take(np.flatnonzero(meeting))
        return Stretches(run, np.clip(low - delay, start, end), np.clip(high - delay, start, end), delay)


def cut(runs: Runs, moments: Floats) -> Stretches:
    """The tracks at their true times, with a break just before each run's moment if it lies in the run."""
    broken = (runs.start < moments) & (moments <= runs.end)
    parts = Stretches.whole(runs).take(np.repeat(np.arange(len(broken)), 1 + broken))
    second = np.cumsum(1 + broken)[broken] - 1
    parts.start[second] = moments[broken]
    parts.end[second - 1] = np.maximum(moments[broken] - SEAM * runs.end.max(), runs.start[broken])
    return parts


def cut_links(links: Links, parts: Stretches) -> Links:
    """The links between the `parts` that :func:`cut` gave, from those between the runs."""
    last = np.flatnonzero(np.diff(parts.run, append=parts.run[-1] + 1))
    first = np.append(0, last[:-1] + 1)
    for side in ("a", "b"):
        run = getattr(links, side)
        moment = parts.start[last][run]
        spanning = np.flatnonzero((links.start < moment) & (moment <= links.end))
        part = np.append(np.where(links.start < moment, first[run], last[run]), last[run[spanning]])
        links = Links._make(np.append(column, column[spanning]) for column in links)
        start = np.maximum(links.start, parts.start[part])
        end = np.minimum(links.end, parts.end[part])
        links = links._replace(start=start, end=end, **{side: part.astype(run.dtype)})
    order = np.argsort(links.start, kind="stable")  # Quick, because only the second parts are out of place.
    order = order[(links.start <= links.end)[order]]
    return Links._make(column[order] for column in links)


def copy_out(runs: Runs, stretches: Stretches) -> Runs:
    """A run for each stretch. The entities that have any are numbered afresh."""
    first_fix = fix_before(runs, stretches.run, stretches.start)
    last_of_run = runs.first[stretches.run + 1] - 1
    last_fix = np.minimum(fix_before(runs, stretches.run, stretches.end) + 1, last_of_run)
    room = int((last_fix - first_fix + 1).sum())
    times = np.empty(room)
    positions = np.empty((room, runs.positions.shape[1]))
    first = np.zeros(len(stretches.run) + 1, np.int64)
    _copy(runs, stretches, first_fix, last_fix, times, positions, first)
    filled = np.diff(first) > 0
    entity = np.unique(runs.entity[stretches.run[filled]], return_inverse=True)[1].astype(np.int32)
    first = first[np.append(filled, True)]
    count = first[-1]
    return Runs(times[:count], positions[:count], first, entity, times[first[:-1]], times[first[1:] - 1])


@kernel
def _copy(
    runs: Runs,
    stretches: Stretches,
    first_fix: Ints,
    last_fix: Ints,
    times: Floats,
    positions: Floats,
    first: Ints,
) -> None:
    """Of two fixes that rounding brings to one time, the second is dropped."""
    count = 0
    latest = -np.inf
    for k in range(len(stretches.run)):
        if k > 0 and runs.entity[stretches.run[k]] != runs.entity[stretches.run[k - 1]]:
            latest = -np.inf
        start = stretches.start[k]
        end = stretches.end[k]
        delay = stretches.delay[k]
        for fix in range(first_fix[k], last_fix[k] + 1):
            time = min(max(runs.times[fix], start), end)
            delayed = max(time + delay, 0.0)
            if delayed > latest:
                latest = delayed
                times[count] = delayed
                _place(runs, fix, time, positions, count)
                count += 1
        first[k + 1] = count


@helper
def _place(runs: Runs, fix: int, time: float, positions: Floats, row: int) -> None:
    """Write the position at a time that is no more than a step before or after a fix."""
    if time == runs.times[fix]:
        for axis in range(positions.shape[1]):
            positions[row, axis] = runs.positions[fix, axis]
        return
    before = fix if time > runs.times[fix] else fix - 1
    share = (time - runs.times[before]) / (runs.times[before + 1] - runs.times[before])
    for k in range(positions.shape[1]):
        step = runs.positions[before + 1, k] - runs.positions[before, k]
        positions[row, k] = runs.positions[before, k] + share * step
