"""Who kept together, who kept apart, and the largest gathering. All figures are exact."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core import CoreGroups, CoreStructure, Pairs, both_present, count_partings
from trajgroup_widgets.scene.summary.memory import facts
from trajgroup_widgets.scene.time_axis import time_with_at_least

_MOST_PARTED_PAIRS = 3_000_000  # Counting so many takes about a tenth of a second.
_MOST_LISTED_MEMBERS = 500_000
_REMEMBERED_CIRCLES = 8  # Each takes an array with an entry for every group.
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


class _Solitude(NamedTuple):
    """An entry for each entity. None depends on m or δ."""

    share: Floats  # of `observed` in which it is linked to nobody, or 0 if that is too brief to judge
    observed: Floats  # the time in which it and another are tracked
    middle: Floats  # the offset that halves its longest time alone
    had_no_others: Bools


def can_count_pairs(structure: CoreStructure) -> bool:
    """Whether that is quick. It takes a step for each pair that a split parts."""
    known = facts(structure, "parted pairs")
    if not known:
        known["all"] = count_partings(structure.reeb)
    return bool(known["all"] <= _MOST_PARTED_PAIRS)


def closest_companions(groups: CoreGroups, report: Callback = silent) -> list[Circle]:
    """The pair with the most time together and all who are as close to them. Then the same of the rest."""
    pairs = groups.pairs(report)
    most = pairs.time.max(initial=0)
    if most == 0:
        return []
    circles = [_circle(pairs)]
    is_other = ~_mask(groups, circles[0])
    outside = is_other[pairs.a] & is_other[pairs.b]
    rest = Pairs._make(column[outside] for column in pairs)
    if rest.time.max(initial=0) >= _RUNNER_UP * most:
        circles.append(_circle(rest))

    found = []
    for members, group in zip(circles, _longest_groups_of(groups, circles), strict=True):
        is_member = _mask(groups, members)
        inside = is_member[pairs.a] & is_member[pairs.b]
        time = float(pairs.time[inside].min())
        tracked = both_present(groups.tracks.runs, pairs.a[inside], pairs.b[inside])
        share = min(float((pairs.time[inside] / tracked).min()), 1.0)
        rivals = np.count_nonzero(pairs.time[~inside] >= time - groups.structure.slack)
        stayed_put = _stayed_put(groups.structure, members)
        found.append(Circle(members, time, share, int(rivals), stayed_put, group))
    return found


def _mask(groups: CoreGroups, entities: Ints) -> Bools:
    return np.bincount(entities, minlength=len(groups.tracks)) > 0


def _stayed_put(structure: CoreStructure, entities: Ints) -> bool:
    runs = structure.tracks.runs
    known = facts(structure, "extents")

    def extent(entity: int) -> float:
        if entity not in known:
            first, last = runs.first[np.searchsorted(runs.entity, [entity, entity + 1])]
            known[entity] = math.hypot(*(np.ptp(axis) for axis in runs.positions[first:last].T))
        return float(known[entity])

    return all(extent(entity) <= 2 * structure.eps for entity in entities.tolist())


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
    known = facts(groups.structure, "held", _REMEMBERED_CIRCLES)
    tallies = [
        known.setdefault(circle.tobytes(), np.full(table.group_count, -1, np.int32)) for circle in circles
    ]
    new = ids[np.any([tally[ids] < 0 for tally in tallies], axis=0)]
    if len(new):
        members = groups.structure.group_members(new)
        entities = groups.tracks.runs.entity[members.runs]
        for circle, tally in zip(circles, tallies, strict=True):
            tally[new] = np.add.reduceat(_mask(groups, circle)[entities], members.first[:-1], dtype=int)
    held = [tally[ids] for tally in tallies]
    return [int(ids[counts.argmax()]) if counts.max() >= 2 else -1 for counts in held]


def ever_grouped(groups: CoreGroups) -> Bools:
    """For each entity, whether it is in a group at some time."""
    return _mask(groups, groups.tracks.runs.entity[groups.spells.run])


def find_loners(groups: CoreGroups, besides: list[int]) -> list[Loners]:
    """Those who were always alone, and the loneliest of the others who were alone for most of the time.

    Time in which nobody else is tracked says nothing about company, and does not count. The entities
    `besides` are left out.
    """
    known = facts(groups.structure, "solitude")
    if not known:
        known["all"] = _solitude(groups.structure)
    share, observed, middle, had_no_others = known["all"]
    never_grouped = ~ever_grouped(groups) & (len(groups) > 0)
    partly = np.where(share < 1, share, 0)
    partly[besides] = 0
    level = next((level for level in _ALONE_LEVELS if partly.max() > level), 1)
    mostly = (partly > level) | (never_grouped & (partly > _ALONE_LEVELS[-1]))
    found = []
    for members in (np.flatnonzero(share == 1), np.flatnonzero(mostly)):
        if len(members):
            members = members[np.lexsort((-observed[members], -share[members]))]
            least = float(share[members].min())
            offset = float(middle[members[0]])
            flags = bool(never_grouped[members].all()), bool(had_no_others[members].any())
            found.append(Loners(members, least, offset, *flags))
    return found


def _solitude(structure: CoreStructure) -> _Solitude:
    runs = structure.tracks.runs
    reeb = structure.reeb
    count = len(structure.tracks)
    times, shared_so_far = time_with_at_least(runs.start, runs.end, 2)

    def shared_by(offsets: Floats) -> Floats:
        return np.interp(offsets, times, shared_so_far)

    observed = np.bincount(runs.entity, shared_by(runs.end) - shared_by(runs.start), count).astype(float)
    share = np.zeros(count)
    middle = np.zeros(count)
    if observed.any():
        edges = np.flatnonzero((reeb.size == 1) & (reeb.edge_starts() < reeb.edge_ends()))
        owner = runs.entity[structure.edge_members(edges).runs]
        starts = shared_by(reeb.edge_starts(edges))
        lengths = shared_by(reeb.edge_ends(edges)) - starts
        judged = observed >= _BRIEFLY_TRACKED * np.median(observed[observed > 0])
        share[judged] = np.bincount(owner, lengths, count)[judged] / observed[judged]
        share[share > 1 - _ROUNDING] = 1.0
        longest_first = np.argsort(-lengths, kind="stable")
        longest = longest_first[np.unique(owner[longest_first], return_index=True)[1]]
        middle[owner[longest]] = np.interp(starts[longest] + lengths[longest] / 2, shared_so_far, times)
    tracked = np.bincount(runs.entity, runs.end - runs.start, count)
    return _Solitude(share, observed, middle, observed < (1 - _ROUNDING) * tracked)


def largest_group(groups: CoreGroups) -> int:
    """The longest of the groups that have the most members. There must be a group."""
    largest = groups.ids[groups.size == groups.size.max()]
    return int(largest[groups.table.durations(largest).argmax()])


def largest_group_at(groups: CoreGroups, entities: Ints, offset: float) -> int:
    """The largest group that reaches an offset in the component of some entities, or -1."""
    table = groups.table
    ids = groups.ids[(groups.start < offset) & (groups.end >= offset)]
    ids = ids[np.isin(groups.tracks.runs.entity[table.first[ids]], entities)]
    return int(ids[table.size[ids].argmax()]) if len(ids) else -1


def longest_group(groups: CoreGroups) -> int:
    """The largest of the groups of two or more that last longest. There must be one."""
    durations = np.where(groups.size >= 2, groups.end - groups.start, -1)
    longest = groups.ids[durations == durations.max()]
    return int(longest[groups.table.size[longest].argmax()])
