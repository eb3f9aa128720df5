"""Every question against the definitions in rational arithmetic."""

from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import trajgroup as tg
from brute import Brute, intersect, unite
from oracle import CASES, MARGIN, cases, length, near
from scenes import EPS, MAX_GAP, assert_same_groups, scenes, tracks_of, triples
from trajgroup.core import CoreStructure
from trajgroup.kernels.groups import bouts, pairs

pytestmark = pytest.mark.filterwarnings("ignore:Gaps longer than max_gap")


@cases
@given(CASES)
def test_questions_about_an_instant(case):
    groups = case.groups
    for time in [-1, *case.brute.moments, 99]:
        alive = case.alive(time)
        t = float(time)
        assert_same_groups(triples(groups.at(t)), alive)
        grouped = set().union(*(g[0] for g in alive))
        assert groups.grouped_at(t) == sorted(grouped)
        assert groups.ungrouped_at(t) == sorted(set().union(*case.brute.components_at(time)) - grouped)
        largest = groups.largest_at(t)
        longest = groups.longest_at(t)
        if not alive:
            assert (largest, longest) == (None, None)
            continue
        assert {largest, longest} <= set(groups.at(t))
        facts = [(len(members), float(end - start)) for members, start, end in alive]
        assert (largest.size, largest.duration) == near(max(facts))
        assert (longest.size, longest.duration) == near(max(facts, key=lambda f: (round(f[1], 9), f[0])))


@cases
@given(CASES)
def test_the_next_start_and_end(case):
    for time in [-1, *case.brute.moments]:
        for k, question in ((1, case.groups.first_starting_after), (2, case.groups.first_ending_after)):
            found = question(float(time))
            later = [(g[k], -len(g[0])) for g in case.expected if g[k] > time]
            if later:
                assert (triples([found])[0][k], -found.size) == near(tuple(map(float, min(later))))
            else:
                assert found is None


@cases
@given(CASES)
def test_totals(case):
    times = {e: length(case.spells(e)) for e in case.brute.fixes}
    assert case.groups.time_in_groups().to_dict() == near(times)
    tracked = sum(map(length, case.brute.presence.values()))
    assert case.groups.share_in_groups() == near(sum(times.values()) / tracked if tracked else 0)
    others = {e: len(set().union(*(g[0] for g in case.expected if e in g[0])) - {e}) for e in times}
    assert case.groups.companions().to_dict() == others
    rows = case.groups.memberships()
    listed = [(tuple(part.member), part.start.iloc[0], part.end.iloc[0]) for _, part in rows.groupby("group")]
    assert listed == triples(case.groups)


@given(CASES)
def test_association(case):
    presence = case.brute.presence
    frame = case.groups.association()
    tracked = {(a, b): length(intersect(presence[a], presence[b])) for a, b in combinations(presence, 2)}
    pairs = [pair for pair in tracked if case.spells(*pair)]
    together = [length(case.spells(*pair)) for pair in pairs]
    assert list(zip(frame.a, frame.b, strict=True)) == pairs
    assert list(frame.together) == near(together)
    assert list(frame.tracked) == near([tracked[pair] for pair in pairs])
    shares = [time / tracked[p] if tracked[p] else np.nan for p, time in zip(pairs, together, strict=True)]
    assert list(frame.share) == pytest.approx(shares, abs=1e-9, nan_ok=True)
    overall = tg.compare({"case": case.groups}).association["case"]
    assert overall == near(sum(together) / sum(tracked.values()) if any(tracked.values()) else 0)


@pytest.mark.parametrize("matrix", [True, False])
@pytest.mark.parametrize(("m", "delta"), [(2, 0), (5, 3), (12, 8), (30, 0.5)])
def test_pairs_in_a_crowd_agree_with_the_listed_members(m, delta, matrix, monkeypatch):
    monkeypatch.setattr(pairs, "count_partings", lambda reeb: 10**9 * matrix)
    monkeypatch.setattr(bouts, "_FIRST_CAPACITY", 50)
    groups = tg.Engine(tg.datasets.crowd(90, 30)).structure(6).groups(m, delta)
    intervals = defaultdict(list)
    for members, start, end in triples(groups):
        for pair in combinations(members, 2):
            intervals[pair].append((start, end))
    assert len(intervals) > 200
    found = groups.association().set_index(["a", "b"]).together.to_dict()
    assert found == near({pair: length(unite(some)) for pair, some in intervals.items()})
    expected = [(*pair, *bout) for pair in sorted(intervals) for bout in unite(intervals[pair])]
    assert list(groups.bouts().drop(columns="duration").itertuples(index=False)) == expected


@given(CASES)
def test_events(case):
    frame = case.groups.events()
    unmatched = 0
    assert frame.time.is_monotonic_increasing
    for time in case.brute.events:
        for whole in case.brute.components_at(time):
            if not any(g[0] <= whole for g in case.alive(time)):
                continue
            for kind, side in (("merge", -1), ("split", 1)):
                sides = {part for part in case.beside(time, side) if part <= whole}
                rows = frame[(frame.kind == kind) & (abs(frame.time - float(time)) < 1e-9)]
                rows = [row for row in rows.itertuples() if set(row.smaller) <= whole]
                assert len(rows) == max(len(sides) - 1, 0)
                unmatched -= len(rows)
                if rows:
                    assert {frozenset(s) for row in rows for s in (row.larger, row.smaller)} == sides
                for row in rows:
                    check_event(case, row, time, side, max(map(len, sides)))
    assert unmatched + len(frame) == 0
    pd.testing.assert_frame_equal(
        case.groups.events(members=False), frame.drop(columns=["larger", "smaller"])
    )


def check_event(case, row, time, side, most):
    assert (row.larger_size, len(row.larger), row.smaller_size) == (most, most, len(row.smaller))
    centre = np.mean([[float(x) for x in case.brute.position(e, time)] for e in row.smaller], axis=0)
    assert [row.x, row.y] == near(list(centre[:2]))
    alive = case.alive(time + side * MARGIN)
    assert row.grouped_sides == sum(any(g[0] <= set(s) for g in alive) for s in (row.larger, row.smaller))


@cases
@given(CASES)
def test_origin_and_fate(case):
    for group in case.groups:
        members = frozenset(group.members)
        _, start, end = next(g for g in case.expected if g[0] == members and abs(g[1] - group.start) < 1e-9)
        for frame, components in (
            (group.came_from(), case.beside(start, -1)),
            (group.became(), case.beside(end, 1)),
        ):
            expected = {(c & members, len(c - members), True) for c in components if c & members}
            if absent := members.difference(*components):
                expected.add((absent, 0, False))
            assert {(frozenset(r.members), r.others, r.present) for r in frame.itertuples()} == expected
            for row in frame.itertuples():
                assert row.size == len(row.members)
                assert pd.isna(row.group) == (not row.present or row.size < case.groups.m)
                if not pd.isna(row.group):
                    part = case.groups.by_id(row.group)
                    assert part.members == row.members
                    assert part.start <= group.start <= group.end <= part.end


@cases
@given(CASES)
def test_parts_are_independent_and_cannot_be_divided(case):
    _, eps, alpha, _, m, delta = case.arguments
    parts = case.structure.partition()
    expected = {e: frozenset(e) for e in case.brute.fixes}
    for (a, b), intervals in case.brute.links.items():
        if intervals:
            expected.update(dict.fromkeys(expected[a] | expected[b], expected[a] | expected[b]))
    assert sorted(part.ids for part in parts) == sorted(map(sorted, set(expected.values())))
    apart = [g for part in parts for g in triples(tg.Engine(part).structure(eps, alpha).groups(m, delta))]
    assert_same_groups(apart, case.expected)


@cases
@given(CASES)
def test_counts_for_every_m_and_delta(case):
    counts = case.structure.group_counts([3, 1, 2, 7], [2, 0, 0.5, 1])
    everything = case.brute.groups()
    assert (list(counts.index), list(counts)) == ([1, 2, 3, 7], [0, 0.5, 1, 2])
    for (m, delta), count in counts.stack().items():
        assert count == sum(len(g[0]) >= m and g[2] - g[1] >= delta - MARGIN for g in everything)
    default = case.structure.group_counts()
    assert default.iloc[0, 0] == len(everything)
    assert default.iloc[-1, 0] > 0
    assert default.iloc[0, -1] > 0


@cases
@given(scenes(), EPS, MAX_GAP)
def test_break_lengths(scene, eps, max_gap):
    brute = Brute(scene, eps, 0, max_gap)
    expected = []
    for (a, b), links in brute.links.items():
        both = intersect(brute.presence[a], brute.presence[b])
        breaks = [(one[1], other[0]) for one, other in pairwise(links)]
        expected += [length([gap]) for gap in breaks if length(intersect([gap], both))]
    assert list(tg.Engine(tracks_of(scene, max_gap)).break_lengths(eps)) == near(sorted(expected))


@pytest.mark.parametrize(
    "times",
    [pd.date_range("2021-03-27", periods=31, freq="97min", tz="Europe/Oslo"), 1.7e9 + np.arange(31) / 7],
)
def test_a_group_is_found_at_its_own_start_and_end(times):
    xy = np.random.default_rng(1).normal(size=(31, 8, 2)).cumsum(axis=0)
    groups = tg.Engine(tg.Trajectories.from_arrays(xy, times)).structure(1.5).groups()
    assert len(groups) > 30
    for group in groups:
        for time in (group.start, group.end):
            assert group in groups.at(time)
            assert set(group.members) <= set(groups.grouped_at(time))
        following = groups.first_starting_after(group.start)
        assert following is None or following.start > group.start


def test_no_question_lists_the_members_of_other_groups(monkeypatch):
    structure = tg.Engine(tg.datasets.crowd(60, 40)).structure(4)
    groups = structure.groups()
    asked = []
    original = CoreStructure.group_members
    monkeypatch.setattr(
        CoreStructure, "group_members", lambda self, ids: asked.extend(ids) or original(self, ids)
    )
    for question in ("time_in_groups", "companions", "association", "events", "share_in_groups"):
        getattr(groups, question)()
    group = groups.largest_at(20)
    assert group.came_from()["size"].sum() == len(group.members)
    assert set(groups.grouped_at(20)) >= set(group.members)
    assert asked == [group.id]
