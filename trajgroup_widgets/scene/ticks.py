"""Round numbers and dates for axes."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from trajgroup.tracks.clock import Clock
from trajgroup_widgets.scene.picture import Tick
from trajgroup_widgets.scene.time_axis import UNCUT, CutAxis, Window

_DAY = 86400
_MONTH = 30.4 * _DAY
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_DAY_STEPS = (_DAY, 2 * _DAY, 4 * _DAY, 7 * _DAY, 14 * _DAY)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 600, 1200)
_CLOSEST_TICKS = 0.97  # of their usual distance, across a cut


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, … that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(k * power for k in (1, 2, 5, 10) if k * power >= least * (1 - 1e-9))


def round_down(most: float) -> float:
    """The largest of 1, 2, 5, 10, … that is at most `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return next((k * power for k in (5, 2) if k * power <= most), power)


def number_ticks(low: float, high: float, most: float) -> list[Tick]:
    return _multiples(round_step((high - low) / max(most, 1)), low, high)


def _multiples(step: float, low: float, high: float) -> list[Tick]:
    decimals = max(0, -math.floor(math.log10(step)))
    values = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
    return [Tick(value, f"{value + 0.0:.{decimals}f}") for value in values.tolist()]


def time_ticks(clock: Clock, window: Window, most: float, axis: CutAxis = UNCUT) -> list[Tick]:
    """Ticks at offsets, none of them in a gap. After each gap the first tick says its date in full."""
    least = axis.length(window) / max(most, 1)
    ticks: list[Tick] = []
    for start, end in axis.stretches_in(window).tolist() or [window]:
        if ticks:
            start = max(start, float(axis.offset(axis.position(ticks[-1].at) + _CLOSEST_TICKS * least)))
        if start < end:
            ticks += _ticks_in(clock, (start, end), least)
    return ticks


def _ticks_in(clock: Clock, window: Window, least: float) -> list[Tick]:
    """Ticks that are at least so far apart. Dates are round in the data's own time zone."""
    start, end = window
    if not clock.dated:
        ticks = _multiples(round_step(least), clock.time(start), clock.time(end))
        return [Tick(tick.at - clock.origin, tick.text) for tick in ticks]
    first, last = (clock.time(offset).tz_localize(None) for offset in window)
    if least > _DAY_STEPS[-1]:
        months = next((k for k in _MONTH_STEPS if k * _MONTH >= least), _MONTH_STEPS[-1])
        wall = pd.date_range(first.normalize(), last, freq="MS")
        wall = wall[(wall.year * 12 + wall.month - 1) % months == 0]
    else:
        step = round_step(least) if least < 1 else next(k for k in _CLOCK_STEPS + _DAY_STEPS if k >= least)
        every = pd.Timedelta(microseconds=max(round(step * 1e6), 1))
        wall = pd.date_range(first.ceil(every), last, freq=every)
    stamps = wall.tz_localize(clock.origin.tz, ambiguous=np.ones(len(wall), bool), nonexistent="NaT").dropna()
    inside = [(at, stamp) for stamp in stamps if start <= (at := clock.offset(stamp)) <= end]
    return [Tick(at, _date_text(stamp, least, k == 0)) for k, (at, stamp) in enumerate(inside)]


def _date_text(stamp: pd.Timestamp, step: float, first: bool) -> str:
    day = f"{stamp.day} {stamp:%b}"
    if step > _DAY_STEPS[-1]:
        return f"{stamp:%b %Y}"
    if step > _CLOCK_STEPS[-1]:
        return f"{day} {stamp.year}" if first else day
    if step <= 30:
        return f"{stamp:%H:%M:%S.%f}".rstrip("0").rstrip(".")
    if stamp.hour == stamp.minute == 0:
        return day
    return f"{day} {stamp:%H:%M}" if first else f"{stamp:%H:%M}"


def time_title(clock: Clock) -> str:
    unit = clock.origin.tz if clock.dated else clock.unit
    return f"time ({unit})" if unit else "time"
