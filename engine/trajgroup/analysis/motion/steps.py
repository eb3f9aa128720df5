"""The time between two samples: the user's, or the median interval between the members' fixes."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.core import EntitySets
from trajgroup.errors import UserError
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.tracks import Trajectories

_WITHOUT_INTERVALS = 1.0  # Members that have only lone fixes are sampled once, whatever the step.
_MOST_SAMPLES = 1e9  # over the whole span. More would take hours.


def check_step(tracks: Trajectories, step: Any, name: str = "step") -> float | None:
    """A user's time between samples as a difference of offsets, or None if none was given."""
    if step is None:
        return None
    length = tracks.clock.length(step, name)
    if length * _MOST_SAMPLES <= tracks.span:
        raise UserError(f"{name}={step!r} is too short. Give about the time between two fixes, or more.")
    return length


class _SortedIntervals(NamedTuple):
    """The intervals of entity e, in ascending order, are ``lengths[first[e]:first[e + 1]]``."""

    first: Ints
    lengths: Floats


class Steps:
    """The step for any set of entities: the one given, or else the median interval between their fixes."""

    def __init__(self, tracks: Trajectories, given: float | None, entities: Ints | None = None) -> None:
        """If the sets will hold only some `entities`, name them to spare the work on the others."""
        self._common = given
        if given is None:
            self._intervals = _sorted_intervals(tracks, entities)
            lengths = self._intervals.lengths
            if not len(lengths):
                self._common = _WITHOUT_INTERVALS
            elif lengths.min() == lengths.max():
                self._common = float(lengths[0])

    def of(self, sets: EntitySets) -> Floats:
        steps = np.full(len(sets.first) - 1, self._common or _WITHOUT_INTERVALS)
        if self._common is None:
            _find_medians(self._intervals, sets, steps)
        return steps

    def overall(self) -> float:
        return self._common or float(np.median(self._intervals.lengths))


def _sorted_intervals(tracks: Trajectories, entities: Ints | None) -> _SortedIntervals:
    """The intervals between consecutive fixes. An absence is none."""
    runs = tracks.runs
    is_fix = tracks.given_points()
    chosen_runs = np.isin(runs.entity, entities) if entities is not None else np.ones(len(runs.entity), bool)
    fixes_in_run = np.add.reduceat(is_fix, runs.first[:-1], dtype=np.int64)[chosen_runs]
    is_fix &= np.repeat(chosen_runs, np.diff(runs.first))
    lengths = np.delete(np.diff(runs.times[is_fix]), np.cumsum(fixes_in_run)[:-1] - 1)
    counts = np.bincount(runs.entity[chosen_runs], fixes_in_run - 1, len(tracks)).astype(np.int64)
    first = np.concatenate(([0], np.cumsum(counts)))
    if len(lengths):
        _even_out(lengths, tracks.clock.slack(tracks.span))
        if lengths.min() < lengths.max():
            for low, high in pairwise(first.tolist()):
                lengths[low:high].sort()
    return _SortedIntervals(first, lengths)


def _even_out(lengths: Floats, rounding: float) -> None:
    """Give their mean to the intervals that differ from the usual one only by rounding.

    Intervals of 0.1 are not all 0.1. Samples that are one such interval apart would drift off the fixes.
    """
    sample = np.sort(lengths[:: math.isqrt(len(lengths))])
    usual = sample[len(sample) // 2]
    margin = 2 * rounding
    alike = (lengths >= usual - margin) & (lengths <= usual + margin)
    lengths[alike] = usual + (lengths[alike] - usual).mean()


@kernel
def _find_medians(intervals: _SortedIntervals, sets: EntitySets, out: Floats) -> None:
    for k in range(len(out)):
        members = sets.entities[sets.first[k] : sets.first[k + 1]]
        count = 0
        for entity in members:
            count += intervals.first[entity + 1] - intervals.first[entity]
        if count:
            out[k] = (
                _ranked(intervals, members, (count - 1) // 2) + _ranked(intervals, members, count // 2)
            ) / 2


@helper
def _ranked(intervals: _SortedIntervals, members: Ints, rank: int) -> float:
    """The members' interval that has `rank` others before it, by bisection of the values."""
    first, lengths = intervals
    low = np.inf
    high = 0.0
    for entity in members:
        if first[entity] < first[entity + 1]:
            middle = first[entity] + first[entity + 1]
            low = min(low, lengths[(middle - 1) // 2])
            high = max(high, lengths[middle // 2])
    while low < high:
        trial = (low + high) / 2
        if trial == high:  # They are neighbouring floats.
            trial = low
        within = 0
        below = 0.0
        above = np.inf
        for entity in members:
            end = first[entity]
            if end < first[entity + 1] and lengths[end] <= trial:
                end = last_at_or_before(lengths, end, first[entity + 1], trial) + 1
                below = max(below, lengths[end - 1])
            if end < first[entity + 1]:
                above = min(above, lengths[end])
            within += end - first[entity]
        if within > rank:
            high = below
        else:
            low = above
    return high
