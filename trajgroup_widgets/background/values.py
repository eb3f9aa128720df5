"""The three kinds of background, as plain values that can be compared, and stored as JSON plus bytes."""

from __future__ import annotations

import math
import re
from dataclasses import asdict, dataclass, field
from typing import Any, ClassVar
from urllib.parse import urlsplit

from trajgroup.errors import UserError

Affine = tuple[float, float, float, float, float, float]
"""``a, b, c, d, e, f`` of ``x = a * column + b * row + c`` and ``y = d * column + e * row + f``.

Columns and rows count from the top left corner of the image, so the middle of the first pixel is at ½, ½.
"""

LON_LAT = 4326  # its EPSG code
USUAL_MAX_ZOOM = 19
_HIGHEST_ZOOM = 24


@dataclass(frozen=True)
class ImageBackground:
    """The bytes of an image file, and where it lies. Without `affine` it is a frame of the tracked video.

    Coordinates are those of the `epsg` code, or without one those of planar tracks.
    """

    kind: ClassVar[str] = "image"
    name: str
    content: bytes = field(repr=False)
    affine: Affine | None = None
    epsg: int | None = None

    def __post_init__(self) -> None:
        if self.affine is None:
            return
        a, b, _, d, e, _ = self.affine
        if not all(map(math.isfinite, self.affine)) or a * e == b * d:
            raise UserError(f"The extent or world file of {self.name} gives it no area. Check its numbers.")


@dataclass(frozen=True)
class OutlineBackground:
    """The bytes of a GeoJSON file. Coordinates are those of the `epsg` code, or else of planar tracks."""

    kind: ClassVar[str] = "outline"
    name: str
    content: bytes = field(repr=False)
    epsg: int | None = None


@dataclass(frozen=True)
class TileBackground:
    """Web Mercator tiles. The `url` has ``{z}``, ``{x}`` and ``{y}`` or ``{-y}``, and may hold a key."""

    kind: ClassVar[str] = "tiles"
    name: str
    url: str = field(repr=False)
    attribution: str
    max_zoom: int = USUAL_MAX_ZOOM

    def __post_init__(self) -> None:
        if not re.match(r"https?://[^\s/]+/\S*$", self.url) or "{" in urlsplit(self.url).netloc:
            raise UserError("The address of tiles must begin with https:// or http:// and a server's name.")
        if set(re.findall(r"\{(.*?)\}", self.url)) not in ({"z", "x", "y"}, {"z", "x", "-y"}):
            raise UserError(
                "The address of tiles needs {z}, {x} and {y}, and nothing else in braces, "
                "as in https://tiles.example.org/{z}/{x}/{y}.png."
            )
        if type(self.max_zoom) is not int or not 0 <= self.max_zoom <= _HIGHEST_ZOOM:
            raise UserError(f"max_zoom={self.max_zoom!r}: give a whole number from 0 to {_HIGHEST_ZOOM}.")


Background = ImageBackground | OutlineBackground | TileBackground
_KINDS: dict[str, Any] = {kind.kind: kind for kind in (ImageBackground, OutlineBackground, TileBackground)}


def to_stored(background: Background) -> tuple[dict[str, Any], bytes]:
    """A background as a value for JSON, and the bytes of its file. Tiles have none."""
    fields = asdict(background)
    content = fields.pop("content", b"")
    return {"kind": background.kind} | fields, content


def from_stored(description: Any, content: bytes) -> Background:
    """The inverse of :func:`to_stored`. It opens no file and no address.

    Stored tiles name a server that whoever wrote them chose, so only the browser fetches them.
    """
    try:
        fields = dict(description)
        kind = _KINDS[fields.pop("kind")]
        if kind is not TileBackground:
            fields["content"] = bytes(content)
        if fields.get("affine") is not None:
            fields["affine"] = tuple(map(float, fields["affine"]))
        if fields.get("epsg") is not None:
            fields["epsg"] = int(fields["epsg"])
        texts = {name: str(fields[name]) for name in ("name", "url", "attribution") if name in fields}
        return kind(**fields | texts)
    except UserError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise UserError(f"The stored background is damaged: {error}.") from error
