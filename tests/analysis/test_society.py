"""Parties and bouts against the definitions in rational arithmetic."""

from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trajgroup as tg
from oracle import CASES, cases, near
from trajgroup.teaching import scenario


def units_at(case, time):
    """The parties, and then the entities that are present and in none."""
    grouped = {entity for members, _, _ in case.alive(time) for entity in members}
    components = case.brute.components_at(time)
    parties = [component & grouped for component in components if component & grouped]
    return parties, [frozenset([e]) for component in components for e in component - grouped]


def stretches(times):
    """The middle and the length of each interval between some times."""
    return [((start + end) / 2, end - start) for start, end in pairwise(sorted(set(times)))]


@cases
@given(CASES)
def test_bouts(case):
    found = case.groups.bouts()
    expected = [(*pair, *bout) for pair in combinations(case.brute.fixes, 2) for bout in case.spells(*pair)]
    assert list(zip(found.a, found.b, strict=True)) == [row[:2] for row in expected]
    assert list(found[["start", "end"]].to_numpy().ravel()) == near(
        [float(t) for r in expected for t in r[2:]]
    )
    assert list(found.duration) == list(found.end - found.start)


@cases
@given(CASES)
def test_the_party_of_each_fix(case):
    found = case.groups.by_fix()
    pd.testing.assert_frame_equal(found.iloc[:, :-2], case.engine.tracks.to_frame())
    numbered = {}
    for time, fixes in found.groupby("time"):
        parties, _ = units_at(case, Fraction(time))
        numbers = {}
        for fix in fixes.itertuples():
            own = [party for party in parties if fix.id in party]
            assert pd.isna(fix.party) == (not own)
            assert fix.party_size == (len(own[0]) if own else 1)
            if own:
                assert numbered.setdefault(fix.party, own[0]) == own[0]
                assert numbers.setdefault(own[0], fix.party) == fix.party


@cases
@given(CASES, st.sampled_from([0.25, 1, 3]))
def test_the_group_by_individual_matrix(case, every):
    tracks = case.engine.tracks
    expected = []
    for time in np.arange(tracks.start, tracks.end + 0.1, every):
        parties, alone = units_at(case, Fraction(time))
        expected += [(time, members) for members in sorted(map(sorted, parties + alone))]
    matrix = case.groups.by_individual(every)
    assert list(matrix.columns) == tracks.ids
    assert [(time, list(row.index[row == 1])) for time, row in matrix.iterrows()] == expected


@cases
@given(CASES, st.sampled_from([0, 0.5, 1, 2.25, 20]))
def test_typical_size_and_lagged_association(case, lag):
    events = case.brute.events
    sizes = [(len(u), time) for t, time in stretches(events) for some in units_at(case, t) for u in some]
    tracked = sum(n * time for n, time in sizes)
    expected = float(sum(n * n * time for n, time in sizes) / tracked) if tracked else np.nan
    assert case.groups.typical_size() == pytest.approx(expected, nan_ok=True)

    together = 0
    tracked = 0
    for t, time in stretches([*events, *(event - Fraction(lag) for event in events)]):
        later, alone = units_at(case, t + Fraction(lag))
        present = frozenset().union(*later, *alone)
        for pair in (set(pair) for party in units_at(case, t)[0] for pair in combinations(party, 2)):
            tracked += time * (pair <= present)
            together += time * any(pair <= party for party in later)
    expected = float(together / tracked) if tracked > 1e-9 else np.nan
    assert case.groups.lagged_association(lag).rate[lag] == pytest.approx(expected, nan_ok=True)


def test_lagged_association_in_a_crowd_agrees_with_dense_samples():
    groups = tg.Engine(tg.datasets.crowd(30, 60)).structure(5).groups(3, 1)
    matrix = groups.by_individual(0.02)
    same = np.array(
        [rows.T @ rows for rows in np.split(matrix.to_numpy(), np.flatnonzero(np.diff(matrix.index)) + 1)]
    )
    same = np.triu(same, 1)
    expected = [(same[:-k] & same[k:]).sum() / same[:-k].sum() for k in (100, 1000)]
    assert list(groups.lagged_association([2, 20]).rate) == pytest.approx(expected, abs=0.002)


def test_two_pairs_that_touch_at_one_fix_are_one_party_at_it():
    x = np.array([[0, 1, 9, 10], [0, 1, 3, 4], [0, 1, 9, 10]])
    tracks = tg.Trajectories.from_arrays(np.stack((x, 0 * x), axis=2))
    assert list(tg.Engine(tracks).structure(1).groups().by_fix().party_size) == [2, 4, 2] * 4


def test_dated_tracks_give_dates_and_durations():
    plain = scenario("collapse").tracks.to_frame()
    start = pd.Timestamp("2021-06-01", tz="Africa/Nairobi")
    tracks = tg.read(plain.assign(time=start + pd.to_timedelta(plain.time, "h")), crs="planar")
    groups = tg.Engine(tracks).structure(0.5).groups()
    assert groups.bouts().duration.min() == pd.Timedelta("4h15min")
    assert list(groups.by_individual("5h").index.hour) == [0, 5, 5, 10]
    assert groups.lagged_association(["1h"]).rate[pd.Timedelta("1h")] == near(22 / 24)
    assert groups.typical_size() == near((9 * 8.5 + 5 * 1.5) / 30)


@pytest.mark.parametrize("every", [0, None, "soon", 1e-12])
def test_the_time_between_samples_is_checked(every):
    with pytest.raises(ValueError, match="every="):
        scenario("collapse").groups().by_individual(every)
