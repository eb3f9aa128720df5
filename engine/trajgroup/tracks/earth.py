"""Positions on the Earth, as Cartesian metres that need no projection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.tracks.runs import Runs, step_lengths
from trajgroup.tracks.space import Ground, Space

LON_LAT = "EPSG:4326"
_RADIUS = 6_371_008.8
_EQUATOR = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.694379990141317e-3
# The middle of a straight step of this length lies half a metre under the ground.
_LONGEST_CHORD = 5_000.0
_PIECE = 2**13  # positions that stay in the cache


@dataclass(frozen=True)
class Earth(Space):
    """Earth-centred WGS 84 metres, moved rigidly so that the axes are east, north and up at `lon`, `lat`."""

    unit: str = "m"
    lon: float = 0.0
    lat: float = 0.0
    heights: bool = False  # whether the user gave a z

    @classmethod
    def around(cls, centred: Floats, heights: bool = False) -> Earth:
        """The space whose origin is amid these Earth-centred positions, whatever a few outliers do."""
        middle = np.median(centred[:: len(centred) // 10_000 + 1], axis=0, keepdims=True)
        lon, lat, _ = to_geodetic(middle * (_RADIUS / max(float(np.linalg.norm(middle)), 1.0)))
        return cls("m", float(lon[0]), float(lat[0]), heights)

    @property
    def geographic(self) -> bool:
        return True

    @property
    def ground(self) -> Ground:
        centre = -self._axes @ self._origin
        bulge = self._axes[:, 2] * np.sqrt(_ECCENTRICITY_SQUARED / (1 - _ECCENTRICITY_SQUARED))
        return Ground(True, tuple(centre.tolist()), tuple(bulge.tolist()))

    def from_centred(self, centred: Floats, out: Floats | None = None) -> Floats:
        """Earth-centred positions as positions in this space. `out` may be `centred` itself."""
        positions = np.empty_like(centred) if out is None else out
        for start in range(0, len(centred), _PIECE):
            piece = slice(start, start + _PIECE)
            positions[piece] = _turn(centred[piece] - self._origin, self._axes)
        return positions

    def to_map(self, positions: Floats) -> Floats:
        """An azimuthal equidistant map about the origin, in metres east and north."""
        across = np.hypot(positions[:, 0], positions[:, 1])
        along = _RADIUS * np.arctan2(across, positions[:, 2] + _RADIUS)
        return positions[:, :2] * np.divide(along, across, out=np.ones_like(along), where=across > 0)[:, None]

    def to_user(self, positions: Floats) -> dict[str, Floats]:
        lon, lat, height = self._to_geodetic(positions)
        return {"lon": lon, "lat": lat} | ({"z": height} if self.heights else {})

    def follow_surface(self, runs: Runs) -> tuple[Runs, Ints]:
        """The runs with points added along each long step's geodesic, and the numbers of those points.

        A long straight step would be a tunnel.
        """
        steps, pieces = _long_steps(runs)
        if not len(steps):
            return runs, steps
        which = np.repeat(np.arange(len(steps)), pieces - 1)
        share = (np.arange(len(which)) - np.searchsorted(which, which) + 1) / pieces[which]
        before = steps[which]
        times = runs.times[before] + share * (runs.times[before + 1] - runs.times[before])
        positions = self._between(runs.positions[before], runs.positions[before + 1], share)
        denser = runs._replace(
            times=np.insert(runs.times, before + 1, times),
            positions=np.insert(runs.positions, before + 1, positions, axis=0),
            first=runs.first + np.searchsorted(before, runs.first),
        )
        return denser, before + 1 + np.arange(len(before))

    def _between(self, starts: Floats, ends: Floats, share: Floats) -> Floats:
        from pyproj import Geod

        geod = Geod(ellps="WGS84")
        (lon, lat, low) = self._to_geodetic(starts)
        (end_lon, end_lat, high) = self._to_geodetic(ends)
        azimuth, _, length = geod.inv(lon.tolist(), lat.tolist(), end_lon.tolist(), end_lat.tolist())
        lon, lat, _ = geod.fwd(lon.tolist(), lat.tolist(), azimuth, (length * share).tolist())
        return self.from_centred(to_centred(np.array(lon), np.array(lat), low + share * (high - low)))

    def _to_geodetic(self, positions: Floats) -> tuple[Floats, ...]:
        return to_geodetic(_turn(positions, self._axes.T) + self._origin)

    @cached_property
    def _origin(self) -> Floats:
        return to_centred(np.array([self.lon]), np.array([self.lat]), np.zeros(1))[0]

    @cached_property
    def _axes(self) -> Floats:
        lon, lat = np.radians([self.lon, self.lat])
        east = np.array([-np.sin(lon), np.cos(lon), 0.0])
        up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return np.array([east, np.cross(up, east), up])


def to_centred(lon: Floats, lat: Floats, height: Floats) -> Floats:
    """Degrees and metres above the ellipsoid as Earth-centred positions ``(n, 3)``."""
    lon = np.radians(lon)
    lat = np.radians(lat)
    sine = np.sin(lat)
    normal = _EQUATOR / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    across = (normal + height) * np.cos(lat)
    along_axis = (normal * (1 - _ECCENTRICITY_SQUARED) + height) * sine
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), along_axis])


def to_geodetic(centred: Floats) -> tuple[Floats, ...]:
    """Longitude, latitude and height of Earth-centred positions."""
    return transform(_cartesian(), *centred.T, direction="INVERSE")


def transform(transformer: Any, *axes: Floats, direction: str = "FORWARD") -> tuple[Floats, ...]:
    """Apply a pyproj transformer to arrays of any length."""
    # pyproj takes an array of one element for a scalar, and numpy warns about that.
    given = [axis.tolist() if len(axis) == 1 else axis for axis in axes]
    return tuple(np.asarray(axis) for axis in transformer.transform(*given, direction=direction))


def _turn(positions: Floats, axes: Floats) -> Floats:
    """``positions @ axes.T``. How BLAS rounds a row can depend on the number of rows, so it is not used."""
    x, y, z = positions.T
    return np.column_stack([x * axis[0] + y * axis[1] + z * axis[2] for axis in axes])


@cache
def _cartesian() -> Any:
    from pyproj import Transformer

    return Transformer.from_pipeline("+proj=cart +ellps=WGS84")


def _long_steps(runs: Runs) -> tuple[Any, Any]:
    """The fixes that begin a long step, and the pieces to cut each into. The data at most double."""
    lengths = step_lengths(runs.positions)
    lengths[runs.first[1:-1] - 1] = 0
    steps = np.flatnonzero(lengths > _LONGEST_CHORD)
    piece = max(_LONGEST_CHORD, lengths[steps].sum() / max(len(lengths), 1_000_000))
    distinct = (runs.times[steps + 1] - runs.times[steps]) / (8 * np.spacing(runs.times[steps + 1]))
    pieces = np.minimum(np.ceil(lengths[steps] / piece), distinct).astype(np.int64)
    return steps[pieces > 1], pieces[pieces > 1]
