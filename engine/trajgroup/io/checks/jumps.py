"""Fixes that look like errors of the device. They are only flagged."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.tracks.runs import step_lengths

_TIMES_USUAL = 30
_TIMES_EXTREME = 20


def find_jumps(entity: Ints, times: Floats, points: Floats) -> Ints:
    """Sorted fixes that lie far off a quick way out and back, or beyond a step unlike any other."""
    lengths = step_lengths(points)
    lengths[entity[1:] != entity[:-1]] = 0
    stride = len(lengths) // 100_000 + 1
    moving = stride * np.flatnonzero(lengths[::stride])
    if len(moving) < 3:
        return np.empty(0, dtype=np.int64)
    usual_length, extreme_length = np.quantile(lengths[moving], [0.5, 0.98], method="lower")
    usual_speed, extreme_speed = np.quantile(_speeds(lengths, times, moving), [0.5, 0.98], method="lower")

    def exceed(length: float, speed: float) -> Bools:
        is_long = lengths > length
        is_long[is_long] = _speeds(lengths, times, np.flatnonzero(is_long)) > speed
        return is_long

    fast = exceed(_TIMES_USUAL * usual_length, _TIMES_USUAL * usual_speed)
    spikes = np.flatnonzero(fast[:-1] & fast[1:]) + 1
    shortcut = np.linalg.norm(points[spikes + 1] - points[spikes - 1], axis=1)
    spikes = spikes[np.minimum(lengths[spikes - 1], lengths[spikes]) > 5 * shortcut]

    wild = exceed(_TIMES_EXTREME * extreme_length, _TIMES_EXTREME * extreme_speed)
    wild[spikes] = wild[spikes - 1] = False
    steps = np.flatnonzero(wild)
    opens_track = (steps == 0) | (entity[steps - 1] != entity[steps])
    return np.union1d(spikes, np.where(opens_track, steps, steps + 1))


def _speeds(lengths: Floats, times: Floats, steps: Ints) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        return lengths[steps] / (times[steps + 1] - times[steps])
