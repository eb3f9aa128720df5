"""The main splits: those that part many, who had been together for long, and who then stay apart.

Who parted from whom, and when, is exact. Only the choice among the splits rests on samples.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.core import END, SPLIT, CoreGroups, CoreStructure, GroupTable, Reeb
from trajgroup_widgets.scene.sampling import heaviest
from trajgroup_widgets.scene.summary.break_up import BreakUp, find_break_up
from trajgroup_widgets.scene.summary.company import largest_group
from trajgroup_widgets.scene.summary.memory import facts

_MOST_SPLITS = 3
_MOST_WEIGHED = 3000  # groups, by size × duration
_MOST_CANDIDATES = 60
_MOST_CELLS = 1_000_000  # of times × entities
_LOOKS = 12  # after each split, spread over as much time as the sides had been together
_MUCH_BRIEFER = 0.1
_WITNESSES = 8  # on each side
_LEAST_APART = 0.2  # of those looks. Less is a brief break.
_LEAST_WEIGHT = 0.2  # of the main split's


class Split(NamedTuple):
    """The end of a group, and the two largest parts into which it falls."""

    group: int
    time: float
    smaller: Ints  # entity numbers
    larger: Ints
    weight: float

    @property
    def sides(self) -> list[Ints]:
        return [self.smaller, self.larger]


def main_splits(groups: CoreGroups) -> list[Split | BreakUp]:
    """Up to three, in order of time. Nobody is on the smaller side of two.

    The break-up of the largest gathering is one of them, unless it is a split that can be told of by itself.
    """
    known = facts(groups.structure, "main splits")
    if groups.settings not in known:
        known[groups.settings] = _find_main_splits(groups)
    return list(known[groups.settings])


def _find_main_splits(groups: CoreGroups) -> list[Split | BreakUp]:
    splits = _distinct(_weighed_splits(groups))
    break_up = find_break_up(groups.structure, largest_group(groups)) if len(groups) else None
    candidates: list[Split | BreakUp] = list(splits)
    if break_up and not any(_tells_of(split, break_up) for split in splits):
        candidates.append(break_up)
    ranked = sorted(candidates, key=lambda split: -split.weight)[:_MOST_SPLITS]
    chosen = [split for split in ranked if split.weight >= _LEAST_WEIGHT * ranked[0].weight]
    return sorted(chosen, key=lambda split: split.time)


def _tells_of(split: Split, break_up: BreakUp) -> bool:
    """Whether a split is the break-up, and names most of those who part."""
    named = len(split.smaller) + len(split.larger)
    return split.time == break_up.time and 2 * named > len(break_up.gathered)


def _weighed_splits(groups: CoreGroups) -> list[Split]:
    candidates = _candidates(groups)
    if not len(candidates):
        return []
    table = groups.table
    ties = table.durations(candidates)  # how long those with the strongest tie had been together
    ids = _fullest(groups, candidates)
    keys = list(zip(ids.tolist(), ties.tolist(), strict=True))
    known = facts(groups.structure, "splits")
    if new := [k for k, key in enumerate(keys) if key not in known]:
        known.update(zip((keys[k] for k in new), _weigh(groups.structure, ids[new], ties[new]), strict=True))
    return [known[key] for key in keys if known[key]]


def _weigh(structure: CoreStructure, ids: Ints, ties: Floats) -> Iterator[Split | None]:
    """The split in which each of some groups ends, or None if that is only a brief break."""
    table = structure.table
    vertex_times = structure.reeb.time
    ends = table.end[ids]
    times = ends[:, None] + ties[:, None] * np.linspace(0, 1, _LOOKS + 1)
    times[:, 0] = (ends + vertex_times[np.searchsorted(vertex_times, ends, "right")]) / 2
    ascending, row = np.unique(times.ravel(), return_inverse=True)
    edges = structure.edges_at(ascending)
    members = structure.group_members(ids)

    for k, rows in enumerate(row.reshape(times.shape)):
        entities = structure.entities_of(members.of(k))
        sides = _two_largest_parts(entities, edges[rows[0], entities])
        if sides is None:
            yield None
            continue
        smaller, larger = sides
        looks = rows[1:, None]
        apart = _share_apart(edges[looks, _some(smaller)], edges[looks, _some(larger)])
        weight = np.sqrt(len(smaller) * len(larger)) * ties[k] * apart
        split = Split(int(ids[k]), float(ends[k]), smaller, larger, float(weight))
        yield split if apart >= _LEAST_APART else None


def _candidates(groups: CoreGroups) -> Ints:
    """The weightiest groups that end in a split, and only one for each split."""
    table = groups.table
    reeb = groups.structure.reeb
    has_sequel = (groups.size >= 2) & (groups.end < reeb.time[-1])
    ids = heaviest(
        groups.ids[has_sequel], (groups.size * (groups.end - groups.start))[has_sequel], _MOST_WEIGHED
    )
    ids = ids[reeb.kind[table.target[ids]] == SPLIT]
    vertex = table.target[ids]
    ids = ids[~_vanishes(reeb, reeb.side[vertex]) & ~_vanishes(reeb, reeb.main[vertex])]
    size = table.size[ids].astype(float)
    smaller = np.minimum(reeb.size[reeb.side[table.target[ids]]], size / 2)
    weight = np.sqrt(smaller * (size - smaller)) * table.durations(ids)
    ids = ids[np.argsort(-weight, kind="stable")][: np.count_nonzero(weight)]
    _, first = np.unique(table.target[ids], return_index=True)
    affordable = _MOST_CELLS // (len(groups.tracks) * (_LOOKS + 1)) + _MOST_SPLITS
    return ids[np.sort(first)[: min(affordable, _MOST_CANDIDATES)]]


def _fullest(groups: CoreGroups, candidates: Ints) -> Ints:
    """For each, the largest group that ends in the same split and is not much briefer.

    When a herd falls in two, the longest tie that breaks may be a pair's. The news is still the herd.
    """
    table = groups.table
    vertices = table.target[candidates]
    order = np.argsort(vertices)
    ids = np.sort(np.concatenate([_ending_at(table, vertex) for vertex in vertices.tolist()]))
    ids = ids[groups.hold(ids)]
    rival_of = order[np.searchsorted(vertices, table.target[ids], sorter=order)]
    lasts = table.durations(ids) >= _MUCH_BRIEFER * table.durations(candidates)[rival_of]
    ids = ids[lasts]
    rival_of = rival_of[lasts]
    largest_first = np.lexsort((-table.size[ids], rival_of))
    return ids[largest_first[np.searchsorted(rival_of[largest_first], np.arange(len(candidates)))]]


def _ending_at(table: GroupTable, vertex: int) -> Ints:
    first = bisect_left(table.by_target, vertex, key=table.target.item)
    last = first
    while last < table.group_count and table.target[table.by_target[last]] == vertex:
        last += 1
    return table.by_target[first:last]


def _vanishes(reeb: Reeb, edges: Ints) -> Bools:
    """Whether a branch is only the end of a track."""
    return (reeb.kind[reeb.target[edges]] == END) & (reeb.edge_starts(edges) == reeb.edge_ends(edges))


def _two_largest_parts(entities: Ints, edges: Ints) -> tuple[Ints, Ints] | None:
    parts, sizes = np.unique(edges[edges >= 0], return_counts=True)
    if len(parts) < 2:
        return None
    second, first = parts[np.argsort(sizes, kind="stable")[-2:]]
    return entities[edges == second], entities[edges == first]


def _some(entities: Ints) -> Ints:
    return entities[:: len(entities) // _WITNESSES + 1]


def _share_apart(ours: Ints, theirs: Ints) -> float:
    """The share of some times at which two sides are apart, before they are reunited.

    They are reunited if most of them are together at the first time, or at two times in a row.
    Each side is given as edges ``(times, entities)``. Whoever is not tracked is neither apart nor together.
    """
    ours = ours[:, :, None]
    theirs = theirs[:, None, :]
    tracked = (ours >= 0) & (theirs >= 0)
    apart = (tracked & (ours != theirs)).mean(axis=(1, 2))
    together = (tracked & (ours == theirs)).mean(axis=(1, 2))
    met = together > apart
    reunited = np.logical_or.accumulate(met & np.append(True, met[:-1]))
    return float(np.where(reunited, 0, apart).mean())


def _distinct(splits: list[Split]) -> list[Split]:
    """The weightiest few, without those that repeat a weightier one."""
    chosen: list[Split] = []
    for split in sorted(splits, key=lambda split: -split.weight):
        if len(chosen) == _MOST_SPLITS:
            break
        if not any(_repeats(split, earlier) for earlier in chosen):
            chosen.append(split)
    return chosen


def _repeats(split: Split, earlier: Split) -> bool:
    """Whether some of the same leave again, or the same two sides part the other way round."""
    leavers = set(split.smaller.tolist())
    earlier_leavers = set(earlier.smaller.tolist())
    if leavers & earlier_leavers:
        return True
    return not (
        leavers.isdisjoint(earlier.larger.tolist()) or earlier_leavers.isdisjoint(split.larger.tolist())
    )
