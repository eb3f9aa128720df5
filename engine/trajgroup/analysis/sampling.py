"""Seeded samples of the tracks, whose cost hardly depends on the number of fixes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.tracks.runs import Runs

_SAMPLED_STEPS = 4000
_SAMPLED_INSTANTS = 2000


class Sightings(NamedTuple):
    """All runs that are present at some instants."""

    instant: Ints
    run: Ints
    time: Floats


def usual_step(runs: Runs) -> float:
    """The median time from one fix to the next in a run, or 0 if all fixes are alone."""
    steps_so_far = np.cumsum(np.diff(runs.first) - 1)
    if not steps_so_far[-1]:
        return 0.0
    step = np.random.default_rng(0).integers(steps_so_far[-1], size=_SAMPLED_STEPS)
    fix = step + np.searchsorted(steps_so_far, step, "right")
    return float(np.median(runs.times[fix + 1] - runs.times[fix]))


def usual_run(runs: Runs) -> float:
    """The length such that half of all tracked time is in runs at least as long."""
    lengths = np.sort(runs.end - runs.start)
    return float(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)])


def draw_sightings(runs: Runs, count: int, random: np.random.Generator) -> Sightings:
    """About `count` sightings, of everyone at some times of fixes when at least two are present."""
    starts = np.sort(runs.start)
    ends = np.sort(runs.end)
    # Two runs that overlap at all do so at the start of one, so the second choice cannot miss.
    for times in (random.choice(runs.times, _SAMPLED_INSTANTS), starts):
        times = random.permutation(np.unique(times))
        present = np.searchsorted(starts, times, "right") - np.searchsorted(ends, times)
        in_company = present > 1
        times = times[in_company]
        present = present[in_company]
        if len(times):
            break
    times = np.sort(times[np.cumsum(present) - present < count])
    low = np.searchsorted(times, runs.start)
    high = np.searchsorted(times, runs.end, "right")
    run = np.repeat(np.arange(len(low)), high - low)
    instant = np.arange(len(run)) + (high - np.cumsum(high - low))[run]
    return Sightings(instant, run, times[instant])


def at_other_times(runs: Runs, sightings: Sightings, random: np.random.Generator) -> Sightings:
    """The same entities, each a random number of its own fixes later. After its last fix comes its first."""
    first = runs.first[np.searchsorted(runs.entity, np.arange(runs.entity[-1] + 2))]
    entity = runs.entity[sightings.run]
    counts = np.diff(first)
    fix = _fix_before(runs, sightings.run, sightings.time) + random.integers(counts)[entity]
    fix = first[entity] + (fix - first[entity]) % counts[entity]
    return Sightings(sightings.instant, np.searchsorted(runs.first, fix, "right") - 1, runs.times[fix])


def locate(runs: Runs, run: Ints, time: Floats) -> Floats:
    """The position of each run at its own time. It is plain NumPy, so nothing has to be compiled first."""
    fix = _fix_before(runs, run, time)
    ahead = np.minimum(fix + 1, runs.first[run + 1] - 1)
    step = runs.times[ahead] - runs.times[fix]
    share = np.divide(time - runs.times[fix], step, out=np.zeros(len(fix)), where=step > 0)
    return runs.positions[fix] + share[:, None] * (runs.positions[ahead] - runs.positions[fix])


def _fix_before(runs: Runs, run: Ints, time: Floats) -> Ints:
    """The last fix of each run at or before its time, by one bisection for all."""
    low = runs.first[run]
    high = runs.first[run + 1]
    for _ in range(int((high - low).max(initial=0)).bit_length()):
        middle = (low + high) // 2
        reached = runs.times[middle] <= time
        low = np.where(reached, middle, low)
        high = np.where(reached, high, middle)
    return low
