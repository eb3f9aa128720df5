"""The map at one time: who is where, who is linked, and where they came from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.scene.geometry import MapBox, TrackGeometry, bounding_box, box_width, grow
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.sampling import in_a_group, sample
from trajgroup_widgets.scene.window import StructureScene

FOLLOWS = ("whole area", "everyone now", "selection")
_MOST_LINKS = 5000
_MOST_TAIL_POINTS = 6000
_TAIL_POINTS = 14
_TAIL_SHARE = 0.07  # of the width of the herd, at the usual speed


class Moment(NamedTuple):
    """Arrays have an entry for each entity that is present."""

    entity: Ints
    xy: Floats  # (present, 2)
    shade: Ints
    group: Ints  # the leading group of its component, or -1
    links: Ints  # (links, 2) indices into these arrays
    undrawn_links: int
    tails: Floats  # (points, present, 2), the oldest first; NaN before an absence


def moment(scene: GroupsScene, time: float) -> Moment:
    geometry = scene.geometry
    slack = scene.structure.slack
    sampling = sample(scene.structure, np.array([time]), slack)
    entity = np.flatnonzero(sampling.edge[0] >= 0)
    shade, group = (some[0, entity] for some in scene.shades(sampling))
    points = min(_MOST_TAIL_POINTS // max(len(entity), 1), _TAIL_POINTS)
    ages = np.linspace(tail_length(geometry, scene.window), 0, points) if points > 2 else np.zeros(1)
    tails = geometry.on_map(time - ages, entity, slack)
    links, undrawn = links_at(scene.structure_scene, time)
    return Moment(entity, tails[-1], shade, group, np.searchsorted(entity, links), undrawn, tails)


def links_at(structure_scene: StructureScene, time: float, most: int = _MOST_LINKS) -> tuple[Ints, int]:
    """Pairs of linked entities, and how many more there are than can be drawn."""
    links = structure_scene.robust_links
    slack = structure_scene.structure.slack
    live = np.flatnonzero(links.end[: np.searchsorted(links.start, time + slack, "right")] >= time - slack)
    drawn = live[:: len(live) // most + 1]
    return structure_scene.geometry.tracks.runs.entity[
        np.column_stack((links.a[drawn], links.b[drawn]))
    ], len(live) - len(drawn)


def tail_length(geometry: TrackGeometry, window: tuple[float, float]) -> float:
    longest = (window[1] - window[0]) / 12
    return min(_TAIL_SHARE * geometry.herd_width / geometry.speed, longest) if geometry.speed else longest


def opening_time(scene: GroupsScene) -> float:
    """A time at which the map has much to show: the middle one of those with nearly the most in a group."""
    times = np.linspace(*scene.geometry.window, 101)
    grouped = in_a_group(scene.groups, times).sum(axis=1)
    good = times[grouped >= 0.85 * grouped.max()]
    return float(good[len(good) // 2]) if grouped.any() else 0.0


def usual_follow(geometry: TrackGeometry, eps: float) -> str:
    """Follow a herd that is small in the area it roams, sooner if its discs would be specks there."""
    area = box_width(geometry.box)
    return FOLLOWS[1] if geometry.herd_width < area / (2 if eps < area / 100 else 4) else FOLLOWS[0]


def view_box(geometry: TrackGeometry, eps: float, follow: str, present: Floats, followed: Floats) -> MapBox:
    """The area to show, given the positions of those present and of the selection."""
    if follow == "selection" and len(followed):
        box = bounding_box(followed)
        return grow(box, 3 * eps + box_width(box) / 4, max(16 * eps, geometry.herd_width / 12))
    if follow != "whole area" and len(present):
        box = bounding_box(present)
        return grow(box, eps + box_width(box) / 20, 0.4 * geometry.herd_width)
    return grow(geometry.box, min(eps, box_width(geometry.box) / 4 or eps) + box_width(geometry.box) / 50)
