"""Who spends time with whom, and who follows whom, among as many entities as a picture holds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.motion.leaders import find_leaders
from trajgroup.analysis.motion.steps import Steps
from trajgroup.core import CoreGroups, EntitySets, both_present

_MOST_ENTITIES = 48
_TOP_PAIRS = 8
LEAST_CORRELATION = 0.5
FEWEST_STEPS = 30  # together. Over fewer, unrelated headings often agree that well at one of the delays.
_LEAST_GAIN = 0.1  # of the mismatch without a delay. Those who go straight match at any delay.
_ROUNDING = 1e-6


class Pair(NamedTuple):
    a: int
    b: int
    time: float
    share: float


class Ties(NamedTuple):
    entities: list[int]  # those with the most company, so ordered that companions are neighbours
    shares: Floats  # (entities, entities) of the time that both were tracked
    times: Floats  # (entities, entities) together
    longest: list[Pair]  # among all entities


class Following(NamedTuple):
    follower: int
    leader: int
    delay: float
    correlation: float


def find_ties(groups: CoreGroups, report: Callback = silent) -> Ties | None:
    """None if no two spend any time in one group."""
    a, b, time = groups.pairs(report)
    tracked = both_present(groups.tracks.runs, a, b)
    share = np.divide(time, tracked, out=np.zeros(len(time)), where=tracked > 0).clip(0, 1)
    if not share.any():
        return None
    chosen = _best_connected(a, b, share, len(groups.tracks))
    inside = np.isin(a, chosen) & np.isin(b, chosen)
    cells = np.searchsorted(chosen, a[inside]), np.searchsorted(chosen, b[inside])
    shares, times = np.zeros((2, len(chosen), len(chosen)))
    shares[cells] = shares[cells[::-1]] = share[inside]
    times[cells] = times[cells[::-1]] = time[inside]
    order = _companions_together(shares)
    top = np.argsort(-time, kind="stable")[:_TOP_PAIRS]
    longest = list(map(Pair, *(column[top].tolist() for column in (a, b, time, share))))
    return Ties(chosen[order].tolist(), shares[np.ix_(order, order)], times[np.ix_(order, order)], longest)


def _best_connected(a: Ints, b: Ints, share: Floats, count: int) -> Ints:
    """All entities if they are few. Otherwise whole pairs, so that nobody is shown without a companion."""
    if count <= _MOST_ENTITIES:
        return np.arange(count)
    company = np.bincount(np.append(a, b), np.tile(share, 2), count)
    best = np.argsort(-(company[a] + company[b]) * share, kind="stable")[: _MOST_ENTITIES**2]
    in_turn = np.column_stack((a[best], b[best])).ravel()
    first_seen = np.sort(np.unique(in_turn, return_index=True)[1])
    return np.sort(in_turn[first_seen[:_MOST_ENTITIES]])


def _companions_together(shares: Floats) -> Ints:
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    return leaves_list(linkage(squareform(1 - shares, checks=False), "average", optimal_ordering=True))


def find_followings(
    groups: CoreGroups, ties: Ties, max_delay: float, report: Callback = silent
) -> list[Following]:
    """For each that clearly turns after others, the one whose turns it repeats best. The best first."""
    entities = np.sort(ties.entities)
    a, b, delay, correlation = find_leaders(groups, max_delay, None, report, entities)
    at_once = find_leaders(groups, 0.0, None, report, entities).correlation
    pairs = EntitySets(2 * np.arange(len(a) + 1), np.column_stack((a, b)).ravel())
    step = Steps(groups.tracks, None, entities).of(pairs)
    place = np.argsort(ties.entities)
    together = ties.times[place[np.searchsorted(entities, a)], place[np.searchsorted(entities, b)]]

    is_clear = (correlation >= LEAST_CORRELATION) & (delay != 0)
    is_clear &= correlation - at_once >= _LEAST_GAIN * (1 - at_once)
    is_clear &= np.abs(delay) + step <= max_delay + _ROUNDING * step  # The last delay tried is no peak.
    is_clear &= together >= np.maximum(FEWEST_STEPS * step, 2 * max_delay)
    followings: dict[int, Following] = {}
    for k in np.flatnonzero(is_clear)[np.argsort(-correlation[is_clear], kind="stable")]:
        leader, follower = (int(a[k]), int(b[k])) if delay[k] > 0 else (int(b[k]), int(a[k]))
        following = Following(follower, leader, abs(float(delay[k])), float(correlation[k]))
        followings.setdefault(follower, following)
    return list(followings.values())
