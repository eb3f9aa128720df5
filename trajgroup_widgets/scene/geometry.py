"""What the views need to know about a data set, whatever the parameters."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats
from trajgroup.core import positions_at

MapBox = tuple[float, float, float, float]
"""Left, bottom, right and top on the map."""

_SAMPLE = 20_000
_OUTLIER_JUMP = 4.0


class TrackGeometry:
    def __init__(self, tracks: Trajectories) -> None:
        self.tracks = tracks
        self.window = (0.0, tracks.span) if tracks.span else (-0.5, 0.5)
        runs = tracks.runs
        stride = len(runs.times) // _SAMPLE + 1
        sample = np.arange(0, len(runs.times) - 1, stride)
        sample = sample[~np.isin(sample + 1, runs.first)]
        steps = runs.times[sample + 1] - runs.times[sample]
        lengths = np.linalg.norm(runs.positions[sample + 1] - runs.positions[sample], axis=1)
        self.step = float(np.median(steps)) if len(steps) else self.window[1] - self.window[0]
        self.speed = float(np.median((lengths / steps)[lengths > 0])) if lengths.any() else 0.0
        self.box = bounding_box(tracks.space.to_map(runs.positions[::stride]))

    def on_map(self, times: Floats, entities: np.ndarray | None = None, slack: float = 0.0) -> Floats:
        """Map positions ``(times, entities, 2)`` at ascending offsets, NaN where absent."""
        positions = positions_at(self.tracks.runs, times, entities, slack)
        present = ~np.isnan(positions[..., 0])
        if present.all():
            return self.tracks.space.to_map(positions.reshape(-1, positions.shape[2])).reshape(
                *present.shape, 2
            )
        xy = np.full((*present.shape, 2), np.nan)
        xy[present] = self.tracks.space.to_map(positions[present])
        return xy

    @cached_property
    def herd_width(self) -> float:
        """How wide an area those present at one time usually take."""
        moments = [xy[~np.isnan(xy[:, 0])] for xy in self.on_map(np.linspace(*self.window, 23)[1:-1])]
        widths = [box_width(bounding_box(xy)) for xy in moments if len(xy) > 1]
        return float(np.median(widths)) if widths else box_width(self.box)

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        """The entity number of each id."""
        return {name: number for number, name in enumerate(self.tracks.names)}


def bounding_box(xy: Floats) -> MapBox:
    """The box around points, except for a few that lie beyond a wide empty ring around all the others."""
    distance = np.hypot(*(xy - np.median(xy, axis=0)).T)
    outer = np.sort(distance)[max(len(xy) * 4 // 5 - 1, 3) :]
    jumps = np.flatnonzero((outer[1:] > _OUTLIER_JUMP * outer[:-1]) & (outer[:-1] > 0))
    if len(jumps):
        xy = xy[distance <= outer[jumps[0]]]
    left, bottom = xy.min(axis=0).tolist()
    right, top = xy.max(axis=0).tolist()
    return left, bottom, right, top


def box_width(box: MapBox) -> float:
    return max(box[2] - box[0], box[3] - box[1])


def grow(box: MapBox, margin: float, least: float = 0.0) -> MapBox:
    """A box with a margin, whose sides are at least `least` and never zero."""
    x = (box[0] + box[2]) / 2
    y = (box[1] + box[3]) / 2
    least = max(least, box_width(box) / 20) or float(not margin)
    across, up = (max(side + 2 * margin, least) / 2 for side in (box[2] - box[0], box[3] - box[1]))
    return x - across, y - up, x + across, y + up
