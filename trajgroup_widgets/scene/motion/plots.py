"""A group's motion as small plots over one time axis, in pixels. ``templates/motion.svg`` draws them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks.clock import describe_number
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.motion.portrait import Portrait, Series
from trajgroup_widgets.scene.motion.units import unit_of
from trajgroup_widgets.scene.picture import Tick
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.ticks import round_step, time_ticks, time_title

# In pixels.
WIDTH = 274
_LEFT = 32
_RIGHT = WIDTH - 2
_HEADING = 19
_HEIGHT = 36
_TICK_SPACING = 52
_THINNEST_BAND = 2  # The line hides a thinner one.

_BINS = 120  # With more than two samples to each, a plot shows their mean and their range.
_FEW_SAMPLES = 25  # So few are marked, since the line between them is only a guess.
_ROOM_OVER_THE_LIMIT = 1.3
_STEPS_TO_THE_TOP = 5  # The top of a plot is a multiple of a round step, of which it has at most so many.


class Plot(NamedTuple):
    title: str
    remark: str
    y: float  # of the top
    top: str  # the value there
    line: str  # SVG paths
    band: str
    dots: str
    limit: float | None  # the y of the link distance


class Plots(NamedTuple):
    plots: list[Plot]
    during: tuple[float, float]  # the x of the group's start and end
    window: tuple[float, float]  # the offsets at the left and the right
    ticks: list[Tick]
    time_title: str
    left: float = _LEFT
    right: float = _RIGHT
    height: float = _HEIGHT
    width: float = WIDTH

    def share_at(self, offset: float) -> float:
        """How far across the picture a time is, to a pixel, or -1."""
        return round(float(np.interp(offset, self.window, (_LEFT, _RIGHT), -WIDTH, -WIDTH))) / WIDTH

    def offset_at(self, share: float) -> float:
        return float(np.interp(share * WIDTH, (_LEFT, _RIGHT), self.window))


def motion_plots(portrait: Portrait, geometry: TrackGeometry) -> Plots | None:
    """None for a group of an instant."""
    if portrait.during[0] == portrait.during[1]:
        return None
    clock = geometry.tracks.clock
    plots = [_plot(portrait, name, row, geometry) for row, name in enumerate(portrait.series)]
    ticks = [
        Tick(round(float(_x(portrait, tick.at)), 1), tick.text)
        for tick in time_ticks(clock, portrait.window, (_RIGHT - _LEFT) / _TICK_SPACING)
    ]
    ticks = [tick if tick.at + text_width(tick.text) / 2 <= WIDTH else Tick(tick.at, "") for tick in ticks]
    start, end = _x(portrait, np.array(portrait.during)).round(1).tolist()
    return Plots(plots, (start, end), portrait.window, ticks, time_title(clock))


def _plot(portrait: Portrait, name: str, row: int, geometry: TrackGeometry) -> Plot:
    series = portrait.series[name]
    unit = unit_of(name, geometry)
    times, low, middle, high = _binned(series)
    is_during = (times >= portrait.during[0]) & (times <= portrait.during[1])
    most = float(np.nanmax(high[is_during], initial=0))
    remark = "" if np.isnan(series.mean) else f"mean {describe_number(series.mean * unit.factor)}"
    if name == "polarisation":
        most = 1.0
    elif name == "reach":
        most = max(most, _ROOM_OVER_THE_LIMIT * portrait.link_distance)
        remark = f"2ε = {describe_number(portrait.link_distance)}"
    top = _round_up(most * unit.factor or 1.0)
    bottom = (row + 1) * (_HEADING + _HEIGHT)

    def y(values: Floats | float) -> Floats:
        # What lies far above the plot is cut off when it is drawn.
        return bottom - _HEIGHT * np.minimum(np.multiply(values, unit.factor / top), _HEIGHT)

    x = _x(portrait, times)
    is_known = ~np.isnan(middle)
    band = ""
    if (y(low) - y(high) > _THINNEST_BAND).any():
        outline = np.append(x[is_known], x[is_known][::-1]), y(np.append(high[is_known], low[is_known][::-1]))
        band = _path(*outline)
    dots = ""
    if np.count_nonzero(is_known) <= _FEW_SAMPLES:
        dots = "".join(f"M{a:.1f} {b:.1f}h0" for a, b in zip(x[is_known], y(middle[is_known]), strict=True))
    limit = round(float(y(portrait.link_distance)), 1) if name == "reach" else None
    title = words.with_unit(name.capitalize(), unit.name)
    return Plot(title, remark, bottom - _HEIGHT, f"{top:g}", _path(x, y(middle)), band, dots, limit)


def _binned(series: Series) -> tuple[Floats, Floats, Floats, Floats]:
    """Times, with the least, the mean and the greatest value around each."""
    times = series.times
    values = series.values
    if len(times) <= 2 * _BINS:
        return times, values, values, values
    first = np.unique(np.searchsorted(times, np.linspace(times[0], times[-1], _BINS, endpoint=False)))
    is_known = ~np.isnan(values)
    known = np.add.reduceat(is_known, first, dtype=int)
    total = np.add.reduceat(np.where(is_known, values, 0), first)
    mean = np.divide(total, known, out=np.full(len(first), np.nan), where=known > 0)
    middles = np.add.reduceat(times, first) / np.diff(first, append=len(times))
    return middles, np.fmin.reduceat(values, first), mean, np.fmax.reduceat(values, first)


def _x(portrait: Portrait, times: Floats | float) -> Floats:
    return np.asarray(np.interp(times, portrait.window, (_LEFT, _RIGHT)))


def _round_up(value: float) -> float:
    step = round_step(value / _STEPS_TO_THE_TOP)
    return float(np.ceil(value / step - 1e-9) * step)


def _path(x: Floats, y: Floats) -> str:
    """A line that is broken where a value is missing."""
    is_known = ~np.isnan(y)
    template = "".join(
        np.where(np.append(False, is_known[:-1]), "L%.1f %.1f", "M%.1f %.1f")[is_known].tolist()
    )
    return template % tuple(np.column_stack((x, y))[is_known].ravel().tolist())
