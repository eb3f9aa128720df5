"""The area that the map shows, and where its points fall in a panel."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.geometry import MapBox, TrackGeometry, bounding_box, box_middle, box_width, grow

FOLLOWS = ("whole area", "everyone now", "selection")
UNMOVED_CAMERA = {"zoom": 1.0, "x": 0.0, "y": 0.0}
PADDING = 12.0  # pixels around the area to show, for the coordinates along the edges
_WIDEST_BACKGROUND = 1.6  # times the tracks' width. Up to this, the whole area includes all of it.
_SPECK = 1 / 100  # A disc's radius below this share of the area's width is too small to see.


class Sight(NamedTuple):
    """A panel of `size` pixels, which has `middle` at its centre and `scale` pixels to a unit of the map."""

    size: tuple[float, float]
    middle: Floats
    scale: float
    y_down: bool

    @classmethod
    def of(cls, box: MapBox, size: tuple[float, float], camera: Mapping[str, float], y_down: bool) -> Sight:
        """An area that fills a panel, moved and zoomed as the `camera` on the screen is."""
        scale = min((np.array(size) - 2 * PADDING) / np.subtract(box[2:], box[:2])) * camera["zoom"]
        return cls(size, box_middle(box) + np.array([camera["x"], camera["y"]]), float(scale), y_down)

    @property
    def box(self) -> MapBox:
        x, y = self.middle.tolist()
        across, up = (side / 2 / self.scale for side in self.size)
        return x - across, y - up, x + across, y + up

    def above(self, strip: float) -> Sight:
        """The same panel without so many pixels along its bottom."""
        width, height = self.size
        middle = self.to_map(np.array([width, height - strip]) / 2)
        return self._replace(size=(width, height - strip), middle=middle)

    def to_pixels(self, xy: Floats) -> Floats:
        """From the top left corner."""
        return np.array(self.size) / 2 + (xy - self.middle) * self._steps

    def to_map(self, pixels: Floats) -> Floats:
        return self.middle + (pixels - np.array(self.size) / 2) / self._steps

    @property
    def _steps(self) -> Floats:
        return np.array([self.scale, self.scale if self.y_down else -self.scale])


def usual_follow(geometry: TrackGeometry, eps: float) -> str:
    """Follow a herd that takes under a quarter of the area's width, or half if its discs would be specks."""
    area = box_width(geometry.box)
    small = area / 2 if eps < _SPECK * area else area / 4
    return "everyone now" if geometry.herd_width < small else "whole area"


def view_box(
    geometry: TrackGeometry,
    eps: float,
    follow: str,
    present: Floats,
    followed: Floats | None = None,
    route: MapBox | None = None,
    background: MapBox | None = None,
) -> MapBox:
    """The area to show, given the positions of those present and of the selection, and two boxes to hold."""
    if follow == "selection" and followed is not None and len(followed):
        box = bounding_box(followed)
        return grow(box, margin=3 * eps + box_width(box) / 4, least=max(16 * eps, geometry.herd_width / 12))
    if follow != "whole area" and len(present):
        box = around(bounding_box(present), route)
        return grow(box, margin=eps + box_width(box) / 30, least=0.4 * geometry.herd_width)
    width = box_width(geometry.box)
    box = grow(geometry.box, margin=min(eps, width / 4 or eps))
    with_background = around(box, background)
    return with_background if box_width(with_background) <= _WIDEST_BACKGROUND * width else box


def around(box: MapBox, other: MapBox | None) -> MapBox:
    """The box that holds both."""
    other = other or box
    return min(box[0], other[0]), min(box[1], other[1]), max(box[2], other[2]), max(box[3], other[3])
