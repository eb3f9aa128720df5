"""Seeded samples of the tracks, whose cost hardly depends on the number of fixes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.tracks.runs import Runs

_SAMPLED_STEPS = 4000
_SAMPLED_INSTANTS = 2000
_NEARBY = 1 / 8  # of a track


class Sightings(NamedTuple):
    """All runs that are present at some instants."""

    instant: Ints
    run: Ints
    time: Floats


class Contacts(NamedTuple):
    """Pairs of runs that are linked at some time."""

    a: Ints
    b: Ints
    time: Floats

    def some(self, count: int, random: np.random.Generator) -> Contacts:
        chosen = random.permutation(len(self.time))[:count]
        return Contacts._make(column[chosen] for column in self)

    def overlap(self, runs: Runs) -> tuple[Floats, Floats]:
        """From when until when both runs are present."""
        start = np.maximum(runs.start[self.a], runs.start[self.b])
        return start, np.minimum(runs.end[self.a], runs.end[self.b])


def usual_step(runs: Runs) -> float:
    """The median time from one fix to the next in a run, or 0 if all fixes are alone."""
    steps_so_far = np.cumsum(np.diff(runs.first) - 1)
    if not steps_so_far[-1]:
        return 0.0
    step = np.random.default_rng(0).integers(steps_so_far[-1], size=_SAMPLED_STEPS)
    fix = step + np.searchsorted(steps_so_far, step, "right")
    return float(np.median(runs.times[fix + 1] - runs.times[fix]))


def usual_detour(runs: Runs, steps: int = 1) -> float:
    """The median distance of a fix from where those some `steps` before and after would put it, or else 0."""
    fix = np.random.default_rng(0).integers(len(runs.times), size=_SAMPLED_STEPS)
    run = np.searchsorted(runs.first, fix, "right") - 1
    fix = fix[(runs.first[run] <= fix - steps) & (fix + steps < runs.first[run + 1])]
    if not len(fix):
        return 0.0
    three = np.array([fix - steps, fix, fix + steps])
    earlier, now, later = runs.times[three]
    before, here, after = runs.positions[three]
    share = (now - earlier) / (later - earlier)
    return float(np.median(np.linalg.norm(here - before - share[:, None] * (after - before), axis=1)))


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
    return sightings_at(runs, np.sort(times[np.cumsum(present) - present < count]))


def sightings_at(runs: Runs, times: Floats) -> Sightings:
    """Everyone who is present at some ascending times."""
    low = np.searchsorted(times, runs.start)
    high = np.searchsorted(times, runs.end, "right")
    run = np.repeat(np.arange(len(low)), high - low)
    instant = np.arange(len(run)) + (high - np.cumsum(high - low))[run]
    return Sightings(instant, run, times[instant])


def at_other_times(runs: Runs, sightings: Sightings, random: np.random.Generator) -> Sightings:
    """The same entities, each a random number of its own fixes later. After its last fix comes its first."""
    first = _first_fixes(runs)
    entity = runs.entity[sightings.run]
    counts = np.diff(first)
    fix, _, share = _step_at(runs, sightings.run, sightings.time)
    later = fix - first[entity] + random.integers(counts)[entity]
    return _in_steps(runs, sightings.instant, first[entity] + later % counts[entity], share)


def at_nearby_times(runs: Runs, sightings: Sightings, lag: float) -> Sightings:
    """The same entities, each earlier or later by up to about `lag`, or a small part of its track if less."""
    first = _first_fixes(runs)
    entity = runs.entity[sightings.run]
    tracked = np.bincount(runs.entity, runs.end - runs.start)
    part = np.divide(lag, tracked, out=np.ones(len(tracked)), where=tracked > 0)
    most = np.ceil(np.diff(first) * np.minimum(part, _NEARBY)).astype(np.int64)[entity]
    fix, _, share = _step_at(runs, sightings.run, sightings.time)
    low = np.maximum(fix - most, first[entity])
    high = np.minimum(fix + most + 1, first[entity + 1])
    return _in_steps(runs, sightings.instant, np.random.default_rng(0).integers(low, high), share)


def _first_fixes(runs: Runs) -> Ints:
    """Where the fixes of each entity begin, and where those of the last end."""
    return runs.first[np.searchsorted(runs.entity, np.arange(runs.entity[-1] + 2))]


def _in_steps(runs: Runs, instant: Ints, fix: Ints, share: Floats) -> Sightings:
    """Some way from each fix to the next. Errors average out there, which would else pass for closeness."""
    run = np.searchsorted(runs.first, fix, "right") - 1
    ahead = np.minimum(fix + 1, runs.first[run + 1] - 1)
    return Sightings(instant, run, runs.times[fix] + share * (runs.times[ahead] - runs.times[fix]))


def locate(runs: Runs, run: Ints, time: Floats) -> Floats:
    """The position of each run at its own time. It is plain NumPy, so nothing has to be compiled first."""
    fix, ahead, share = _step_at(runs, run, time)
    return runs.positions[fix] + share[:, None] * (runs.positions[ahead] - runs.positions[fix])


def separations(runs: Runs, contacts: Contacts, times: Floats) -> Floats:
    """The distance of each pair at its row of `times`, or NaN where one of the two runs is absent."""
    start, end = contacts.overlap(runs)
    inside = np.clip(times, start[:, None], end[:, None])
    a, b = (locate(runs, np.repeat(run, times.shape[1]), inside.ravel()) for run in (contacts.a, contacts.b))
    return np.where(inside == times, np.linalg.norm(a - b, axis=1).reshape(times.shape), np.nan)


def _step_at(runs: Runs, run: Ints, time: Floats) -> tuple[Ints, Ints, Floats]:
    """The fixes around each time, and the share of the way from one to the other."""
    fix = fix_before(runs, run, time)
    ahead = np.minimum(fix + 1, runs.first[run + 1] - 1)
    step = runs.times[ahead] - runs.times[fix]
    return fix, ahead, np.divide(time - runs.times[fix], step, out=np.zeros(len(fix)), where=step > 0)


def fix_before(runs: Runs, run: Ints, time: Floats) -> Ints:
    """The last fix of each run at or before its time, by one bisection for all."""
    low = runs.first[run]
    high = runs.first[run + 1]
    for _ in range(int((high - low).max(initial=0)).bit_length()):
        middle = (low + high) // 2
        reached = runs.times[middle] <= time
        low = np.where(reached, middle, low)
        high = np.where(reached, high, middle)
    return low
