"""The units in which measures of motion are shown."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup.tracks.clock import describe_number
from trajgroup_widgets.scene.geometry import TrackGeometry

_MINUTE = 60  # With fixes so far apart, people think in kilometres and hours.
_HOUR = 3600
_KILOMETRE = 1000
_SLOW = 500  # metres an hour
_COLLAR_STEP = 600  # With denser fixes the usual speed is often only the jitter of those at rest.
_ONE_OF = {"frames": "frame"}


class Unit(NamedTuple):
    name: str = ""
    factor: float = 1.0  # from the library's values

    def describe(self, value: float) -> str:
        """One of the library's values, for people."""
        return "–" if np.isnan(value) else f"{describe_number(value * self.factor)} {self.name}".strip()


def unit_of(measure: str, geometry: TrackGeometry) -> Unit:
    """For a column of ``group.motion`` or ``groups.measures``."""
    length = geometry.tracks.space.unit
    time = geometry.tracks.clock.offset_unit
    if measure == "polarisation":
        return Unit()
    if measure != "speed":
        return Unit(length)
    if time == "s" and geometry.step >= _MINUTE:
        is_slow = geometry.step >= _COLLAR_STEP and geometry.speed * _HOUR < _SLOW
        if length == "m" and not is_slow:
            return Unit("km/h", _HOUR / _KILOMETRE)
        return Unit(f"{length or 'units'}/h", _HOUR)
    if not length and not time:
        return Unit()
    return Unit(f"{length or 'units'}/{_ONE_OF.get(time, time) or 'time unit'}")
