"""The position of each row: planar as it is, or on the Earth in Earth-centred metres."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup.errors import InputError
from trajgroup.io import names
from trajgroup.io.degrees import read_degrees
from trajgroup.io.numbers import read_numbers
from trajgroup.io.options import PLANAR
from trajgroup.io.roles import Casting
from trajgroup.io.threads import map_ahead
from trajgroup.tracks.earth import to_centred, transform

LON_LAT = "EPSG:4326"
_PIECE = 2**16
_LARGEST = 1e30  # Beyond it are the fill values of netCDF and GIS programs.
_NO_FIX = {-999: 500.0, -9999: 5000.0, -99999: 50_000.0}  # each with the distance that counts as near


class Positions(NamedTuple):
    points: Floats  # (rows, 2 or 3), and meaningless unless known
    known: Bools
    blank: Bools  # rows that are neither known nor blank could not be read
    crs: str | None
    unit: str
    flat: int  # the number of rows that lack only their z


def read_positions(casting: Casting) -> Positions:
    columns = [position for axis in "xyz" for position in casting.roles[axis]]
    numbers = read_numbers(casting.table, columns, casting.options.decimal)
    crs = choose_crs(casting)
    geographic = isinstance(crs, str) or (crs is not None and crs.is_geographic)
    if geographic:
        numbers[:2] = [
            read_degrees(casting, axis, *found) for axis, found in zip("xy", numbers, strict=False)
        ]
    axes = [values for values, _ in numbers]
    known = np.all([(values < _LARGEST) & (values > -_LARGEST) for values in axes], axis=0)
    blank = np.any([np.isnan(values) for values in axes], axis=0) & ~np.any(
        [bad for _, bad in numbers], axis=0
    )
    flat = int((blank & ~np.isnan(axes[0] + axes[1])).sum()) if len(axes) == 3 else 0
    on_map = crs is not None or re.search("utm|easting", names.key(casting.name("x")))
    no_fix = _is_no_fix(axes, known, _NO_FIX | {0: 2 if geographic else 1e5 if on_map else np.inf})
    known, blank = known & ~no_fix, blank | no_fix
    if crs is None:
        return Positions(np.column_stack(axes), known, blank, None, _planar_unit(casting), flat)
    lon, lat, height = _to_degrees(crs, axes)
    valid = (abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
    if casting.table.no_position:
        blank |= (lon == casting.table.no_position[0]) | (lat == casting.table.no_position[1])
        known &= ~blank
    if (known & ~valid).sum() > known.sum() / 2:
        raise InputError(_describe_range(casting, crs, int(np.argmax(known & ~valid))))
    known &= valid
    return Positions(_centred(lon, lat, height, known), known, blank, describe_crs(crs), "m", flat)


def choose_crs(casting: Casting) -> Any:
    """LON_LAT, a pyproj.CRS, or None for a plane."""
    x, y = (_degrees_named(casting.name(axis)) for axis in "xy")
    crs = casting.options.crs
    if crs is PLANAR:
        return None
    if x == "lat" or y == "lon":
        raise InputError(
            f"In {casting.table.name}, x is {casting.name('x')!r} and y is {casting.name('y')!r}. "
            "Swap them: x is the longitude, and y the latitude."
        )
    if crs is None and casting.is_own("x"):
        crs = casting.table.crs
    if crs is None:
        return LON_LAT if x or y else None
    return LON_LAT if crs.equals(LON_LAT, ignore_axis_order=True) else crs


def describe_crs(crs: Any) -> str | None:
    return crs if crs is None or isinstance(crs, str) else crs.to_string()


def looks_like_degrees(points: Floats, dated: bool) -> bool:
    """Whether planar positions, in the order of their tracks, are in range and move by tiny steps."""
    sample = points[:: len(points) // 10_000 + 1, :2]
    low, high = np.quantile(sample, [0.01, 0.99], axis=0)
    reach = np.maximum(abs(low), abs(high))
    if reach.min() > 90 or reach.max() > 180 or reach.max() <= 1 or not (sample % 1).any():
        return False
    steps = np.hypot(*np.diff(points[:10_000, :2], axis=0).T)
    step = float(np.median(steps[steps > 0])) if steps.any() else np.inf
    return step < (0.05 if dated else 0.001) or (step < np.inf and (high - low).max() < 0.02 * reach.max())


def _degrees_named(name: str) -> str:
    for axis, keys in (("lon", names.LONGITUDES), ("lat", names.LATITUDES)):
        if (
            names.key(name) in keys
            or keys[1] in names.key(name)
            or (names.axis_of_entity(name) or " ")[0] == axis
        ):
            return axis
    return ""


def _planar_unit(casting: Casting) -> str:
    units = {names.unit(casting.name(axis)) for axis in "xyz" if casting.roles[axis]} - {""}
    if len(units) > 1:
        raise InputError(
            f"The coordinates of {casting.table.name} are in {' and '.join(sorted(units))}. "
            "Convert them to one unit, or pass z='none' to leave out the height."
        )
    if casting.is_own("x") and casting.table.unit:
        return casting.table.unit
    return units.pop() if units else "m" if names.key(casting.name("x")).startswith("utm") else ""


def _to_degrees(crs: Any, axes: list[Floats]) -> tuple[Floats, Floats, Floats]:
    height = axes[2] if len(axes) == 3 else np.zeros(len(axes[0]))
    if isinstance(crs, str):
        return axes[0], axes[1], height
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        lon, lat = transform(Transformer.from_crs(crs.to_2d(), LON_LAT, always_xy=True), axes[0], axes[1])
    except ProjError:
        raise InputError(f"The crs {crs.name!r} cannot be placed on the Earth. Pass crs='planar'.") from None
    return lon, lat, height * (crs.axis_info[2].unit_conversion_factor if len(crs.axis_info) > 2 else 1)


def _centred(lon: Floats, lat: Floats, height: Floats, known: Bools) -> Floats:
    def convert(piece: slice) -> Floats:
        return to_centred(*(np.where(known[piece], values[piece], 0) for values in (lon, lat, height)))

    points = np.empty((len(known), 3))
    pieces = [slice(start, start + _PIECE) for start in range(0, len(known), _PIECE)]
    for piece, converted in zip(pieces, map_ahead(convert, pieces), strict=True):
        points[piece] = converted
    return points


def _is_no_fix(axes: list[Floats], known: Bools, codes: dict[int, float]) -> Bools:
    """Devices write 0, 0 or -9999, -9999 for no fix. It is a position only for tracks that come near it."""
    x, y = axes[:2]
    equal, no_fix = np.flatnonzero(x == y), np.zeros(len(known), dtype=bool)
    rows = equal[np.isin(x[equal], list(codes))]
    others = known.copy()
    others[rows] = False
    if others.any():
        for code in np.unique(x[rows]):
            if np.hypot(x[others] - code, y[others] - code).min() > codes[int(code)]:
                no_fix[rows[x[rows] == code]] = True
    return no_fix


def _describe_range(casting: Casting, crs: Any, row: int) -> str:
    table = casting.table
    cells = ", ".join(f"{casting.name(axis)} {table.cell(casting.roles[axis][0], row)}" for axis in "xy")
    where = f"Most positions in {table.name} are not on the Earth: row {table.rows[row]} has {cells}."
    if isinstance(crs, str) or crs.is_geographic:
        return (
            f"{where} A latitude lies within ±90 and a longitude within ±180. Check whether the columns are "
            "swapped; if they are not degrees, pass their crs=, or crs='planar'."
        )
    return f"{where} Check that crs={crs.to_string()!r:.60} is right, and that x is the easting."
