"""What the views need to know about a data set, whatever the parameters."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

import numpy as np
import pandas as pd

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import positions_at
from trajgroup_widgets.scene.sampling import affordable
from trajgroup_widgets.scene.style.companions import Companions, find_companions
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.style.words import attribute_text
from trajgroup_widgets.scene.time_axis import UNCUT, CutAxis, cut_axis

MapBox = tuple[float, float, float, float]
"""Left, bottom, right and top on the map."""

_SAMPLED_FIXES = 20_000
_SAMPLED_MOMENTS = 21
_COMPANY_POSITIONS = 12_000  # from which companions are told
_COMPANY_MOMENTS = (5, 1000)
_OUTLIER_JUMP = 4.0  # An outlier is this many times as far from the middle as the point before it.
_FEWEST_INLIERS = 4
_FLATTEST_BOX = 1 / 20


class TrackGeometry:
    """Where and when the tracks are, and how fast they move.

    Attributes
    ----------
    window
        The offsets of the first and the last fix, or an interval around them if they are the same.
    step, speed
        The usual time between two fixes, and the usual speed of whoever moves.
    box
        The area of the tracks, without far outliers.
    axis
        The time axis without the long stretches in which fewer than two are tracked.
    """

    def __init__(self, tracks: Trajectories, title: str = "") -> None:
        self.tracks = tracks
        self.title = title  # of the data set, if it has one
        self.window = (0.0, tracks.span) if tracks.span else (-0.5, 0.5)
        runs = tracks.runs
        stride = len(runs.times) // _SAMPLED_FIXES + 1
        fixes = np.arange(0, len(runs.times) - 1, stride)
        fixes = fixes[~np.isin(fixes + 1, runs.first)]
        steps = runs.times[fixes + 1] - runs.times[fixes]
        lengths = np.linalg.norm(runs.positions[fixes + 1] - runs.positions[fixes], axis=1)
        self.step = float(np.median(steps)) if len(steps) else self.duration
        self.speed = float(np.median((lengths / steps)[lengths > 0])) if lengths.any() else 0.0
        self.box = bounding_box(tracks.space.to_map(runs.positions[::stride]))
        self.axis = cut_axis(runs.start, runs.end)

    def time_axis(self, skip_gaps: bool) -> CutAxis:
        return self.axis if skip_gaps else UNCUT

    @property
    def duration(self) -> float:
        """The length of `window`, which is never zero."""
        return self.window[1] - self.window[0]

    @cached_property
    def telling_attributes(self) -> pd.DataFrame:
        """The attributes in which the entities differ, as text."""
        text = self.tracks.attributes.apply(attribute_text)
        return text.loc[:, (text != text.iloc[0]).any()]

    def on_map(self, times: Floats, entities: Ints | None = None, slack: float = 0.0) -> Floats:
        """Map positions ``(times, entities, 2)`` at ascending offsets, NaN where absent."""
        positions = positions_at(self.tracks.runs, times, entities, slack)
        present = ~np.isnan(positions[..., 0])
        if present.all():
            flat = self.tracks.space.to_map(positions.reshape(-1, positions.shape[2]))
            return flat.reshape(*present.shape, 2)
        xy = np.full((*present.shape, 2), np.nan)
        xy[present] = self.tracks.space.to_map(positions[present])
        return xy

    def route(self, run: int, start: float = -np.inf, end: float = np.inf) -> Floats:
        """The corners ``(n, 2)`` of a run's track on the map, between two offsets."""
        runs = self.tracks.runs
        fixes = slice(runs.first[run], runs.first[run + 1])
        times = np.unique(np.clip(runs.times[fixes], start, end))
        axes = [np.interp(times, runs.times[fixes], axis) for axis in runs.positions[fixes].T]
        return self.tracks.space.to_map(np.column_stack(axes))

    @cached_property
    def herd_width(self) -> float:
        """How wide an area those present at one time usually take."""
        times = self.axis.spaced(self.window, _SAMPLED_MOMENTS + 2)[1:-1]
        moments = [xy[~np.isnan(xy[:, 0])] for xy in self.on_map(times)]
        widths = [box_width(bounding_box(xy)) for xy in moments if len(xy) > 1]
        return float(np.median(widths)) if widths else box_width(self.box)

    @cached_property
    def companions(self) -> Companions:
        runs = self.tracks.runs
        tracked = float((self.axis.position(runs.end) - self.axis.position(runs.start)).sum())
        at_once = max(tracked / self.axis.length(self.window), 1)
        moments = affordable(int(np.clip(_COMPANY_POSITIONS / at_once, *_COMPANY_MOMENTS)), len(self.tracks))
        return find_companions(positions_at(runs, self.axis.spaced(self.window, moments), None, 0.0))

    @cached_property
    def names(self) -> Names:
        return Names(self.tracks.ids)

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        """The entity number of each id."""
        return {name: number for number, name in enumerate(self.tracks.names)}


def bounding_box(xy: Floats) -> MapBox:
    """The box around points, except for up to a fifth that lie beyond a wide empty ring around the others."""
    distance = np.hypot(*(xy - np.median(xy, axis=0)).T)
    inliers = max(len(xy) * 4 // 5, _FEWEST_INLIERS)
    outer = np.sort(distance)[inliers - 1 :]
    jumps = np.flatnonzero((outer[1:] > _OUTLIER_JUMP * outer[:-1]) & (outer[:-1] > 0))
    if len(jumps):
        xy = xy[distance <= outer[jumps[0]]]
    left, bottom = xy.min(axis=0).tolist()
    right, top = xy.max(axis=0).tolist()
    return left, bottom, right, top


def box_width(box: MapBox) -> float:
    """The longer side."""
    return max(box[2] - box[0], box[3] - box[1])


def box_middle(box: MapBox) -> Floats:
    return np.add(box[:2], box[2:]) / 2


def grow(box: MapBox, margin: float, least: float = 0.0) -> MapBox:
    """A box with a margin, whose sides are at least `least` and never zero."""
    least = max(least, _FLATTEST_BOX * box_width(box))
    if not least and not margin:
        least = 1.0
    x, y = box_middle(box).tolist()
    across = max(box[2] - box[0] + 2 * margin, least) / 2
    up = max(box[3] - box[1] + 2 * margin, least) / 2
    return x - across, y - up, x + across, y + up
