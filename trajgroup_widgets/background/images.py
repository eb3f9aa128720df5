"""Decoding, warping and encoding images, and the files and tags that say where one lies."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from itertools import product

import numpy as np
from PIL import Image

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup_widgets.background.values import Affine

Box = tuple[float, float, float, float]
"""Left, bottom, right and top on the map."""

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF")  # Pillow hands some others to outside programs.
_MOST_PIXELS = 80_000_000
_MESH_CELLS = 32  # along each side
_JPEG_QUALITY = 88
_LARGEST_PNG = 600_000  # pixels. A larger image goes as JPEG, unless part of it is transparent.

# The tags and keys of GeoTIFF.
_PIXEL_SCALE = 33550
_TIE_POINTS = 33922
_TRANSFORMATION = 34264
_KEY_DIRECTORY = 34735
_RASTER_TYPE = 1025
_PIXEL_IS_POINT = 2
_GEOGRAPHIC_SYSTEM = 2048
_PROJECTED_SYSTEM = 3072
_USER_DEFINED = 32767


def open_image(name: str, content: bytes) -> Image.Image:
    """An image of which only the header has been read."""
    too_large = UserError(f"{name} has over {_MOST_PIXELS // 10**6} million pixels. Save a smaller copy.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=_FORMATS)
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError):
        raise UserError(
            f"{name} is neither GeoJSON nor an image in PNG, JPEG, TIFF, WebP, BMP or GIF. "
            "Of a video, save one frame as an image."
        ) from None
    if image.width * image.height > _MOST_PIXELS:
        raise too_large
    return image


def decode(name: str, content: bytes, longest_side: int) -> Image.Image:
    """An image in RGBA, shrunk to fit. Greys of over eight bits are stretched from black to white."""
    image = open_image(name, content)
    try:
        if image.mode.startswith(("I", "F")):
            image = Image.fromarray(stretched(np.asarray(image)))
        image = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError) as error:
        raise UserError(f"{name} is damaged: {error}.") from error
    image.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    return image


def stretched(values: np.ndarray) -> np.ndarray:
    """Numbers as bytes, from 0 for the least to 255 for the greatest."""
    finite = values[np.isfinite(values)]
    low = float(finite.min()) if finite.size else 0.0
    high = float(finite.max()) if finite.size else 0.0
    shares = (values.astype(np.float32) - low) / (high - low or 1.0)
    return np.rint(255 * np.nan_to_num(shares).clip(0, 1)).astype(np.uint8)


def encode(image: Image.Image) -> bytes:
    """A file for the browser, which is small and quick to write."""
    buffer = io.BytesIO()
    if image.width * image.height <= _LARGEST_PNG:
        image.save(buffer, "PNG")
    elif image.getchannel("A").getextrema() == (255, 255):
        image.convert("RGB").save(buffer, "JPEG", quality=_JPEG_QUALITY)
    else:
        image.save(buffer, "WEBP", quality=_JPEG_QUALITY, method=0)
    return buffer.getvalue()


def warp(
    source: Image.Image, locate: Callable[[Floats], Floats], box: Box, size: tuple[int, int]
) -> Image.Image:
    """An image of a box on the map, with its top row at the top. `locate` finds map points in `source`."""
    columns, rows = (np.unique(np.linspace(0, side, _MESH_CELLS + 1).round().astype(int)) for side in size)
    x = box[0] + columns / size[0] * (box[2] - box[0])
    y = box[3] - rows / size[1] * (box[3] - box[1])
    nodes = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)
    found = locate(nodes.reshape(-1, 2)).reshape(nodes.shape)
    mesh = []
    for i, j in product(range(len(columns) - 1), range(len(rows) - 1)):
        corners = found[[i, i, i + 1, i + 1], [j, j + 1, j + 1, j]]
        straddles_a_seam = len(columns) > _MESH_CELLS and np.ptp(corners[:, 0]) > 0.75 * source.width
        if np.isfinite(corners).all() and not straddles_a_seam:
            cell = int(columns[i]), int(rows[j]), int(columns[i + 1]), int(rows[j + 1])
            mesh.append((cell, corners.ravel().tolist()))
    return source.transform(size, Image.Transform.MESH, mesh, Image.Resampling.BILINEAR)


def read_world_file(name: str, content: bytes) -> Affine:
    """Its six lines are a, d, b, e, and then the middle of the top left pixel."""
    try:
        a, d, b, e, x, y = map(float, content.decode("utf-8-sig").replace(",", ".").split())
    except ValueError:
        raise UserError(f"{name} is not a world file, which has six lines with one number each.") from None
    return a, b, x - (a + b) / 2, d, e, y - (d + e) / 2


def read_geotiff(image: Image.Image) -> tuple[Affine | None, int | None]:
    """Where a GeoTIFF lies and its EPSG code, as far as it says."""
    tags = getattr(image, "tag_v2", {})
    try:
        directory = tags.get(_KEY_DIRECTORY, ())
        keys = dict(zip(directory[4::4], directory[7::4], strict=False))
        if _TRANSFORMATION in tags:
            a, b, _, c, d, e, _, f = tags[_TRANSFORMATION][:8]
        else:
            column, row, _, x, y, _ = tags[_TIE_POINTS]
            a = tags[_PIXEL_SCALE][0]
            e = -tags[_PIXEL_SCALE][1]
            b = d = 0.0
            c = x - a * column
            f = y - e * row
    except (KeyError, TypeError, ValueError):
        return None, None
    if keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT:
        c -= (a + b) / 2
        f -= (d + e) / 2
    epsg = keys.get(_PROJECTED_SYSTEM, keys.get(_GEOGRAPHIC_SYSTEM))
    return (a, b, c, d, e, f), None if epsg == _USER_DEFINED else epsg
