"""Small scenes for property tests, and the comparison of lists of groups."""

import random
import warnings

import pandas as pd
import pytest
from hypothesis import strategies as st

import trajgroup as tg

EPS = st.sampled_from([0, 0.5, 0.75, 1, 1.25, 2.5])
ALPHA = st.sampled_from([0, 0, 0.25, 1, 2, 5])
MAX_GAP = st.sampled_from([1, 2, 3, 100])


@st.composite
def scenes(draw, entities=6, duration=8):
    """Tracks on a coarse lattice, where events coincide, or off it; with shared or unshared time stamps."""
    dice = random.Random(draw(st.integers(0, 2**32)))
    dimensions = draw(st.sampled_from([1, 2, 2, 3]))
    side = draw(st.sampled_from([2, 4, 8]))
    lattice = draw(st.sampled_from([True, True, False]))
    kept = draw(st.sampled_from([1, 0.8, 0.5]))
    place = (lambda: dice.randint(0, side)) if lattice else (lambda: dice.randint(0, side * 1024) / 1024)
    scene = {}
    for entity in "abcdefghijkl"[: draw(st.integers(1, entities))]:
        phase = 0 if kept == 1 else dice.choice([0, 0, 0.25, 0.5])
        times = [t + phase for t in range(duration) if dice.random() < kept] or [phase]
        points = [(*(place() for _ in range(dimensions)), 0)[: max(dimensions, 2)] for _ in times]
        for k in range(1, len(points)):
            if dice.random() < 0.3:
                points[k] = points[k - 1]
        scene[entity] = list(zip(times, points, strict=True))
    return scene


def frame_of(scene):
    rows = [(entity, time, *point) for entity, track in scene.items() for time, point in track]
    return pd.DataFrame(rows, columns=["id", "time", "x", "y", "z"][: len(rows[0])])


def tracks_of(scene, max_gap=100):
    frame = frame_of(scene) if isinstance(scene, dict) else scene
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # These scenes have large gaps on purpose.
        return tg.read(frame, max_gap=max_gap, crs="planar", time_unit="number")


def triples(groups):
    return [(g.members, g.start, g.end) for g in groups]


def assert_same_groups(found, expected, tolerance=1e-9):
    """Both are lists of (members, start, end)."""
    found, expected = (
        sorted((sorted(m), float(s), float(e)) for m, s, e in some) for some in (found, expected)
    )
    assert [g[0] for g in found] == [g[0] for g in expected]
    assert [t for g in found for t in g[1:]] == pytest.approx(
        [t for g in expected for t in g[1:]], abs=tolerance, rel=0
    )
