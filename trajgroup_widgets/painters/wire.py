"""Scenes as the messages that the scripts in ``static`` paint. The other half is ``static/wire.js``."""

from __future__ import annotations

from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.report import counted
from trajgroup_widgets.scene.cube.lines import Cube, Lines
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import Moment
from trajgroup_widgets.scene.picture import Layer, Picture, with_axis
from trajgroup_widgets.scene.style.theme import Theme

Message = dict[str, Any]
_PIXEL = 1 / 8
_CUBE = 1 / 8192  # The steps in which positions are sent.
_MOST_NAMES = 200


def array(values: Any, dtype: str) -> Message:
    return {"dtype": dtype, "data": np.asarray(values).astype(f"<{dtype}").tobytes()}


def fixed(values: Floats, unit: float) -> Message:
    """Floats in two bytes each."""
    steps = np.nan_to_num(np.clip(np.rint(values / unit), -32767, 32767), nan=-32768)
    return array(steps, "i2") | {"unit": unit}


def pixels(points: Floats) -> Message:
    return fixed(points, _PIXEL)


def chart(picture: Picture, theme: Theme | None = None) -> Message:
    """With a theme the whole picture, and without one only what lies over a chart that bqplot paints."""
    message = {
        "frame": picture.frame._asdict(),
        "boxes": pixels(picture.targets[:, :4]),
        "groups": array(picture.targets[:, 4], "i4"),
        "note": picture.note,
        "message": picture.message,
    }
    if theme is None:
        return message
    layers, labels = with_axis(picture, theme)
    return message | {
        "layers": [_layer(layer) for layer in layers],
        "labels": [
            label._replace(x=round(float(label.x), 1), y=round(float(label.y), 1))._asdict()
            for label in labels
        ],
    }


def _layer(layer: Layer) -> Message:
    return layer._asdict() | {"points": pixels(layer.points)}


def map_setting(scene: GroupsScene) -> Message:
    """The part of a map's message that is the same at all times."""
    return {
        "eps": scene.structure.eps,
        "unit": scene.tracks.space.unit,
        "colours": scene.colouring.colours,
    }


def map_moment(scene: GroupsScene, now: Moment, box: MapBox) -> Message:
    middle = np.array([box[0] + box[2], box[1] + box[3]]) / 2
    return map_setting(scene) | {
        "entity": array(now.entity, "i4"),
        "xy": array(now.xy - middle, "f4"),
        "tails": array(now.tails[:-1] - middle, "f4"),
        "shade": array(now.shade, "u1"),
        "group": array(now.group, "i4"),
        "links": array(now.links, "i4"),
        "extent": [box[2] - box[0], box[3] - box[1]],
        "note": undrawn_links(now.undrawn_links),
        "message": "Nobody is tracked at this time." * (not len(now.entity)),
    }


def undrawn_links(number: int) -> str:
    return f"{counted(number, 'link')} not drawn" * bool(number)


def map_mark(scene: GroupsScene, focus: Focus) -> Message:
    names = scene.tracks.names[focus.members[:_MOST_NAMES]]
    return {"members": array(focus.members, "i4"), "names": [str(name) for name in names]}


def lines(some: Lines) -> Message:
    first = some.first
    return {
        "points": fixed(some.points, _CUBE),
        "first": array(first, "i4"),
        "entity": array(some.entity[first[:-1]], "i4"),
    }


def cube_base(cube: Cube) -> Message:
    return lines(cube.lines) | {"axes": [axis._asdict() for axis in cube.axes], "note": cube.note}


def cube_scene(scene: GroupsScene, cube: Cube, shade: Ints) -> Message:
    radius = scene.structure.eps * cube.scale
    return {"shade": array(shade, "u1"), "colours": scene.colouring.colours, "radius": radius}
