"""How much a reading of some rows looks like tracks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints

FEWEST_STEPS = 6  # Fewer prove nothing.
_MOST_CONFLICTS = 0.1
_SMOOTH = 0.8  # Unrelated positions have a roughness near 1, and a random walk of ten fixes near 0.5.
_REGULAR = 0.7
_NEAR_THE_USUAL = 0.25


class Evidence(NamedTuple):
    order: Ints  # the rows that are fixes, by entity and time
    is_step: Bools  # (fixes - 1,) whether a fix and the next are of one entity
    entities: int
    conflicts: float  # the share of fixes that are a second position for one entity and time
    is_lone: bool  # most entities have one fix, although time passes
    step: float  # the mean distance from a fix to the next
    speed: float  # the length of all tracks over their duration
    roughness: float  # the step over the mean distance between fixes that are half a track apart
    regularity: float  # the share of intervals that are near the usual one
    is_bursty: bool = False  # most of the time passes in a few long intervals

    @property
    def fixes(self) -> int:
        return len(self.order)

    @property
    def steps(self) -> int:
        return self.fixes - self.entities

    @property
    def is_conflicted(self) -> bool:
        return self.conflicts > _MOST_CONFLICTS

    @property
    def is_sound(self) -> bool:
        """Whether there are tracks, with one position at a time."""
        return self.fixes > 0 and not (self.is_conflicted or self.is_lone)

    @property
    def is_smooth(self) -> bool:
        return self.roughness < _SMOOTH

    @property
    def is_regular(self) -> bool:
        return self.regularity >= _REGULAR

    def is_cut_by(self, codes: Ints, other: Evidence) -> bool:
        """Whether other labels only cut these tracks into consecutive pieces, as bursts and days do."""
        labels = codes[self.order]
        switches = np.count_nonzero((labels[1:] != labels[:-1]) & self.is_step)
        return bool(switches <= 1.5 * (other.entities - self.entities))


def weigh(codes: Ints, times: Floats, points: Floats) -> Evidence:
    """The evidence for rows with these ids, times and positions. It does not depend on their order."""
    rows = np.flatnonzero((codes >= 0) & ~np.isnan(times + points.sum(axis=1)))
    order = rows[np.lexsort((points[rows, 0], times[rows], codes[rows]))]
    is_step = np.diff(codes[order]) == 0
    if not is_step.any():
        time_passes = len(np.unique(times[order])) > 1
        return Evidence(order, is_step, len(order), 0.0, time_passes, 0.0, 0.0, 1.0, 0.0)
    positions = points[order]
    lengths = np.linalg.norm(np.diff(positions, axis=0), axis=1)[is_step]
    intervals = np.diff(times[order])[is_step]
    first = np.flatnonzero(np.concatenate(([True], ~is_step)))
    sizes = np.diff(first, append=len(order))
    far = _distance_across(positions, first, sizes)
    return Evidence(
        order=order,
        is_step=is_step,
        entities=len(first),
        conflicts=np.count_nonzero((intervals == 0) & (lengths > 0)) / len(order),
        is_lone=bool(2 * np.count_nonzero(sizes == 1) > len(order)),
        step=float(lengths.mean()),
        speed=float(lengths.sum() / intervals.sum()) if intervals.any() else np.inf,
        roughness=float(lengths.mean() / far) if far else 1.0,
        regularity=_regularity(intervals),
        is_bursty=bool(intervals.mean() > 2 * np.median(intervals)),
    )


def _distance_across(positions: Floats, first: Ints, sizes: Ints) -> float:
    start = np.repeat(first, sizes)
    size = np.repeat(sizes, sizes)
    opposite = (start + (np.arange(len(positions)) - start + size // 2) % size).astype(np.int64)
    return float(np.linalg.norm(positions - positions[opposite], axis=1)[size > 1].mean())


def _regularity(intervals: Floats) -> float:
    usual = np.quantile(intervals, 0.5, method="lower")
    return float((abs(intervals - usual) < _NEAR_THE_USUAL * usual).mean())
