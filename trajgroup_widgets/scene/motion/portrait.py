"""One group over time, from a little before it begins until a little after it ends."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.motion.headings import count_samples
from trajgroup.analysis.motion.steps import Steps
from trajgroup.analysis.motion.walking import Schedule, walk
from trajgroup.core import CoreStructure, Members
from trajgroup_widgets.scene.geometry import TrackGeometry

_MARGIN = 0.12  # of the group's duration, on either side
_MOST_WORK = 100_000_000  # samples × members², which takes about a fifth of a second
_SAMPLES = (20, 50_000)  # that are afforded at least and at most
_SMOOTH_SAMPLES = 150  # Spread and reach are known between the fixes too, and are drawn with so many.
_MOST_SORTED_FIXES = 2_000_000  # With more, the usual step of all stands in for that of the members.


class Series(NamedTuple):
    times: Floats
    values: Floats
    mean: float  # while they are a group


class Role(NamedTuple):
    entity: int
    ahead: float
    in_front: float


class Portrait(NamedTuple):
    during: tuple[float, float]
    window: tuple[float, float]
    step: float
    is_thinned: bool  # whether the step is longer than that of ``group.motion()``
    link_distance: float
    series: dict[str, Series]
    roles: list[Role]  # from front to back, or none if the group does not move


def portray(
    structure: CoreStructure, group: int, runs: Ints, geometry: TrackGeometry, report: Callback = silent
) -> Portrait:
    tracks = structure.tracks
    runs = np.sort(runs)
    members = Members(np.array([0, len(runs)]), runs)
    entities = structure.entities_of(runs)
    start, end = structure.table.interval(group)
    margin = _MARGIN * (end - start)
    earliest = max(start - margin, float(tracks.runs.start[runs].max()))
    latest = min(end + margin, float(tracks.runs.end[runs].min()))

    usual = geometry.step
    if len(tracks.runs.times) <= _MOST_SORTED_FIXES:
        usual = Steps(tracks, None, entities).overall()
    afforded = int(np.clip(_MOST_WORK // len(runs) ** 2, *_SAMPLES))
    step = usual * max(math.ceil((end - start) / usual / afforded), 1)

    def sampled(step: float) -> tuple[Floats, Any, slice]:
        """Times that include the group's start, what is known at each, and which are the group's."""
        before, during, onward = count_samples(
            np.array([start - earliest, end - start, latest - start]), np.full(3, step), structure.slack
        ).tolist()
        times = start + step * np.arange(1 - before, onward)
        schedule = Schedule(times[:1], np.array([step]), np.array([len(times)]))
        series = walk(structure, members, schedule, report, series=True).series
        return times, series, slice(before - 1, before - 1 + during)

    times, at_steps, own = sampled(step)
    smooth_step = (end - start) / min(_SMOOTH_SAMPLES, afforded)
    smooth_times, smooth, _ = sampled(smooth_step) if 0 < smooth_step < step else (times, at_steps, own)
    series = {
        # These two are about the move since the sample before.
        name: Series(times[1:] - step / 2, at_steps[name][1:], _mean(at_steps[name][own][1:]))
        for name in ("speed", "polarisation")
    }
    for name in ("spread", "reach"):
        series[name] = Series(smooth_times, smooth[name], _mean(at_steps[name][own]))

    schedule = Schedule(np.array([start]), np.array([step]), np.array([own.stop - own.start]))
    sums = walk(structure, members, schedule, report, fronts=True)
    roles = []
    if headed := int(sums.totals["headed"][0]):
        roles = list(
            map(Role, entities.tolist(), (sums.ahead / headed).tolist(), (sums.in_front / headed).tolist())
        )
        roles.sort(key=lambda role: -role.ahead)
    return Portrait((start, end), (earliest, latest), step, step > usual, 2 * structure.eps, series, roles)


def _mean(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else math.nan
