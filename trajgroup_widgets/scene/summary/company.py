"""Who kept together, who kept apart, and the largest gathering. All figures are exact."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core import SPLIT, CoreGroups, CoreStructure, Pairs, both_present
from trajgroup_widgets.scene.time_axis import count_present

_MOST_PARTED_PAIRS = 3_000_000  # Counting so many takes about a tenth of a second.
_MOST_LISTED_MEMBERS = 500_000
_AS_CLOSE = 0.95  # of the time of the closest pair
_RUNNER_UP = 0.25  # of the same. Companions who have less are not worth a second sentence.
_BRIEFLY_TRACKED = 0.1  # of the median time. That says too little about an entity.
_ROUNDING = 1e-9  # of a share
_ALONE_LEVELS = (0.9, 0.75, 0.5)


class Circle(NamedTuple):
    """Entities of whom each two shared a group for at least `time`."""

    members: Ints
    time: float
    share: float  # the least share of the time that two were both tracked
    rivals: int  # how many pairs outside were together as long
    stayed_put: bool  # whether none of them ever got a link distance away from where it had been
    group: int  # the longest of the groups that hold most of them, or -1


class Loners(NamedTuple):
    """Entities that were linked to nobody for at least a `share` of the time that others were tracked."""

    members: Ints  # the loneliest first
    share: float
    offset: float  # the middle of the first one's longest time alone
    never_grouped: bool  # whether none of them is in any group, although there are groups
    had_no_others: bool  # whether one of them was at times the only one tracked


def can_count_pairs(structure: CoreStructure) -> bool:
    """Whether that is quick. It takes a step for each pair that a split parts."""
    reeb = structure.reeb
    splits = reeb.kind == SPLIT
    parted = reeb.size[reeb.main[splits]].astype(np.int64) @ reeb.size[reeb.side[splits]]
    return bool(parted <= _MOST_PARTED_PAIRS)


def closest_companions(groups: CoreGroups, report: Callback = silent) -> list[Circle]:
    """The pair with the most time together and all who are as close to them. Then the same of the rest."""
    pairs = groups.pairs(report)
    most = pairs.time.max(initial=0)
    if most == 0:
        return []
    circles = [_circle(pairs)]
    outside = ~np.isin(pairs.a, circles[0]) & ~np.isin(pairs.b, circles[0])
    rest = Pairs._make(column[outside] for column in pairs)
    if rest.time.max(initial=0) >= _RUNNER_UP * most:
        circles.append(_circle(rest))

    found = []
    for members, group in zip(circles, _longest_groups_of(groups, circles), strict=True):
        inside = np.isin(pairs.a, members) & np.isin(pairs.b, members)
        time = float(pairs.time[inside].min())
        tracked = both_present(groups.tracks.runs, pairs.a[inside], pairs.b[inside])
        share = min(float((pairs.time[inside] / tracked).min()), 1.0)
        rivals = np.count_nonzero(pairs.time[~inside] >= time - groups.structure.slack)
        stayed_put = _stayed_put(groups.structure, members)
        found.append(Circle(members, time, share, int(rivals), stayed_put, group))
    return found


def _stayed_put(structure: CoreStructure, entities: Ints) -> bool:
    runs = structure.tracks.runs
    first_fix = runs.first[np.searchsorted(runs.entity, [entities, entities + 1])]
    extents = (np.ptp(runs.positions[first:last], axis=0) for first, last in first_fix.T)
    return all(np.linalg.norm(extent) <= 2 * structure.eps for extent in extents)


def _circle(pairs: Pairs) -> Ints:
    """The closest pair, and as many others as can be added so that each two are about as close."""
    close = pairs.time >= _AS_CLOSE * pairs.time.max()
    a = pairs.a[close]
    b = pairs.b[close]
    time = pairs.time[close]
    friends = np.bincount(np.append(a, b))
    best = np.lexsort((np.minimum(friends[a], friends[b]), (time / time.max()).round(9)))[-1]

    def friends_of(entity: int) -> Ints:
        return np.append(b[a == entity], a[b == entity])

    members = [a[best], b[best]]
    candidates = np.intersect1d(friends_of(a[best]), friends_of(b[best]))
    while len(candidates):
        members.append(candidates[friends[candidates].argmax()])
        candidates = np.intersect1d(candidates, friends_of(members[-1]))
    return np.sort(members)


def _longest_groups_of(groups: CoreGroups, circles: list[Ints]) -> list[int]:
    """For each set of entities, the longest of the groups that hold the most of them, or -1."""
    table = groups.table
    ids = groups.ids[np.argsort(-table.durations(groups.ids), kind="stable")]
    ids = ids[table.size[ids] >= 2]
    ids = ids[: np.searchsorted(np.cumsum(table.size[ids]), _MOST_LISTED_MEMBERS) + 1]
    members = groups.structure.group_members(ids)
    entities = groups.tracks.runs.entity[members.runs]
    held = [np.add.reduceat(np.isin(entities, circle), members.first[:-1], dtype=int) for circle in circles]
    return [int(ids[counts.argmax()]) if counts.max() >= 2 else -1 for counts in held]


def find_loners(groups: CoreGroups, besides: list[int]) -> list[Loners]:
    """Those who were always alone, and the loneliest of the others who were alone for most of the time.

    Time in which nobody else is tracked says nothing about company, and does not count. The entities
    `besides` are left out.
    """
    structure = groups.structure
    runs = structure.tracks.runs
    reeb = structure.reeb
    count = len(structure.tracks)
    times, present = count_present(runs.start, runs.end)
    shared_so_far = np.append(0.0, np.cumsum(np.diff(times) * (present >= 2)))

    def shared(starts: Floats, ends: Floats) -> Floats:
        return np.interp(ends, times, shared_so_far) - np.interp(starts, times, shared_so_far)

    observed = np.bincount(runs.entity, shared(runs.start, runs.end), count)
    if not observed.any():
        return []
    edges = np.flatnonzero((reeb.size == 1) & (reeb.edge_starts() < reeb.edge_ends()))
    owner = runs.entity[structure.edge_members(edges).runs]
    lengths = shared(reeb.edge_starts(edges), reeb.edge_ends(edges))
    alone = np.bincount(owner, lengths, count)
    judged = observed >= _BRIEFLY_TRACKED * np.median(observed[observed > 0])
    share = np.divide(alone, observed, out=np.zeros(count), where=judged)
    share[share > 1 - _ROUNDING] = 1.0
    tracked = np.bincount(runs.entity, runs.end - runs.start, count)

    never_grouped = np.full(count, len(groups) > 0)
    never_grouped[runs.entity[groups.spells.run]] = False
    partly = np.where(share < 1, share, 0)
    partly[besides] = 0
    level = next((level for level in _ALONE_LEVELS if partly.max() > level), 1)
    mostly = (partly > level) | (never_grouped & (partly > _ALONE_LEVELS[-1]))
    found = []
    for members in (np.flatnonzero(share == 1), np.flatnonzero(mostly)):
        if len(members):
            members = members[np.lexsort((-observed[members], -share[members]))]
            longest = edges[np.where(owner == members[0], lengths, -1).argmax()]
            offset = _middle(shared_so_far, times, reeb.time[[reeb.source[longest], reeb.target[longest]]])
            had_no_others = bool((observed[members] < (1 - _ROUNDING) * tracked[members]).any())
            least = float(share[members].min())
            found.append(Loners(members, least, offset, bool(never_grouped[members].all()), had_no_others))
    return found


def _middle(shared_so_far: Floats, times: Floats, interval: Floats) -> float:
    """The offset that halves the time within an interval in which several are tracked."""
    return float(np.interp(np.interp(interval, times, shared_so_far).mean(), shared_so_far, times))


def largest_group(groups: CoreGroups) -> int:
    """The longest of the groups that have the most members. There must be a group."""
    sizes = groups.table.size[groups.ids]
    largest = groups.ids[sizes == sizes.max()]
    return int(largest[groups.table.durations(largest).argmax()])


def longest_group(groups: CoreGroups) -> int:
    """The largest of the groups of two or more that last longest. There must be one."""
    ids = groups.ids[groups.table.size[groups.ids] >= 2]
    durations = groups.table.durations(ids)
    longest = ids[durations == durations.max()]
    return int(longest[groups.table.size[longest].argmax()])
