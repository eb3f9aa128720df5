import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trajgroup as tg
from scenes import MAX_GAP, scenes, tracks_of
from trajgroup.analysis import pair_time
from trajgroup.analysis.association import overall_association
from trajgroup.analysis.shifting import DAY, draw_shifts, find_stints, shifted
from trajgroup.analysis.stretches import copy_out, cut
from trajgroup.core import build, positions_at

pytestmark = pytest.mark.filterwarnings("ignore:Gaps longer than max_gap")


def chance(tracks, eps, m, delta, repeats=19, seed=0):
    return tg.Engine(tracks).structure(eps).groups(m, delta).against_chance(repeats, seed)


def test_a_flock_is_more_than_chance():
    result = chance(tg.datasets.flock(60, 300), 5.25, 4, 50)
    assert result.p_value == 1 / 20
    assert len(result.null) == 19
    assert result.observed > 3 * result.null.max()
    assert "more than chance" in result.sentence


def test_the_seed_decides_the_null():
    first, again, other = (chance(tg.datasets.crowd(20, 50), 4, 2, 0, 3, seed) for seed in (1, 1, 2))
    assert list(first.null) == list(again.null) != list(other.null)
    assert "19 repeats or more" in first.sentence


def test_independent_walks_are_not_more_than_chance_even_when_seams_cost_much():
    """With δ a third of the span, a null that ignored its seams would be less than half the observed."""
    results = [chance(tg.datasets.crowd(60, 30, seed=seed), 3, 2, 10) for seed in range(16)]
    assert sum(r.null.mean() for r in results) == pytest.approx(sum(r.observed for r in results), rel=0.15)
    assert sum(r.p_value <= 0.05 for r in results) <= 2
    assert 0.3 < np.mean([r.p_value for r in results]) < 0.7


def routine(days, dated=True):
    """Animals that each come to one waterhole at noon, and otherwise keep to themselves."""
    hours = np.arange(24 * days + 1)
    random = np.random.default_rng(0)
    away = 100 * np.abs(np.cos(np.pi * hours / 24))[:, None] * np.exp(2j * np.pi * np.arange(8) / 8)
    xy = np.stack((away.real, away.imag), axis=2) + random.normal(size=(len(hours), 8, 2))
    return tg.Trajectories.from_arrays(
        xy, pd.Timestamp("2022-05-01") + pd.to_timedelta(hours, "h") if dated else hours
    )


def test_a_daily_routine_is_not_taken_for_company():
    daily = chance(routine(10), 10, 2, "1h")
    free = chance(routine(10, dated=False), 10, 2, 1)
    assert "whole days" in daily.sentence
    assert daily.null.mean() == pytest.approx(daily.observed, rel=0.05)
    assert daily.p_value > 0.05
    assert free.p_value == 0.05
    assert "whole days" not in chance(routine(2), 10, 2, "1h", 1).sentence


def test_a_large_herd_is_found_although_some_draw_the_same_day():
    random = np.random.default_rng(0)
    xy = 50 * random.normal(size=(97, 1, 2)).cumsum(axis=0) + random.normal(size=(97, 30, 2))
    tracks = tg.Trajectories.from_arrays(xy, pd.date_range("2022-05-01", periods=97, freq="h"))
    assert chance(tracks, 3, 2, "3h").p_value == 0.05


@pytest.mark.parametrize("delta", [0, 10])
def test_entities_that_never_move_are_not_more_than_chance(delta):
    xy = np.tile(np.random.default_rng(0).uniform(0, 30, (40, 2)), (50, 1, 1))
    assert chance(tg.Trajectories.from_arrays(xy), 2, 2, delta).p_value > 0.2


@pytest.mark.parametrize("shape", [(1, 1, 2), (1, 4, 2), (5, 1, 2)])
def test_nothing_to_test(shape):
    result = chance(tg.Trajectories.from_arrays(np.zeros(shape)), 1, 2, 0)
    assert (result.observed, result.p_value) == (0, 1)


def test_a_delta_as_long_as_the_tracks_cannot_be_tested():
    result = chance(tg.Trajectories.from_arrays(np.zeros((11, 3, 2))), 1, 2, 10)
    assert (result.observed, result.p_value) == (1, 1)
    assert "Lower δ" in result.sentence


def test_shifts_stay_within_a_season():
    days = np.concatenate((np.arange(10), 365 + np.arange(10)))
    times = pd.Timestamp("2020-06-01") + pd.to_timedelta(days, "D")
    tracks = tg.Trajectories.from_arrays(np.zeros((20, 6, 2)), times, max_gap="2D")
    stints = find_stints(tracks)
    runs = copy_out(tracks.runs, shifted(tracks.runs, stints, draw_shifts(stints, np.random.default_rng(0))))
    assert len(runs.start) > len(tracks.runs.start)
    assert set(np.round(runs.times / DAY, 3)) == set(days)


@given(scenes(), MAX_GAP, st.integers(0, 99))
def test_a_shift_keeps_each_track(scene, max_gap, seed):
    tracks = tracks_of(scene, max_gap)
    random = np.random.default_rng(seed)
    stints = find_stints(tracks)
    shifts = draw_shifts(stints, random)
    moved = copy_out(tracks.runs, shifted(tracks.runs, stints, shifts))
    broken = copy_out(tracks.runs, cut(tracks.runs, (stints.start + shifts)[stints.of_run]))
    for runs in (moved, broken):
        assert (np.diff(runs.times)[np.diff(np.repeat(runs.entity, np.diff(runs.first))) == 0] > 0).all()
        assert (runs.end - runs.start).sum() == pytest.approx((tracks.runs.end - tracks.runs.start).sum())
    for run in np.flatnonzero(tracks.runs.end > tracks.runs.start):
        entity = [tracks.runs.entity[run]]
        k = stints.of_run[run]
        time = random.uniform(tracks.runs.start[run], tracks.runs.end[run], 1)
        later = stints.start[k] + (time - stints.start[k] + shifts[k]) % stints.period[k]
        place = positions_at(tracks.runs, time, entity)
        assert positions_at(moved, later, entity) == pytest.approx(place, abs=1e-6)
        assert positions_at(broken, time, entity) == pytest.approx(place, abs=1e-6)


def plain_null(groups, repeats):
    """The null from whole copies of the tracks, each with its whole structure and all its pairs."""
    tracks = groups.core.tracks
    eps, alpha, m, delta = groups.core.settings
    stints = find_stints(tracks)

    def association(stretches):
        runs = copy_out(tracks.runs, stretches)
        copy = tg.Trajectories(tracks.ids, runs, tracks.clock, tracks.space, tracks.report)
        return overall_association(build(copy, eps, alpha).filter(m, delta))

    shifts = [draw_shifts(stints, np.random.default_rng((0, k))) for k in range(10)]
    when_cut = np.mean(
        [association(cut(tracks.runs, (stints.start + each)[stints.of_run])) for each in shifts]
    )
    null = np.array([association(shifted(tracks.runs, stints, each)) for each in shifts[:repeats]])
    null *= overall_association(groups.core) / when_cut
    return null.mean() + np.sqrt(1.5) * (null - null.mean())


@pytest.mark.parametrize(("alpha", "m", "delta"), [(0, 3, 0), (6, 2, 0), (0, 2, 7), (4, 3, 5)])
def test_blocks_and_cut_links_give_what_whole_tracks_give(monkeypatch, alpha, m, delta):
    monkeypatch.setattr(pair_time, "BLOCK_FIXES", 3000)
    xy = tg.datasets.crowd(6, 2999).runs.positions.reshape(6, -1, 2).swapaxes(0, 1).copy()
    xy[np.random.default_rng(0).random(xy.shape[:2]) < 0.002] = np.nan
    xy[900:1700, 0] = np.nan
    groups = tg.Engine(tg.Trajectories.from_arrays(xy)).structure(5, alpha).groups(m, delta)
    assert len(pair_time.plan_blocks(groups.core.tracks, groups.core.settings, 1)) > 2
    result = groups.against_chance(3)
    assert result.observed == pytest.approx(overall_association(groups.core), rel=1e-9)
    assert result.null.to_numpy() == pytest.approx(plain_null(groups, 3), rel=1e-7)


def test_long_tracks_are_never_copied_whole(monkeypatch):
    monkeypatch.setattr(pair_time, "BLOCK_FIXES", 1 << 15)
    monkeypatch.setattr("trajgroup.analysis.chance.usable_cores", lambda: 2)
    walks = np.random.default_rng(0).normal(size=(50_000, 8, 2)).cumsum(axis=0)
    groups = tg.Engine(tg.Trajectories.from_arrays(walks)).structure(1).groups(2, 0)
    chance(tg.datasets.crowd(5, 20), 3, 2, 0, repeats=1)  # Loading the kernels takes memory too.
    tracemalloc.start()
    groups.against_chance(2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < walks.nbytes  # It is about half of that, and depends on how the threads overlap.


def released_together(seed):
    return np.random.default_rng(seed).normal(size=(200, 20, 2)).cumsum(axis=0)


@pytest.mark.parametrize(("order", "drift", "part"), [(1, "spreading", "first"), (-1, "gathering", "last")])
def test_drift_is_not_called_more_than_chance(order, drift, part):
    result = chance(tg.Trajectories.from_arrays(released_together(0)[::order]), 1.5, 2, 0)
    assert (result.p_value, result.drift) == (0.05, drift)
    assert "more than chance" not in result.sentence
    assert f"without the {part} part" in result.sentence


def test_walks_in_a_box_and_a_travelling_herd_that_loosens_have_no_drift():
    assert not any(chance(tg.datasets.crowd(40, 200, seed=seed), 3, 2, 0, 1).drift for seed in range(5))
    travelling = released_together(0) + 5.0 * np.arange(200)[:, None, None]
    result = chance(tg.Trajectories.from_arrays(travelling), 3, 2, 0)
    assert result.drift == ""
    assert "more than chance" in result.sentence
