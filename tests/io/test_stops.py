"""Tracks without their stops."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg


def travelling_steps(times, points, radius, duration):
    """The definition, for one unbroken track: the steps that belong to no stop."""
    stopped = set()
    for anchor in range(len(times)):
        last = anchor
        while last + 1 < len(times) and np.linalg.norm(points[last + 1] - points[anchor]) <= radius:
            last += 1
        if times[last] - times[anchor] >= duration:
            stopped.update(range(anchor, last))
    return [step for k, step in enumerate(pairwise(times)) if k not in stopped]


def steps_of(tracks, entity):
    runs = tracks.runs
    own = np.flatnonzero(tracks.names[runs.entity] == entity)
    return [
        step
        for r in own
        for step in pairwise(tracks.clock.times(runs.times[runs.first[r] : runs.first[r + 1]]))
    ]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("radius", "duration"), [(0, 2), (1, 0), (2, 5), (5, 40)])
def test_against_the_definition(seed, radius, duration):
    random = np.random.default_rng(seed)
    shape = (300, 3, 2 + seed % 2)
    pace = np.repeat(random.choice([0, 0.05, 0.3, 3], (6, 3, 1)), 50, axis=0)
    xy = (pace * random.normal(size=shape)).cumsum(axis=0).round()  # On a lattice, distances tie.
    xy[100:110, 1] = np.nan
    times = random.integers(1, 3, 300).cumsum()
    tracks = tg.Trajectories.from_arrays(xy, times).without_stops(radius, duration)
    for entity, parts in enumerate([[slice(300)], [slice(100), slice(110, 300)], [slice(300)]]):
        expected = [
            step for p in parts for step in travelling_steps(times[p], xy[p, entity], radius, duration)
        ]
        assert steps_of(tracks, entity) == expected
    assert (tracks.runs.end > tracks.runs.start).all()


def harbour():
    """Two ships at anchor side by side, and two that sail 12 km in one step and then moor."""
    rows = []
    for k, time in enumerate(pd.date_range("2020-06-30", periods=7, freq="10min")):
        rows += [(f"anchored{n}", time, -74 + n / 1e3 + k % 2 / 1e5, 40.5) for n in range(2)]
        rows += [(f"tug{n}", time, -73 + n / 1e3, 40 + min(k, 2) / 9) for n in range(2)]
    return tg.read(
        pd.DataFrame(rows, columns=["id", "time", "lon", "lat"]).assign(flag=lambda f: f.id.str[0])
    )


def test_only_those_who_travel_form_groups():
    tracks = harbour().without_stops("0.1 km", "30min")
    [group] = tg.Engine(tracks).structure(100).groups()
    assert (group.members, group.duration) == (("tug0", "tug1"), pd.Timedelta("20min"))
    assert len(tracks.to_frame()) == tracks.report.fixes == 6
    assert list(tracks.attributes.flag) == ["t", "t"]
    assert "Cut 4 stops within 100 m for 30 min or more: 83% of the tracked time." in str(tracks.report)
    assert "2 entities that never travelled: anchored0, anchored1" in str(tracks.report)


def test_a_duration_that_is_met_but_for_rounding_counts():
    xy = np.array([0, 5, 5, 5, 9]).reshape(-1, 1, 1) * [1, 0]
    tracks = tg.Trajectories.from_arrays(xy, [0, 0.1, 0.2, 0.3, 0.4])
    assert tracks.without_stops(1, 0.2).report.fixes == 4


@pytest.mark.parametrize(
    ("radius", "duration", "message"),
    [(-1, "1min", "radius=-1"), (10, "long", "duration='long'"), ("99 km", "1min", "Nothing is left")],
)
def test_refusals(radius, duration, message):
    with pytest.raises(ValueError, match=message):
        harbour().without_stops(radius, duration)
