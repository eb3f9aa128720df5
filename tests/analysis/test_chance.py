import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trajgroup as tg
from scenes import MAX_GAP, scenes, tracks_of
from trajgroup.analysis.shifting import DAY, draw_shifts, find_stints, only_cut, shifted
from trajgroup.core import positions_at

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
    runs = shifted(tracks.runs, stints, draw_shifts(stints, np.random.default_rng(0)))
    assert len(runs.start) > len(tracks.runs.start)
    assert set(np.round(runs.times / DAY, 3)) == set(days)


@given(scenes(), MAX_GAP, st.integers(0, 99))
def test_a_shift_keeps_each_track(scene, max_gap, seed):
    tracks = tracks_of(scene, max_gap)
    random = np.random.default_rng(seed)
    stints = find_stints(tracks)
    shifts = draw_shifts(stints, random)
    moved = shifted(tracks.runs, stints, shifts)
    cut = only_cut(tracks.runs, stints, shifts)
    for runs in (moved, cut):
        assert (np.diff(runs.times)[np.diff(np.repeat(runs.entity, np.diff(runs.first))) == 0] > 0).all()
        assert (runs.end - runs.start).sum() == pytest.approx((tracks.runs.end - tracks.runs.start).sum())
    for run in np.flatnonzero(tracks.runs.end > tracks.runs.start):
        entity = [tracks.runs.entity[run]]
        k = stints.of_run[run]
        time = random.uniform(tracks.runs.start[run], tracks.runs.end[run], 1)
        later = stints.start[k] + (time - stints.start[k] + shifts[k]) % stints.period[k]
        place = positions_at(tracks.runs, time, entity)
        assert positions_at(moved, later, entity) == pytest.approx(place, abs=1e-6)
        assert positions_at(cut, time, entity) == pytest.approx(place, abs=1e-6)


def test_the_null_gets_back_the_mean_and_the_variance_that_seams_take(monkeypatch):
    """Half the association survives the seams, so the shifted tracks count as 0.2, 0.4 and 0.6."""
    when_shifted = [0.1, 0.2, 0.3]
    when_cut = [0.5] * 10
    monkeypatch.setattr("trajgroup.analysis.chance.run_all", lambda *arguments: when_shifted + when_cut)
    result = chance(tg.Trajectories.from_arrays(np.zeros((5, 2, 2))), 1, 2, 0, repeats=3)
    assert result.observed == 1
    assert result.null.mean() == pytest.approx(0.4)
    assert result.null.var() == pytest.approx(1.5 * np.var([0.2, 0.4, 0.6], ddof=1))
    assert "against 40%" in result.sentence
