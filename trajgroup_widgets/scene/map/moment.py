"""The map at one time: who is where, who is linked, and where they came from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.sampling import in_a_group
from trajgroup_widgets.scene.window import StructureScene

_MOST_LINKS = 5000
_MOST_TAIL_POINTS = 6000  # in all tails together
_TAIL_POINTS = 14
_TAIL_SHARE = 0.07  # of the width of the herd, at the usual speed
_LONGEST_TAIL = 1 / 12  # of the time window
_OPENING_CANDIDATES = 101
_NEARLY_THE_MOST = 0.85


class Moment(NamedTuple):
    """Arrays have an entry for each entity that is present, or for each link that is drawn."""

    entity: Ints
    xy: Floats  # (present, 2)
    tails: Floats  # (points, present, 2), the oldest first and `xy` last; NaN before an absence
    links: Ints  # (links, 2) indices into `entity`
    bridged: Bools  # (links,) whether the discs are apart, and only α keeps the link
    undrawn_links: int


def moment(scene: StructureScene, time: float, tail: float = 0.0, most_links: int = _MOST_LINKS) -> Moment:
    """Everyone at an offset, with tails that last `tail`."""
    return scene.moment.get((time, tail, most_links), lambda: _find_moment(scene, time, tail, most_links))


def _find_moment(scene: StructureScene, time: float, tail: float, most_links: int) -> Moment:
    geometry = scene.geometry
    slack = scene.structure.slack
    entity = np.flatnonzero(scene.sample_at(time).edge[0] >= 0)
    points = min(_MOST_TAIL_POINTS // max(len(entity), 1), _TAIL_POINTS)
    ages = np.linspace(tail, 0, points) if tail and points > 2 else np.zeros(1)
    tails = geometry.on_map(time - ages, entity, slack)

    linked = scene.linked.pairs_at(time, slack)
    drawn = linked[:: len(linked) // most_links + 1]
    bridged = np.zeros(len(drawn), np.bool_)
    if scene.structure.alpha:
        bridged = ~np.isin(_pair_keys(drawn), _pair_keys(scene.touching.pairs_at(time, slack)))
    links = np.searchsorted(entity, geometry.tracks.runs.entity[drawn])
    return Moment(entity, tails[-1], tails, links, bridged, len(linked) - len(drawn))


def _pair_keys(pairs: Ints) -> Ints:
    """One number for each pair, whichever run comes first."""
    return pairs.min(axis=1).astype(np.int64) << 32 | pairs.max(axis=1)


def tail_length(geometry: TrackGeometry, window: tuple[float, float]) -> float:
    """How far back in time the tails reach."""
    longest = _LONGEST_TAIL * (window[1] - window[0])
    if not geometry.speed:
        return longest
    return min(_TAIL_SHARE * geometry.herd_width / geometry.speed, longest)


def opening_time(scene: GroupsScene) -> float:
    """A time at which the map has much to show: the middle one of those with nearly the most in a group."""
    times = scene.axis.spaced(scene.window, _OPENING_CANDIDATES)
    grouped = in_a_group(scene.groups, times).sum(axis=1)
    good = times[grouped >= _NEARLY_THE_MOST * grouped.max()]
    return float(good[len(good) // 2]) if grouped.any() else 0.0
