"""The map, recorded for the page. ``static/recorded_map.js`` cuts its frames out of this."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.background.placing import Backdrop
from trajgroup_widgets.painters import map_wire, wire
from trajgroup_widgets.painters.wire import Message
from trajgroup_widgets.scene.geometry import box_middle, box_width
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import tail_length
from trajgroup_widgets.scene.map.shapes import map_shades, track_colours
from trajgroup_widgets.scene.map.sight import FOLLOWS, view_box
from trajgroup_widgets.scene.map.sites import split_sites

_POSITION_STEPS = 8000  # across the map


def map_common(scene: GroupsScene, times: Floats, eps: float, backdrop: Backdrop, follow: str) -> Message:
    """What no parameter changes. The map leaves room for discs of radius `eps`. Tiles are left out."""
    geometry = scene.geometry
    xy = geometry.on_map(times, slack=scene.structure.slack)
    present = [now[~np.isnan(now[:, 0])] for now in xy]
    origin = box_middle(geometry.box)
    boxes = {
        way: wire.array(
            np.array([view_box(geometry, eps, way, now, background=backdrop.box) for now in present])
            - np.tile(origin, 2),
            "f4",
        )
        for way in FOLLOWS[:2]
    }
    tail = tail_length(geometry, scene.window) / scene.axis.length(scene.window)
    return {
        "base": map_wire.base(geometry, backdrop) | {"tiles": None},
        "origin": origin.tolist(),
        "xy": wire.fixed(xy - origin, (box_width(geometry.box) or 1.0) / _POSITION_STEPS),
        "boxes": boxes,
        "follow": follow if follow in boxes else FOLLOWS[1],
        "tail": round(tail * (len(times) - 1)),
        "routeColours": track_colours(scene, np.arange(len(geometry.tracks))),
    }


def map_setting(scene: GroupsScene, shade: Ints, group: Ints) -> Message:
    """What depends on the parameters, from what ``scene.shades`` gives for all frames."""
    own, party = zip(*(map_shades(scene, *frame) for frame in zip(shade, group, strict=True)), strict=True)
    return {
        "style": map_wire.style(scene, split_sites(scene)),
        "shade": wire.array(own, "u1"),
        "partyShade": wire.array(party, "u1"),
        "group": wire.array(group, "i4"),
    }
