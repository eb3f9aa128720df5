"""A part of the tracks: some entities, within a window of time."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.errors import UserError
from trajgroup.report import listing
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.runs import Runs, make_runs


def choose(names: Sequence[Hashable], ids: Any) -> Bools:
    """Which entities `ids` names. An id may also be given as the text that it prints as."""
    if ids is None:
        return np.ones(len(names), dtype=bool)
    numbers: dict[Hashable, int] = {str(name): i for i, name in enumerate(names)}
    numbers.update({name: i for i, name in enumerate(names)})
    single = (
        isinstance(ids, str) or not isinstance(ids, Iterable) or (isinstance(ids, tuple) and ids in numbers)
    )
    wanted = [ids] if single else list(ids)
    unknown = [repr(name) for name in wanted if not isinstance(name, Hashable) or name not in numbers]
    if unknown or not wanted:
        problem = f"there is no entity {listing(unknown)}" if unknown else "the list is empty"
        raise UserError(f"ids: {problem}. Choose from {listing([repr(name) for name in names])}.")
    return np.isin(np.arange(len(names)), [numbers[name] for name in wanted])


def window(runs: Runs, clock: Clock, start: Any, end: Any) -> tuple[float, float]:
    """The offsets of the user's bounds. A bound that misses a fix only by rounding is at that fix."""
    low = -np.inf if start is None else _snap(runs, clock, clock.offset(start, "start"))
    high = np.inf if end is None else _snap(runs, clock, clock.offset(end, "end"))
    if low > high:
        raise UserError(f"start={start!r} is after end={end!r}. Swap them.")
    return low, high


def clip(runs: Runs, chosen: Bools, low: float, high: float) -> tuple[Runs, Bools] | None:
    """The runs of the chosen entities within [low, high], if any, and which of the old points they keep.

    They are in the old numbers and offsets.
    """
    inside = chosen[runs.entity] & (runs.start <= high) & (runs.end >= low)
    if not inside.any():
        return None
    run = np.repeat(np.arange(len(inside)), np.diff(runs.first))
    # Keep the nearest fix beyond each bound too, and then slide it along its step to the bound.
    crosses = run[1:] == run[:-1]
    enters = np.flatnonzero(crosses & (runs.times[:-1] < low) & (runs.times[1:] > low))
    leaves = np.flatnonzero(crosses & (runs.times[:-1] < high) & (runs.times[1:] > high))
    times = runs.times.copy()
    positions = runs.positions.copy()
    times[enters] = low
    positions[enters] = _position(runs, enters, low)
    if low < high:
        times[leaves + 1] = high
        positions[leaves + 1] = _position(runs, leaves, high)
    kept = inside[run] & (times >= low) & (times <= high)
    return make_runs(runs.entity[run[kept]], times[kept], positions[kept], np.diff(run[kept]) > 0), kept


def restart(runs: Runs, clock: Clock) -> tuple[Ints, Runs, Clock]:
    """The old number of each entity that is left, with runs and a clock that count from 0 again."""
    kept, entity = np.unique(runs.entity, return_inverse=True)
    shift = float(runs.start.min())
    whole = isinstance(clock.origin, int) and shift.is_integer()
    origin = clock.origin + int(shift) if whole else clock.time(shift)
    runs = runs._replace(
        times=runs.times - shift,
        entity=entity.astype(np.int32),
        start=runs.start - shift,
        end=runs.end - shift,
    )
    return kept, runs, replace(clock, origin=origin)


def _snap(runs: Runs, clock: Clock, offset: float) -> float:
    nearest = float(runs.times[np.abs(runs.times - offset).argmin()])
    exact = isinstance(clock.origin, int)
    slack = 4 * np.spacing(nearest) if exact else 0.75 * clock.slack(float(runs.end.max()))
    return nearest if abs(nearest - offset) <= slack else offset


def _position(runs: Runs, before: Ints, time: float) -> Floats:
    share = (time - runs.times[before]) / (runs.times[before + 1] - runs.times[before])
    return runs.positions[before] + share[:, None] * (runs.positions[before + 1] - runs.positions[before])
