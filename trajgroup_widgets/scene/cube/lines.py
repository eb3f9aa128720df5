"""The space-time cube, in coordinates from -1 to 1 with time pointing up. Painters rotate and project it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import TrackGeometry, bounding_box, box_width, grow
from trajgroup_widgets.scene.sampling import affordable
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.lettering import shortened
from trajgroup_widgets.scene.ticks import number_ticks, time_ticks, time_title
from trajgroup_widgets.scene.time_axis import CutAxis, Window

CAMERAS = {"oblique": (-28.0, 17.0), "top": (0.0, 90.0), "x–t": (0.0, 0.0), "y–t": (-90.0, 0.0)}
"""Degrees of turn around the time axis, and of tilt."""

_MOST_TRACKS = 800
_MOST_TIMES = 700
_MOST_NAMES = 60
_LONGEST_NAME = 90  # pixels
_MOST_TUBES = 24
_MOST_TUBE_POINTS = 1000  # in all tubes together
_MOST_POINTS_IN_A_TUBE = 300  # that is as high as the cube
_FEWEST_POINTS_IN_A_TUBE = 8
_MARGIN = 1 / 50  # of the floor
_KILOMETRES_FROM = 3000  # metres of width
_FAR_FROM_ZERO = 30  # widths. Coordinates beyond it, such as UTM's, have more digits than fit.
_SPACE_TICKS = 5  # along the longer side
_TIME_TICKS = 6
_FLATTEST = 0.5  # The shorter side of the floor, as a share of the longer.


class Lines(NamedTuple):
    """Polylines through samples. Line k has the points ``first[k]:first[k + 1]``."""

    points: Floats  # (points, 3)
    first: Ints
    entity: Ints  # (points,)
    column: Ints  # (points,) the index of the sample time


class Axis(NamedTuple):
    title: str
    half: float  # the axis runs from -half to half
    at: list[float]
    text: list[str]


class Cube:
    """The tracks in a time window. It depends on no parameter, so it goes to the browser once.

    Attributes
    ----------
    cuts
        The heights at which time is cut out.
    names
        The name of each entity number, as JSON has it, if there are few enough to name.
    """

    def __init__(
        self, geometry: TrackGeometry, window: Window, time_axis: CutAxis, most_points: int = 30_000
    ) -> None:
        self._geometry = geometry
        self.window = window
        self.time_axis = time_axis
        tracks = geometry.tracks
        runs = tracks.runs
        length = time_axis.length(window)
        seen = np.diff(time_axis.position(np.clip([runs.start, runs.end], *window)), axis=0)[0]
        present = np.flatnonzero(np.bincount(runs.entity, seen))
        entities = present[:: len(present) // _MOST_TRACKS + 1]
        at_once = seen[np.isin(runs.entity, entities)].sum() / length
        times = affordable(int(min(most_points / max(at_once, 1), _MOST_TIMES)), len(tracks))
        self.times = time_axis.spaced(window, times)
        self.note = f"{len(entities):,} of {len(present):,} tracks" if len(entities) < len(present) else ""

        xy = geometry.on_map(self.times, entities)
        known = xy[~np.isnan(xy[..., 0])]
        box = bounding_box(known) if len(known) and window != geometry.window else geometry.box
        self._box = box = grow(box, _MARGIN * box_width(box), _FLATTEST * box_width(box))
        self.scale = 2 / box_width(box)
        self.lines = self._trace(xy, entities, self.times)
        self.cuts: list[float] = self.height(time_axis.gaps_in(window).mean(axis=1)).tolist()
        self.names = {}
        if len(entities) <= _MOST_NAMES:
            self.names = {
                str(k): shortened(geometry.names.short[k], _LONGEST_NAME) for k in entities.tolist()
            }
        self.axes = [self._space_axis(0), self._space_axis(1), self._time_axis()]

    def tubes(self, focus: Focus) -> Lines:
        """The paths of a group's members for as long as it lasts, or an entity's track."""
        start = max(focus.start, self.window[0])
        end = min(focus.end, self.window[1])
        members = focus.members[:: len(focus.members) // _MOST_TUBES + 1]
        points = min(_MOST_TUBE_POINTS // len(members), _MOST_POINTS_IN_A_TUBE)
        share = self.time_axis.length((start, end)) / self.time_axis.length(self.window)
        points = min(points, _FEWEST_POINTS_IN_A_TUBE + int(share * _MOST_POINTS_IN_A_TUBE))
        times = self.time_axis.spaced((start, end), points if start <= end else 0)
        return self._trace(self._geometry.on_map(times, members), members, times)

    def height(self, time: Floats) -> Floats:
        """How high in the cube an offset lies."""
        return 2 * self.time_axis.share(time, self.window) - 1

    def _trace(self, xy: Floats, entities: Ints, times: Floats) -> Lines:
        low = np.array(self._box[:2])
        high = np.array(self._box[2:])
        track, column = np.nonzero(((low <= xy) & (xy <= high)).all(axis=2).T)
        points = np.column_stack(
            ((xy[column, track] - (low + high) / 2) * self.scale, self.height(times[column]))
        )
        first = np.flatnonzero(np.diff(track * (len(times) + 1) + column, prepend=-2, append=-2) != 1)
        return Lines(points, first, entities[track], column)

    def _space_axis(self, axis: int) -> Axis:
        tracks = self._geometry.tracks
        low = self._box[axis]
        high = self._box[axis + 2]
        half = (high - low) / 2 * self.scale
        name = words.axis_names(tracks)[axis]
        unit = tracks.space.unit
        per_unit = 1.0
        if unit == "m" and box_width(self._box) >= _KILOMETRES_FROM:
            unit = "km"
            per_unit = 1000.0
        shift = 0.0
        if max(abs(low), abs(high)) > _FAR_FROM_ZERO * (high - low):
            shift = number_ticks(low, high, _SPACE_TICKS - 1)[0].at
            sign = "−" if shift > 0 else "+"
            name = f"{name} {sign} {abs(shift) / per_unit:.12g}"
        ticks = number_ticks((low - shift) / per_unit, (high - shift) / per_unit, _SPACE_TICKS * half)
        at = [(tick.at * per_unit + shift - (low + high) / 2) * self.scale for tick in ticks]
        return Axis(words.with_unit(name, unit), half, at, [tick.text for tick in ticks])

    def _time_axis(self) -> Axis:
        clock = self._geometry.tracks.clock
        ticks = time_ticks(clock, self.window, _TIME_TICKS, self.time_axis)
        at = self.height(np.array([tick.at for tick in ticks]))
        return Axis(time_title(clock), 1.0, at.tolist(), [tick.text for tick in ticks])
