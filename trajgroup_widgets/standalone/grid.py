"""The values that the page's sliders step through."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from trajgroup._util.parameters import check_count, check_eps, several
from trajgroup.core import Settings
from trajgroup.errors import UserError
from trajgroup_widgets.scene import scales
from trajgroup_widgets.scene.geometry import TrackGeometry

MOST_SETTINGS = 600
ADVICE = "Give fewer values, or narrow the tracks with tracks.select."


def choose_grid(current: Settings, geometry: TrackGeometry, given: dict[str, Any]) -> dict[str, list[Any]]:
    """Ascending values of each parameter, durations in offsets. By default around the current ones."""
    clock = geometry.tracks.clock
    eps, alpha, m, delta = current
    lengths = scales.length_stops(geometry, geometry.duration)
    radii = scales.eps_stops(geometry, eps)
    usual: dict[str, list[Any]] = {
        "eps": [eps, *_nearest(radii, 0.7 * eps, 1.4 * eps or radii[len(radii) // 2])],
        "alpha": [0.0, alpha or _nearest(lengths, delta / 4 or geometry.step)[0]],
        "m": [m, max(m - 1, 1), max(min(m + 1 + m // 2, len(geometry.tracks)), m)],
        "delta": [delta, *_nearest(lengths, delta / 2 or geometry.step, 2 * delta or 4 * geometry.step)],
    }
    checks: dict[str, Callable[[Any], Any]] = {
        "eps": lambda value: check_eps(value, geometry.tracks.space.unit),
        "alpha": lambda value: clock.length(value, "alpha"),
        "m": lambda value: check_count(value, "m"),
        "delta": lambda value: clock.length(value, "delta"),
    }
    grid = {
        name: sorted(set(usual[name] if given.get(name) is None else several(given[name], name, check)))
        for name, check in checks.items()
    }
    if (settings := math.prod(map(len, grid.values()))) > MOST_SETTINGS:
        shape = " × ".join(str(len(values)) for values in grid.values())
        raise UserError(
            f"{shape} values make {settings:,} settings, and a page holds {MOST_SETTINGS}. {ADVICE}"
        )
    return grid


def _nearest(stops: np.ndarray, *values: float) -> list[float]:
    return [float(stops[np.abs(stops - value).argmin()]) for value in values]
