"""A background on the map of some tracks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PIL import Image

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup.tracks.space import Space
from trajgroup_widgets.background.images import Box, decode, encode, open_image, warp
from trajgroup_widgets.background.outlines import read_outline
from trajgroup_widgets.background.projection import from_map, to_map
from trajgroup_widgets.background.values import (
    LON_LAT,
    Background,
    ImageBackground,
    OutlineBackground,
    TileBackground,
)

_LONGEST_SIDE = 2560  # pixels
_GRID = 17  # points along each side of an image, to find its box
_MOST_OUTLINE_POINTS = 60_000
_PIECES_OF_AN_OUTLINE = 200  # A straight edge in other coordinates is bent on the map, so long ones are cut.
_REACH = 10  # times the width of the tracks. What lies further from them is taken for a mistake.


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What to draw under the tracks: at most one of an image, an outline and tiles."""

    y_down: bool = False  # whether the map's y grows downwards, as in a video
    box: Box | None = None  # of the image or the outline
    image: Image.Image | None = None  # with its top row at the greatest y
    outline: Floats | None = None  # (points, 2), with a row of NaN after each line
    tiles: TileBackground | None = None

    @cached_property
    def image_file(self) -> bytes:
        return encode(self.image) if self.image else b""


@lru_cache(maxsize=4)
def place(background: Background | None, space: Space) -> Backdrop:
    """Tracks that are or were in pixels have y pointing down, unless an image says otherwise."""
    y_down = space.unit == "px" or space.scale is not None
    if isinstance(background, ImageBackground):
        return _place_image(background, space)
    if isinstance(background, OutlineBackground):
        return _place_outline(background, space, y_down)
    return Backdrop(y_down, tiles=background)


def check_fit(background: Background, space: Space, tracks_box: Box) -> None:
    """Refuse a background that cannot be placed, or that lies nowhere near the tracks."""
    if isinstance(background, TileBackground):
        if not space.geographic:
            raise UserError(
                "Tiles need tracks on the Earth, and these are on a plane. "
                "Read them with their coordinate system, such as crs='EPSG:32611'."
            )
        return
    if space.geographic != (background.epsg is not None):
        raise UserError(f"{background.name} was placed for other tracks. Give its file again.")
    box = place(background, space).box or tracks_box
    low, high = np.reshape(tracks_box, (2, 2))
    reach = _REACH * (high - low).max()
    if (box[:2] > high + reach).any() or (box[2:] < low - reach).any():
        raise UserError(
            f"{background.name} covers {_describe(space, box)}, far from the tracks at "
            f"{_describe(space, tracks_box)}. Check its coordinates, their order and their system."
            + ("" if space.geographic else " To mix systems, read the tracks with their crs=.")
        )


def _describe(space: Space, box: Box) -> str:
    (left, bottom), (right, top) = from_map(space, np.reshape(box, (2, 2)))
    x, y = ("lon", "lat") if space.geographic else ("x", "y")
    return f"{x} {left:.7g} to {right:.7g} and {y} {bottom:.7g} to {top:.7g}"


def _place_image(background: ImageBackground, space: Space) -> Backdrop:
    size = np.array(open_image(background.name, background.content).size)
    image = decode(background.name, background.content, _LONGEST_SIDE)
    # Trackers put the middle of the first pixel at 0, 0.
    across, down = space.scale or (1.0, 1.0)
    affine = np.reshape(background.affine or (across, 0, -across / 2, 0, down, -down / 2), (2, 3))
    matrix = affine[:, :2] * size / image.size
    corner = affine[:, 2]
    grid = np.stack(np.meshgrid(*(np.linspace(0, side, _GRID) for side in image.size)), axis=-1)
    nodes = to_map(space, grid.reshape(-1, 2) @ matrix.T + corner, background.epsg)
    box = _box_around(background.name, nodes)
    y_down = bool(matrix[1, 1] > 0) and not space.geographic
    if not space.geographic and matrix[0, 0] > 0 and not matrix[0, 1] and not matrix[1, 0]:
        return Backdrop(y_down, box, image.transpose(Image.Transpose.FLIP_TOP_BOTTOM) if y_down else image)

    def locate(xy: Floats) -> Floats:
        points = from_map(space, xy, background.epsg)
        if background.epsg == LON_LAT:  # The image may count its longitudes from another meridian.
            points[:, 0] = (points[:, 0] - middle + 180) % 360 - 180 + middle
        return (points - corner) @ np.linalg.inv(matrix).T

    middle = (matrix @ image.size / 2 + corner)[0]
    sides = np.subtract(box[2:], box[:2])
    width, height = np.ceil(sides / sides.max() * np.clip(1.5 * max(image.size), 512, _LONGEST_SIDE))
    return Backdrop(y_down, box, warp(image, locate, box, (int(width), int(height))))


def _place_outline(background: OutlineBackground, space: Space, y_down: bool) -> Backdrop:
    lines, _ = read_outline(background.name, background.content)
    stride = sum(map(len, lines)) // _MOST_OUTLINE_POINTS + 1
    longest = np.ptp(np.concatenate(lines), axis=0).max() / _PIECES_OF_AN_OUTLINE or 1.0
    parts = []
    for line in lines:
        if stride > 1 and len(line) > 2 * stride:
            line = np.concatenate((line[:-1:stride], line[-1:]))
        elif space.geographic and stride == 1:
            line = _subdivided(line, longest)
        parts += [line, np.full((1, 2), np.nan)]
    outline = np.concatenate(parts)
    known = ~np.isnan(outline[:, 0])
    outline[known] = to_map(space, outline[known], background.epsg)
    return Backdrop(y_down, _box_around(background.name, outline[known]), outline=outline)


def _subdivided(line: Floats, longest: float) -> Floats:
    pieces = np.ceil(np.hypot(*np.diff(line, axis=0).T) / longest).astype(int)
    corners = np.concatenate(([0], np.cumsum(pieces)))
    if corners[-1] > _MOST_OUTLINE_POINTS // 10:
        return line
    steps = np.arange(corners[-1] + 1)
    return np.column_stack([np.interp(steps, corners, axis) for axis in line.T])


def _box_around(name: str, points: Floats) -> Box:
    if not np.isfinite(points).all():
        raise UserError(f"{name} lies outside its coordinate system. Check its coordinates and their system.")
    left, bottom = points.min(axis=0).tolist()
    right, top = points.max(axis=0).tolist()
    return left, bottom, right, top
