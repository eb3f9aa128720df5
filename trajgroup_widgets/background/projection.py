"""Between the map of some tracks and other coordinates. ``static/earth.js`` does the same for the browser."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup.tracks.earth import Earth, to_centred, transform
from trajgroup.tracks.space import Space
from trajgroup_widgets.background.values import LON_LAT

_RADIUS = 6_371_008.8
_CORRECTIONS = 3  # Each leaves about a hundredth of the error that comes of taking the Earth for a sphere.


def to_map(space: Space, points: Floats, epsg: int | None = LON_LAT) -> Floats:
    """Points ``(n, 2)`` on the map. Those of planar tracks are there already."""
    if not isinstance(space, Earth):
        return points
    lon, lat = points.T if epsg == LON_LAT else transform(_to_lon_lat(epsg), *points.T)
    with np.errstate(invalid="ignore"):  # pyproj gives infinity for what it cannot place.
        return space.to_map(space.from_centred(to_centred(lon, lat, np.zeros(len(points)))))


def from_map(space: Space, xy: Floats, epsg: int | None = LON_LAT) -> Floats:
    """The inverse of :func:`to_map`."""
    if not isinstance(space, Earth):
        return xy
    aim = xy
    for _ in range(_CORRECTIONS):
        aim = aim + xy - to_map(space, _on_sphere(space, aim))
    lon_lat = _on_sphere(space, aim)
    if epsg == LON_LAT:
        return lon_lat
    return np.column_stack(transform(_to_lon_lat(epsg), *lon_lat.T, direction="INVERSE"))


def _on_sphere(earth: Earth, xy: Floats) -> Floats:
    """The longitude and latitude of map points if the Earth were a sphere."""
    angle = np.hypot(*xy.T) / _RADIUS
    east, north = (xy * np.sinc(angle / np.pi)[:, None] / _RADIUS).T
    up = np.cos(angle)
    middle = np.radians(earth.lat)
    outward = up * np.cos(middle) - north * np.sin(middle)
    poleward = up * np.sin(middle) + north * np.cos(middle)
    lon = earth.lon + np.degrees(np.arctan2(east, outward))
    lat = np.degrees(np.arctan2(poleward, np.hypot(east, outward)))
    return np.column_stack((lon, lat))


@lru_cache(maxsize=8)
def _to_lon_lat(epsg: int) -> Any:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        system = CRS.from_epsg(epsg)
        if system.is_geographic or system.is_projected:
            return Transformer.from_crs(system, LON_LAT, always_xy=True)
    except ProjError:
        pass
    raise UserError(f"crs='EPSG:{epsg}' is not a known coordinate system for maps.")
