"""One walk through the samples of some groups, which adds up everything that describes their motion."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup.analysis.motion.headings import NOWHERE, heading, is_heading, nearness, sample
from trajgroup.core import CoreStructure, Members
from trajgroup.kernels.geometry import Point, along, dot, magnitude, minus, point
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Ground

_POSITIONS_PER_CALL = 5_000_000
_LEVEL = 1e-9  # Members who are less than this share of the spread apart along the heading are abreast.

SERIES = np.dtype(
    [("centre", float, 3), ("speed", float), ("polarisation", float), ("spread", float), ("reach", float)]
)
"""What is known at one sample."""

_TOTALS = np.dtype(
    [
        ("origin", float, 3),  # the centre at the first sample
        ("centre", float, 3),  # and at the latest
        ("distance", float),
        ("spread", float),
        ("polarisation", float),
        ("polarised", np.int64),  # the samples that have a polarisation
        ("headed", np.int64),  # and those at which the centre has a heading
    ]
)


class Schedule(NamedTuple):
    """Set k is sampled at ``start[k] + i * step[k]``, for each i below ``samples[k]``."""

    start: Floats
    step: Floats
    samples: Ints


class Sums(NamedTuple):
    """Sums over the samples. An empty array asks for none of its kind."""

    totals: Any  # (sets,) records
    ahead: Floats  # (members,) in the order of `Members.runs`
    in_front: Floats  # (members,) Those who are abreast in front share a sample.
    series: Any  # (samples,) records, of a single set


class _Scratch(NamedTuple):
    """An entry for each member of the set in hand."""

    fix: Ints
    here: Floats  # (members, 3)
    measured: Floats  # how far ahead it is, or how far from the spanning tree


def walk(
    structure: CoreStructure,
    members: Members,
    schedule: Schedule,
    report: Callback,
    *,
    series: bool = False,
    fronts: bool = False,
) -> Sums:
    """The sums for some sets, all of whose members are present at all of their samples."""
    sizes = np.diff(members.first)
    largest = int(sizes.max(initial=0))
    sums = Sums(
        totals=np.zeros(len(sizes), _TOTALS),
        ahead=np.zeros(len(members.runs)),
        in_front=np.zeros(len(members.runs) if fronts else 0),
        series=np.zeros(schedule.samples[0] if series else 0, SERIES),
    )
    scratch = _Scratch(np.empty(largest, np.int64), np.zeros((largest, 3)), np.empty(largest))
    tracks = structure.tracks
    ground = tracks.space.ground
    positions = float(sizes @ schedule.samples)
    at = counters(set=0, sample=0, positions=0, slack=structure.slack)
    while at["set"] < len(sizes):
        report("Measuring motion", at["positions"] / positions)
        _advance(tracks.runs, ground, members, schedule, scratch, sums, at)
    return sums


@kernel
def _advance(
    runs: Runs, ground: Ground, members: Members, schedule: Schedule, scratch: _Scratch, sums: Sums, at: Any
) -> None:
    """Take some more samples, from sample `at.sample` of set `at.set` on."""
    work = 0
    while at.set < len(schedule.samples) and work < _POSITIONS_PER_CALL:
        low = members.first[at.set]
        own = members.runs[low : members.first[at.set + 1]]
        size = len(own)
        step = schedule.step[at.set]
        totals = sums.totals[at.set]
        is_first = at.sample == 0
        if is_first:
            for i in range(size):
                scratch.fix[i] = runs.first[own[i]]
        time = schedule.start[at.set] + at.sample * step
        centre, scale, polarisation = _move(runs, ground, own, scratch, time, nearness(step, at.slack))
        before = (totals.centre[0], totals.centre[1], totals.centre[2])
        direction = NOWHERE
        distance = np.nan
        if is_first:
            totals.origin[0], totals.origin[1], totals.origin[2] = centre
            polarisation = np.nan
        else:
            direction = heading(ground, before, centre, scale)
            distance = _distance(before, centre)
            totals.distance += distance
        spread = _place(scratch, centre, direction, sums.ahead[low : low + size])
        totals.centre[0], totals.centre[1], totals.centre[2] = centre
        totals.spread += spread
        totals.headed += is_heading(direction)
        if polarisation >= 0:
            totals.polarisation += polarisation
            totals.polarised += 1
        if len(sums.in_front) and is_heading(direction):
            _credit_front(scratch.measured[:size], _LEVEL * spread, sums.in_front[low : low + size])
        if len(sums.series):
            row = sums.series[at.sample]
            row.centre[0], row.centre[1], row.centre[2] = centre
            row.speed = distance / step
            row.polarisation = polarisation
            row.spread = spread
            row.reach = _longest_tree_edge(scratch.here, scratch.measured[:size])
            work += size * size
        work += size
        at.positions += size
        at.sample += 1
        if at.sample == schedule.samples[at.set]:
            at.set += 1
            at.sample = 0


@helper
def _move(
    runs: Runs, ground: Ground, own: Ints, scratch: _Scratch, time: float, near: float
) -> tuple[Point, float, float]:
    """Move the members to a time. Returns their centre, the scale of their coordinates and polarisation."""
    positions = NOWHERE
    directions = NOWHERE
    scale = 0.0
    moving = 0
    for i in range(len(own)):
        here, scratch.fix[i] = sample(runs, own[i], scratch.fix[i], time, near)
        direction = heading(ground, point(scratch.here, i), here, magnitude(here))
        scratch.here[i, 0], scratch.here[i, 1], scratch.here[i, 2] = here
        positions = along(positions, here, 1.0)
        directions = along(directions, direction, 1.0)
        scale = max(scale, magnitude(here))
        moving += is_heading(direction)
    polarisation = min(np.sqrt(dot(directions, directions)) / moving, 1.0) if moving > 1 else np.nan
    return along(NOWHERE, positions, 1.0 / len(own)), scale, polarisation


@helper
def _place(scratch: _Scratch, centre: Point, direction: Point, ahead: Floats) -> float:
    """Add how far each member is ahead of the centre. Returns the spread."""
    spread = 0.0
    for i in range(len(ahead)):
        offset = minus(point(scratch.here, i), centre)
        scratch.measured[i] = dot(offset, direction)
        ahead[i] += scratch.measured[i]
        spread += np.sqrt(dot(offset, offset))
    return spread / len(ahead)


@helper
def _credit_front(ahead: Floats, level: float, in_front: Floats) -> None:
    front = -np.inf
    for distance in ahead:
        front = max(front, distance - level)
    abreast = 0
    for distance in ahead:
        abreast += distance >= front
    for i in range(len(ahead)):
        in_front[i] += (ahead[i] >= front) / abreast


@helper
def _longest_tree_edge(here: Floats, gap: Floats) -> float:
    """Prim's algorithm. `gap` holds each point's squared distance from the tree, or -1 once it is in it."""
    for i in range(len(gap)):
        gap[i] = np.inf
    newest = 0
    longest = 0.0
    for _ in range(len(gap) - 1):
        gap[newest] = -1.0
        joined = point(here, newest)
        least = np.inf
        for i in range(len(gap)):
            offset = minus(point(here, i), joined)
            gap[i] = min(gap[i], dot(offset, offset))
            if 0 <= gap[i] < least:
                least = gap[i]
                newest = i
        longest = max(longest, least)
    return np.sqrt(longest)


@helper
def _distance(a: Point, b: Point) -> float:
    return np.sqrt(dot(minus(a, b), minus(a, b)))
