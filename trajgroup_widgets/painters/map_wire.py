"""The map as the messages that ``static/map.js`` paints.

Positions go from an origin nearby, so that two or four bytes are exact enough.
"""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.tracks.earth import Earth
from trajgroup_widgets.background.placing import Backdrop
from trajgroup_widgets.painters.wire import Message, array, fixed
from trajgroup_widgets.scene.geometry import MapBox, TrackGeometry, box_middle
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map import shapes as look
from trajgroup_widgets.scene.map.labels import short_name
from trajgroup_widgets.scene.map.margins import axis_titles
from trajgroup_widgets.scene.map.moment import Moment
from trajgroup_widgets.scene.map.routes import CONTEXT_INK, CONTEXT_OPACITIES, Routes, context_of
from trajgroup_widgets.scene.map.sight import PADDING
from trajgroup_widgets.scene.map.sites import CROSS, Site

_STEPS = 32_000  # from the origin to the furthest point of some lines


def base(geometry: TrackGeometry, backdrop: Backdrop) -> Message:
    """What depends on the data and the background alone."""
    tracks = geometry.tracks
    space = tracks.space
    context = context_of(geometry)
    message = {
        "context": routes(context.routes),
        "ink": CONTEXT_INK / context.density,
        "opacities": CONTEXT_OPACITIES,
        "names": [short_name(geometry.names, entity) for entity in range(len(tracks))],
        "unit": space.unit,
        "titles": axis_titles(tracks),
        "earth": [space.lon, space.lat] if isinstance(space, Earth) else None,
        "yDown": backdrop.y_down,
        "padding": PADDING,
    }
    if backdrop.image:
        message["image"] = {"box": backdrop.box, "file": {"dtype": "u1", "data": backdrop.image_file}}
    if backdrop.outline is not None and backdrop.box:
        origin = box_middle(geometry.box)
        message["outline"] = {"origin": origin.tolist(), "points": array(backdrop.outline - origin, "f4")}
    if backdrop.tiles:
        message["tiles"] = asdict(backdrop.tiles)
    return message


def style(scene: GroupsScene, sites: list[Site]) -> Message:
    """What depends on the parameters and the colours, and not on the time."""
    layers = look.scene_layers(scene)._asdict()
    return {
        "layers": {name: [layer._asdict() for layer in some] for name, some in layers.items()},
        "contextColours": look.context_colours(scene),
        "nameColours": look.name_colours(tuple(scene.colouring.colours), scene.theme),
        "eps": scene.structure.eps,
        "dash": look.DASH_PIXELS,
        "veil": look.VEIL,
        "seeThrough": look.SEE_THROUGH,
        "wash": look.wash(scene.theme),
        "few": look.FEW,
        "sites": [site._asdict() for site in sites],
        "cross": CROSS,
    }


def parties(shapes: look.MapShapes) -> Message:
    """What m and δ change of a moment."""
    return {
        "shade": array(shapes.shade, "u1"),
        "partyShade": array(shapes.party_shade, "u1"),
        "group": array(shapes.group, "i4"),
    }


def moment(now: Moment, box: MapBox) -> Message:
    middle = box_middle(box)
    return {
        "entity": array(now.entity, "i4"),
        "xy": array(now.xy - middle, "f4"),
        "tails": array(now.tails[:-1] - middle, "f4"),
        "links": array(now.links, "i2" if len(now.entity) <= _STEPS else "i4"),
        "bridged": array(now.bridged, "u1"),
        "middle": middle.tolist(),
        "extent": [box[2] - box[0], box[3] - box[1]],
        "note": look.map_note(now),
        "message": look.map_message(now),
    }


def route(scene: GroupsScene, some: Routes) -> Message:
    return routes(some) | {"colours": look.track_colours(scene, some.entity)}


def routes(some: Routes) -> Message:
    points: Floats = some.points
    origin = (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else np.zeros(2)
    unit = float(np.abs(points - origin).max(initial=0)) / _STEPS or 1.0
    return {
        "origin": origin.tolist(),
        "points": fixed(points - origin, unit),
        "first": array(some.first, "i4"),
        "entity": array(some.entity, "i4"),
    }
