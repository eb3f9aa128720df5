"""The time axis, from which long stretches with fewer than two entities tracked are cut."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from trajgroup._util.arrays import Floats

Window = tuple[float, float]
"""A start and an end, as offsets."""

# All are shares of the time in which at least two entities are tracked.
_SHORTEST_GAP = 0.04
_CUT_LENGTH = 0.012
_ALL_CUTS = 0.2  # Very many cuts are shorter, and take no more than this together.


class CutAxis:
    """Maps offsets to *positions* along the axis and back.

    Outside the gaps a position advances as the offset does. Each gap shrinks to `cut_length`, which leaves
    room for a mark and keeps the map one-to-one. Without gaps, positions are offsets.

    Parameters
    ----------
    gaps
        ``(gaps, 2)``: the start and the end of each stretch to cut, ascending and disjoint.
    """

    def __init__(self, gaps: ArrayLike = (), cut_length: float = 0.0) -> None:
        self.gaps: Floats = np.reshape(np.asarray(gaps, float), (-1, 2))
        savings = self.gaps[:, 1] - self.gaps[:, 0] - cut_length
        saved_after = np.cumsum(savings)
        self._saved = np.column_stack((saved_after - savings, saved_after)).ravel()
        self._offsets = self.gaps.ravel()

    def position(self, offsets: ArrayLike) -> Floats:
        offsets = np.asarray(offsets, float)
        if not len(self.gaps):
            return offsets
        return offsets - np.interp(offsets, self._offsets, self._saved)

    def offset(self, positions: ArrayLike) -> Floats:
        positions = np.asarray(positions, float)
        if not len(self.gaps):
            return positions
        return positions + np.interp(positions, self._offsets - self._saved, self._saved)

    def length(self, window: Window) -> float:
        """How much of the axis a window takes."""
        start, end = self.position(window)
        return float(end - start)

    def share(self, offsets: ArrayLike, window: Window) -> Floats:
        """How far along a window some offsets lie: 0 at its start and 1 at its end."""
        return (self.position(offsets) - self.position(window[0])) / self.length(window)

    def at_share(self, shares: ArrayLike, window: Window) -> Floats:
        """The inverse of :meth:`share`."""
        return self.offset(self.position(window[0]) + np.asarray(shares, float) * self.length(window))

    def spaced(self, window: Window, count: int) -> Floats:
        """Offsets from the window's start to its end, evenly spread along the axis."""
        return np.clip(self.at_share(np.linspace(0, 1, count), window), *window)

    def gaps_in(self, window: Window) -> Floats:
        """The gaps that show in a window, cut to it."""
        overlaps = (self.gaps[:, 0] < window[1]) & (self.gaps[:, 1] > window[0])
        return np.clip(self.gaps[overlaps], *window)

    def stretches_in(self, window: Window) -> Floats:
        """``(stretches, 2)``: what is left of a window between the gaps."""
        stretches = np.concatenate(([window[0]], self.gaps_in(window).ravel(), [window[1]])).reshape(-1, 2)
        return stretches[stretches[:, 0] < stretches[:, 1]]


UNCUT = CutAxis()


def cut_axis(starts: Floats, ends: Floats) -> CutAxis:
    """The axis for entities that are present in these runs."""
    times, present = count_present(starts, ends)
    is_sparse = np.concatenate(([False], present < 2, [False]))
    sparse = times[np.flatnonzero(np.diff(is_sparse))].reshape(-1, 2)
    lengths = sparse[:, 1] - sparse[:, 0]
    shared_time = float(np.diff(times)[present >= 2].sum())
    if shared_time == 0:
        return UNCUT
    long = np.flatnonzero(lengths > _SHORTEST_GAP * shared_time)
    return CutAxis(sparse[long], shared_time * min(_CUT_LENGTH, _ALL_CUTS / max(len(long), 1)))


def count_present(starts: Floats, ends: Floats) -> tuple[Floats, np.ndarray]:
    """The times at which a run starts or ends, and how many runs last from each to the next."""
    times = np.union1d(starts, ends)
    started = np.searchsorted(np.sort(starts), times[:-1], "right")
    ended = np.searchsorted(np.sort(ends), times[:-1], "right")
    return times, started - ended


def time_with_at_least(starts: Floats, ends: Floats, least: int) -> tuple[Floats, Floats]:
    """The times at which a run starts or ends, and for how long until each so many have been present."""
    times, present = count_present(starts, ends)
    return times, np.append(0.0, np.cumsum(np.diff(times) * (present >= least)))
