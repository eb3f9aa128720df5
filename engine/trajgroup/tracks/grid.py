"""Runs from an array of shape (time, entity, axis)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats
from trajgroup.errors import InputError
from trajgroup.report import Report, listing
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.gaps import find_gaps
from trajgroup.tracks.runs import Runs, make_runs
from trajgroup.tracks.stamps import TimeAxis


def from_grid(xy: Any, times: Any, ids: Any, max_gap: Any) -> tuple[list[Hashable], Runs, Clock, Report]:
    """The parts of a `Trajectories`. Entities keep their order; those never present are left out."""
    xy = check_grid(xy, "xy")
    names = _check_ids(ids, xy.shape[1])
    axis, stamps = _check_times(times, len(xy))
    if (stamps[1:] <= stamps[:-1]).any():
        order = np.argsort(stamps)
        xy = xy[order]
        stamps = stamps[order]
    present = _presence(xy)
    seen = present.any(axis=1)
    used = np.flatnonzero(present.any(axis=0))
    window = slice(used[0], used[-1] + 1)
    clock, offsets = axis.offsets(stamps[window])
    if not (np.isfinite(offsets[-1]) and (np.diff(offsets) > 0).all()):
        raise InputError("times spans too wide a range to tell its values apart. Look for a stray value.")
    runs, limit = _runs(xy[window], present[:, window], offsets, clock, max_gap)
    unseen = [repr(names[i]) for i in np.flatnonzero(~seen)]
    report = Report(
        entities=int(seen.sum()),
        fixes=len(runs.times),
        gaps_cut=len(runs.entity) - int(seen.sum()),
        share_cut=share_absent(runs),
        tz=str(axis.zone) if axis.zone else None,
        max_gap=limit,
        notes=(f"Left out because they have no position at any time: {listing(unseen)}.",) if unseen else (),
    )
    return [names[i] for i in np.flatnonzero(seen)], runs, clock, report


def share_absent(runs: Runs) -> float:
    """The share of the time between each entity's first and last fix in which it is absent."""
    absent = (runs.start[1:] - runs.end[:-1])[runs.entity[1:] == runs.entity[:-1]].sum()
    return float(absent / (absent + (runs.end - runs.start).sum())) if absent else 0.0


def check_grid(xy: Any, name: str) -> Floats:
    """`xy` as floats of shape (time, entity, 2 or 3), with NaN where it was masked."""
    expected = "Give real numbers in the shape (time, entity, 2 or 3), with NaN where an entity is absent."
    try:
        if np.asarray(xy).dtype.kind in "cmMV":
            raise TypeError(f"its type is {np.asarray(xy).dtype}")
        array: Floats = np.ma.filled(np.ma.asarray(xy, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers ({error}). {expected}") from None
    if array.ndim != 3 or array.shape[2] not in (2, 3) or not array.size:
        raise InputError(f"{name} has the shape {array.shape}. {expected}")
    return array


def _presence(xy: Floats) -> Bools:
    """Whether each (entity, time) has a position."""
    if np.isinf(xy).any():
        time, entity, _ = np.argwhere(np.isinf(xy))[0]
        raise InputError(f"xy is infinite for entity {entity} at step {time}. Use NaN for an absence.")
    absent = np.isnan(xy[..., 0])
    for axis in range(1, xy.shape[2]):
        absent |= np.isnan(xy[..., axis])
    if absent.all():
        raise InputError("xy holds no position: there is a NaN for every entity at every time.")
    return np.ascontiguousarray(~absent.T)


def _runs(xy: Floats, present: Bools, offsets: Floats, clock: Clock, max_gap: Any) -> tuple[Runs, Any]:
    counts = present.sum(axis=1)
    entity = np.repeat(np.arange(np.count_nonzero(counts), dtype=np.int32), counts[counts > 0])
    positions = np.ascontiguousarray(xy.transpose(1, 0, 2)).reshape(-1, xy.shape[2])
    times = np.tile(offsets, len(present))
    flat = present.ravel()
    if flat.all():
        positions = positions.copy() if np.may_share_memory(positions, xy) else positions
        cut = np.zeros(len(times) - 1, dtype=bool)
    else:
        kept = np.flatnonzero(flat)
        times = times[kept]
        positions = positions.take(kept, axis=0)
        cut = np.diff(kept) > 1
    if max_gap is None:
        return make_runs(entity, times, positions, cut), None
    gaps = find_gaps(entity, times, clock, max_gap)
    return make_runs(entity, times, positions, cut | gaps.cut), gaps.max_gap


def _check_ids(ids: Any, count: int) -> list[Hashable]:
    if ids is None:
        return list(range(count))
    try:
        names = [name.item() if isinstance(name, np.generic) else name for name in ids]
        repeated = [repr(name) for name, times in Counter(names).items() if times > 1]
    except TypeError:
        raise InputError(f"ids={ids!r:.60}: give a list of names or numbers, one for each entity.") from None
    if len(names) != count:
        raise InputError(f"ids has {len(names)} values and xy has {count} entities. Give one id for each.")
    if repeated:
        raise InputError(f"ids repeats {listing(repeated)}. Give each entity an id of its own.")
    if any(pd.isna(name) is True for name in names):
        raise InputError("ids holds a missing value. Give each entity a name or a number.")
    return names


def _check_times(times: Any, count: int) -> tuple[TimeAxis, NDArray[Any]]:
    if times is None:
        return TimeAxis(), np.arange(count, dtype=float)
    if np.shape(times) != (count,):
        raise InputError(
            f"times has the shape {np.shape(times)} and xy has {count} steps. Give one for each."
        )
    index = pd.Index(times)
    if index.hasnans or (index.dtype.kind == "f" and np.isinf(index.to_numpy(float)).any()):
        raise InputError("times holds a missing or infinite value. Remove that step from times and from xy.")
    axis, stamps = _stamps(index)
    repeats = pd.Index(stamps).duplicated()
    if repeats.any():
        raise InputError(
            f"times repeats {index[repeats][0]}. Give each step its own time, or use trajgroup.read."
        )
    return axis, stamps


def _stamps(index: pd.Index) -> tuple[TimeAxis, NDArray[Any]]:
    index = index.infer_objects()
    if index.dtype.kind in "iuf":
        return TimeAxis(), index.to_numpy(float if index.dtype.kind == "f" else np.int64)
    if index.dtype.kind == "m":
        return TimeAxis(unit="s"), np.asarray(index / pd.Timedelta(seconds=1), dtype=float)
    try:
        if index.dtype.kind != "M":
            texts = index.astype(str)
            zoned = texts.str.contains(r":\d\d(?:\.\d+)?\s*(?:Z|[+-][\d:]+)$").all()
            if not texts.str.match(r"\d{4}-\d").all():
                raise ValueError
            index = pd.to_datetime(texts, format="ISO8601", utc=zoned)
        dates = pd.DatetimeIndex(index)
    except (TypeError, ValueError):
        raise InputError(
            f"times begins with {index[0]!r}. Give numbers, timedeltas, or dates such as '2021-03-20 10:00', "
            "all with a time zone or all without."
        ) from None
    return TimeAxis(True, dates.tz), dates.as_unit("us").asi8
