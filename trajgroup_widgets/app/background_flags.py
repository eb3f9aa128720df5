"""The flags that put a background under the map."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from trajgroup.errors import UserError

if TYPE_CHECKING:
    from trajgroup import Trajectories

_FLAGS = {
    "background": (
        "SOURCE",
        "Under the map: an image, a GeoJSON file, a tile provider or an address of tiles.",
    ),
    "background-extent": ("L,R,B,T", "The coordinates of the image's left, right, bottom and top edges."),
    "background-crs": ("CRS", "The system of the image's or the outline's coordinates, such as EPSG:32611."),
    "background-attribution": ("TEXT", "Whom to credit for the tiles."),
}


def background_flags(command: Callable[..., None]) -> Callable[..., None]:
    for name, (placeholder, text) in reversed(_FLAGS.items()):
        command = click.option(f"--{name}", metavar=placeholder, help=text)(command)
    return command


def given_background(options: dict[str, Any], tracks: Trajectories | None) -> dict[str, Any] | None:
    """What to assign to ``state.background``, checked. It is JSON, and holds from any working folder."""
    source = options["background"]
    details = {name: options[f"background_{name}"] for name in ("extent", "crs", "attribution")}
    details = {name: value for name, value in details.items() if value is not None}
    if source is None or tracks is None:
        if details:
            raise UserError(
                f"--background-{next(iter(details))} describes a --background, and none was given."
            )
        return None

    from trajgroup_widgets.background.reading import checked_background, is_tiles
    from trajgroup_widgets.scene.geometry import TrackGeometry

    kind = "tiles" if is_tiles(source) else "image"
    allowed = ["attribution"] if kind == "tiles" else ["extent", "crs"]
    if unfit := [name for name in details if name not in allowed]:
        raise UserError(
            f"--background-{unfit[0]} has no meaning for {'tiles' if kind == 'tiles' else 'a file'}."
        )
    try:
        checked_background({kind: source} | details, tracks.space, TrackGeometry(tracks).box)
    except UserError as error:
        raise UserError(_with_flags(str(error))) from error
    return {kind: source if kind == "tiles" else os.path.abspath(os.path.expanduser(source))} | details


def _with_flags(message: str) -> str:
    """A ``crs=`` that is about the tracks stays, and becomes ``--crs`` like in any other message."""
    message = message.replace("background=", "--background ").replace("extent=", "--background-extent ")
    return message if "tracks" in message else message.replace("crs=", "--background-crs ")
