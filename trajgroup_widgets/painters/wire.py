"""Scenes as the messages that the scripts in ``static`` paint.

``static/wire.js`` reads their arrays, and ``static/messages.d.ts`` declares their keys.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.cube.lines import Cube, Lines
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.shapes import own_shades
from trajgroup_widgets.scene.picture import Layer, Picture, tick_labels, with_axis
from trajgroup_widgets.scene.style.theme import Theme

Message = dict[str, Any]
_PIXEL = 1 / 8  # the step in which pixels are sent
_CUBE = 1 / 8192  # and positions in the cube
_LARGEST_STEPS = 32767
_NAN_STEPS = -32768


def array(values: Any, dtype: str) -> Message:
    return {"dtype": dtype, "data": np.asarray(values).astype(f"<{dtype}").tobytes()}


def fixed(values: Floats, unit: float) -> Message:
    """Floats in two bytes each."""
    steps = np.minimum(np.maximum(np.rint(values / unit), -_LARGEST_STEPS), _LARGEST_STEPS)
    np.fmax(steps, _NAN_STEPS, out=steps)  # Of NaN and a number, this takes the number.
    return array(steps, "i2") | {"unit": unit}


def pixels(points: Floats) -> Message:
    return fixed(points, _PIXEL)


def chart(picture: Picture, theme: Theme) -> Message:
    """The whole picture."""
    layers, _ = with_axis(picture, theme)
    return overlay(picture, theme) | {"layers": [_layer(layer) for layer in layers]}


def overlay(picture: Picture, theme: Theme) -> Message:
    """What lies over a chart that bqplot paints. The browser knows times only as positions along the axis."""
    frame = picture.frame._asdict()
    axis = frame.pop("axis")
    return {
        "frame": frame | {"window": axis.position(frame["window"]).tolist()},
        "boxes": pixels(picture.targets[:, :4]),
        "groups": array(picture.targets[:, 4], "i4"),
        "strands": {
            "points": pixels(picture.line_targets.points),
            "entity": array(picture.line_targets.entity, "i4"),
            "group": array(picture.line_targets.group, "i4"),
            "margin": picture.line_targets.margin,
        },
        "labels": [
            {
                "x": round(float(x), 1),
                "y": round(float(y), 1),
                "text": text,
                "colour": colour,
                "anchor": anchor,
            }
            for x, y, text, colour, anchor in (*picture.lettering, *tick_labels(picture, theme))
        ],
        "layers": [_layer(layer) for layer in picture.accents],
        "note": picture.note,
        "message": picture.message,
        "opened": picture.opened,
    }


def _layer(layer: Layer) -> Message:
    return layer._asdict() | {"points": pixels(layer.points)}


def _lines(some: Lines) -> Message:
    first = some.first
    return {
        "points": fixed(some.points, _CUBE),
        "first": array(first, "i4"),
        "entity": array(some.entity[first[:-1]], "i4"),
    }


def cube_base(cube: Cube) -> Message:
    axes = [axis._asdict() for axis in cube.axes]
    return _lines(cube.lines) | {"axes": axes, "cuts": cube.cuts, "names": cube.names, "note": cube.note}


def cube_scene(scene: GroupsScene) -> Message:
    own = own_shades(scene)
    return {
        "shade": array(scene.cube_shades, "u1"),
        "own": None if own is None else array(own, "u1"),
        "colours": scene.colouring.colours,
        "radius": scene.structure.eps * scene.window_scene.cube.scale,
    }


def cube_mark(scene: GroupsScene, focus: Focus) -> Message:
    return _lines(scene.window_scene.cube.tubes(focus)) | {"colour": scene.colouring.of(focus)}
