"""The encounter process against the engine's widening, and against cases solved on paper."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trajgroup as tg
from scenes import EPS, scenes, tracks_of
from trajgroup.analysis.encounters import EncounterProcess
from trajgroup.core import END, MERGE, SPLIT, START
from trajgroup.teaching import many_groups, scenario

ALPHA = st.sampled_from([0, 0.25, 0.5, 1, 2, 3.5, 20])


def throughout(scene):
    """Everyone waits at the first fix from time -1, and at the last until time 9."""
    return tracks_of({e: [(-1, fixes[0][1]), *fixes, (9, fixes[-1][1])] for e, fixes in scene.items()})


def assert_process_matches_widening(tracks, eps, alpha):
    engine = tg.Engine(tracks)
    plain = engine.structure(eps)
    widened = engine.structure(eps, alpha)
    process = EncounterProcess(plain.core)
    list(process.grow(alpha + plain.core.slack))
    drift = {START: -math.inf, MERGE: -alpha / 2, SPLIT: alpha / 2, END: math.inf}
    at = np.add(process.time, [drift[kind] for kind in process.kind])
    events = np.unique(np.clip([*at, *widened.core.reeb.time], 0, tracks.span))
    for offset in [*events, *(events[1:] + events[:-1]) / 2]:
        # Links are closed: at its own instant a merge has happened and a split has not.
        passed = np.where(np.equal(process.kind, SPLIT), at < offset - 1e-11, at <= offset + 1e-11)
        found = [
            tuple(tracks.names[sorted(edge.members)])
            for edges in process.outgoing.values()
            for edge in edges
            if passed[edge.source] and not passed[edge.target]
        ]
        assert sorted(found) == sorted(widened.graph.components_at(tracks.clock.time(offset)))


@given(scenes(entities=8), EPS, ALPHA)
@settings(max_examples=max(120, settings().max_examples))
def test_the_process_ends_in_the_components_of_the_widening(scene, eps, alpha):
    assert_process_matches_widening(throughout(scene), eps, alpha)


@pytest.mark.parametrize("seed", range(12))
def test_the_same_on_a_small_lattice_where_most_events_coincide(seed):
    xy = np.random.default_rng(seed).integers(0, 4, (7, 9, 2))
    assert_process_matches_widening(tg.Trajectories.from_arrays(xy), seed % 2 / 2, 0.5 * (1 + seed % 3))


@given(scenes(), EPS, ALPHA)
@settings(max_examples=40)
def test_each_collapse_removes_one_merge(scene, eps, alpha):
    engine = tg.Engine(throughout(scene))
    found = engine.structure(eps).encounters(alpha)
    before, after = ((engine.structure(eps, a).core.reeb.kind == MERGE).sum() for a in (0, alpha))
    assert (found["kind"] == "collapse").sum() == before - after
    assert found["alpha"].is_monotonic_increasing
    assert found["time"].between(-1, 9).all()


def test_a_passing_and_a_collapse():
    [passing] = scenario("passing").structure().encounters(math.inf).to_numpy().tolist()
    assert passing == [2, "passing", 5, ("Cy",), ("Ada", "Ben"), ("Dot", "Eli")]
    [collapse] = scenario("collapse").structure().encounters(1.5).to_numpy().tolist()
    assert collapse == [1.5, "collapse", 5, ("Cy",), ("Ada", "Ben"), ("Ada", "Ben")]


def test_none_before_the_first():
    found = scenario("collapse").structure().encounters(1.49)
    assert found.empty
    assert list(found) == ["alpha", "kind", "time", "members", "left", "joined"]


def test_a_robust_structure_carries_on_from_its_own_alpha():
    walk = many_groups(8)
    everything = walk.structure().encounters(3)
    later = everything[everything["alpha"] > 0.4]
    resumed = walk.structure(0.4).encounters(3)
    assert 0 < len(resumed) < len(everything)
    assert sorted(resumed["alpha"]) == pytest.approx(sorted(later["alpha"]))
    assert sorted(resumed["time"]) == pytest.approx(sorted(later["time"]))
    with pytest.raises(ValueError, match=r"up_to=0\.2 is below this structure's α of 0\.4"):
        walk.structure(0.4).encounters(0.2)


def test_dated_tracks_give_dates():
    xy = np.zeros((3, 2, 2))
    xy[1, 1, 0] = 2
    tracks = tg.Trajectories.from_arrays(xy, pd.date_range("2024-05-01", periods=3, freq="h"))
    [row] = tg.Engine(tracks).structure(0.5).encounters("1h").itertuples()
    assert (row.alpha, row.time) == (pd.Timedelta("1h"), pd.Timestamp("2024-05-01 01:00"))


@pytest.mark.parametrize("absent", [0, 2, 4])
def test_absence_is_refused(absent):
    xy = np.zeros((5, 2, 2))
    xy[absent, 1] = np.nan
    with pytest.raises(ValueError, match=r"1 of 2, such as 'b'.*tracks\.select"):
        tg.Engine(tg.Trajectories.from_arrays(xy, ids=["a", "b"])).structure(1).encounters(1)


@pytest.mark.parametrize("up_to", [-1, "soon", math.nan])
def test_bad_up_to(up_to):
    with pytest.raises(ValueError, match="up_to="):
        scenario("passing").structure().encounters(up_to)
