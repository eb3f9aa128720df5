"""The stops of each slider, taken from the data. They are round numbers, evenly spread on a log scale."""

from __future__ import annotations

import math

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks.clock import Clock
from trajgroup_widgets.scene.geometry import TrackGeometry, box_width

_FINE = (
    *(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.6, 2.8),
    *(3, 3.25, 3.5, 3.75, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9),
)
_COARSE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_CLOCK = {  # the multiples of a second, a minute and an hour
    1: (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50),
    60: (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50),
    3600: (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 18),
}
_DAY = 86400
_EVERY_SIZE_UP_TO = 20
_LEAST_LENGTH_RANGE = 50  # The longest stop is at least this many times the shortest.
_EPS_RANGE = 10.0  # The slider reaches this many times below and above the first ε.


def eps_stops(geometry: TrackGeometry, eps: float) -> Floats:
    middle = eps or box_width(geometry.box) / 100 or 1.0
    low = middle / _EPS_RANGE
    high = middle * _EPS_RANGE
    return _between(_decades(_FINE, low, high), low, high)


def size_stops(geometry: TrackGeometry) -> Floats:
    """Every small size, then round ones, and the number of entities."""
    most = max(len(geometry.tracks), 2)
    small = np.arange(1, min(most, _EVERY_SIZE_UP_TO))
    large = _decades(_COARSE, _EVERY_SIZE_UP_TO, max(most, _EVERY_SIZE_UP_TO))
    large = large[(large >= _EVERY_SIZE_UP_TO) & (large < most)]
    return np.concatenate((small, large, [most]))


def length_stops(geometry: TrackGeometry, longest: float) -> Floats:
    """From a fraction of the usual time between fixes up to `longest`."""
    shortest = min(geometry.step / 2, longest / _LEAST_LENGTH_RANGE)
    return _between(_lengths(geometry.tracks.clock, shortest, longest), shortest, longest)


def position(stops: Floats, values: Floats) -> Floats:
    """Where values lie along a slider, from 0 to 1."""
    return np.interp(values, stops, np.linspace(0, 1, len(stops)))


def _lengths(clock: Clock, low: float, high: float) -> Floats:
    if not clock.dated:
        return _decades(_COARSE, low, high)
    small = _decades(_COARSE, min(low, 1), 1)
    days = _decades(_COARSE, 1, max(high / _DAY, 1))
    return np.concatenate(
        [small[small < 1], *(unit * np.array(steps) for unit, steps in _CLOCK.items()), days * _DAY]
    )


def _decades(steps: tuple[float, ...], low: float, high: float) -> Floats:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    return np.array([float(f"{step}e{power}") for power in powers for step in steps])


def _between(values: Floats, low: float, high: float) -> Floats:
    return np.append(0.0, values[(values >= low) & (values <= high)])
