"""Scenes as the messages that the scripts in ``static`` paint.

``static/wire.js`` reads their arrays, and ``static/messages.d.ts`` declares their keys.
"""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.cube.lines import Cube, Lines
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox, box_middle
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.shapes import (
    DASH_PIXELS,
    SCALE_BAR_PIXELS,
    MapLayers,
    MapShapes,
    map_message,
    map_note,
)
from trajgroup_widgets.scene.picture import Layer, Picture, with_axis
from trajgroup_widgets.scene.style.theme import Theme

Message = dict[str, Any]
_PIXEL = 1 / 8  # the step in which pixels are sent
_CUBE = 1 / 8192  # and positions in the cube
_LARGEST_STEPS = 32767
_NAN_STEPS = -32768
_MOST_NAMES = 200


def array(values: Any, dtype: str) -> Message:
    return {"dtype": dtype, "data": np.asarray(values).astype(f"<{dtype}").tobytes()}


def fixed(values: Floats, unit: float) -> Message:
    """Floats in two bytes each."""
    steps = np.nan_to_num(np.clip(np.rint(values / unit), -_LARGEST_STEPS, _LARGEST_STEPS), nan=_NAN_STEPS)
    return array(steps, "i2") | {"unit": unit}


def pixels(points: Floats) -> Message:
    return fixed(points, _PIXEL)


def chart(picture: Picture, theme: Theme | None = None) -> Message:
    """With a theme the whole picture, and without one only what lies over a chart that bqplot paints.

    The browser knows times only as positions along the axis.
    """
    frame = picture.frame._asdict()
    axis = frame.pop("axis")
    layers, labels = (picture.layers, picture.labels) if theme is None else with_axis(picture, theme)
    message = {
        "frame": frame | {"window": axis.position(frame["window"]).tolist()},
        "boxes": pixels(picture.targets[:, :4]),
        "groups": array(picture.targets[:, 4], "i4"),
        "strands": {
            "points": pixels(picture.line_targets.points),
            "entity": array(picture.line_targets.entity, "i4"),
            "group": array(picture.line_targets.group, "i4"),
        },
        "labels": [
            label._replace(x=round(float(label.x), 1), y=round(float(label.y), 1))._asdict()
            for label in labels
        ],
        "note": picture.note,
        "message": picture.message,
        "opened": picture.opened,
    }
    return message if theme is None else message | {"layers": [_layer(layer) for layer in layers]}


def _layer(layer: Layer) -> Message:
    return layer._asdict() | {"points": pixels(layer.points)}


def map_style(scene: GroupsScene, layers: MapLayers) -> Message:
    """The part of a map's message that has no positions."""
    return {
        # As one text, because ipywidgets would otherwise search every layer for arrays at every frame.
        "layers": json.dumps(
            {name: [layer._asdict() for layer in some] for name, some in layers._asdict().items()}
        ),
        "eps": scene.structure.eps,
        "unit": scene.tracks.space.unit,
        "dash": DASH_PIXELS,
        "scaleBar": SCALE_BAR_PIXELS,
    }


def map_moment(scene: GroupsScene, shapes: MapShapes, box: MapBox) -> Message:
    """Positions are sent from the middle of the area to show, so that four bytes are exact enough."""
    now = shapes.now
    middle = box_middle(box)
    return map_style(scene, shapes.layers) | {
        "entity": array(now.entity, "i4"),
        "xy": array(now.xy - middle, "f4"),
        "tails": array(now.tails[:-1] - middle, "f4"),
        "shade": array(shapes.shade, "u1"),
        "group": array(shapes.group, "i4"),
        "links": array(now.links, "i4"),
        "linkShade": array(shapes.link_shade, "u1"),
        "bridged": array(now.bridged, "u1"),
        "extent": [box[2] - box[0], box[3] - box[1]],
        "note": map_note(now),
        "message": map_message(now),
    }


def map_mark(scene: GroupsScene, focus: Focus) -> Message:
    names = scene.tracks.names[focus.members[:_MOST_NAMES]]
    return {"members": array(focus.members, "i4"), "names": [str(name) for name in names]}


def _lines(some: Lines) -> Message:
    first = some.first
    return {
        "points": fixed(some.points, _CUBE),
        "first": array(first, "i4"),
        "entity": array(some.entity[first[:-1]], "i4"),
    }


def cube_base(cube: Cube) -> Message:
    return _lines(cube.lines) | {"axes": [axis._asdict() for axis in cube.axes], "note": cube.note}


def cube_scene(scene: GroupsScene) -> Message:
    return {
        "shade": array(scene.cube_shades, "u1"),
        "colours": scene.colouring.colours,
        "radius": scene.structure.eps * scene.window_scene.cube.scale,
    }


def cube_mark(scene: GroupsScene, focus: Focus) -> Message:
    return _lines(scene.window_scene.cube.tubes(focus)) | {"colour": scene.colouring.of(focus)}
