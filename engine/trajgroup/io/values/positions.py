"""The position of each row: planar as it is, or on the Earth in Earth-centred metres."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup.errors import InputError
from trajgroup.io.cells.angles import parse_angles
from trajgroup.io.cells.arrow import is_one_of, to_arrow, to_text
from trajgroup.io.cells.numbers import read_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import PLANAR
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.threads import map_ahead
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.tracks.earth import LON_LAT, to_centred, transform

_PIECE = 2**16
_LARGEST = 1e30  # Beyond it are the fill values of netCDF and GIS programs.
_NO_FIX = {-999: 500.0, -9999: 5000.0, -99999: 50_000.0}  # each with the distance that counts as near
_NEAR_ZERO_DEGREES = 2.0
_NEAR_ZERO_ON_A_MAP = 1e5
_SIDES = {"x": ("east", "west"), "y": ("north", "south")}
_SIDE_COLUMNS = {
    "x": ("ew", "eastwest", "londir", "longdir", "lonhemisphere", "longituderef", "gpslongituderef"),
    "y": ("ns", "northsouth", "latdir", "lathemisphere", "latituderef", "gpslatituderef"),
}


class Positions(NamedTuple):
    points: Floats  # (rows, 2 or 3), and meaningless unless known
    known: Bools
    blank: Bools  # rows that are neither known nor blank could not be read
    lacks_height: Bools  # blank rows that have x and y
    crs: str | None
    unit: str


def read_positions(sources: Sequence[ColumnRoles]) -> Positions:
    parts = [_scaled(_read_table(roles), roles) for roles in sources]
    if len(parts) == 1:
        return parts[0]
    kinds = {}
    units = {}
    for part, roles in zip(parts, sources, strict=True):
        kind = "on the Earth" if part.crs else "planar"
        kinds[f"{kind} with z" if roles.columns["z"] else kind] = roles.table.name
        if part.unit:
            units[f"in {part.unit}"] = roles.table.name
    for found in (kinds, units):
        if len(found) > 1:
            described = " and ".join(f"{kind} in {name}" for kind, name in found.items())
            raise Question(
                f"Positions are {described}.",
                [Answer("Without heights", {"z": "none"})],
                "Read the files apart, or settle it with crs= or z=.",
            )
    points, known, blank, lacks_height = (np.concatenate([part[i] for part in parts]) for i in range(4))
    return Positions(points, known, blank, lacks_height, parts[0].crs, max(part.unit for part in parts))


def choose_crs(roles: ColumnRoles) -> Any:
    """LON_LAT, a pyproj.CRS, or None for a plane."""
    x, y = (names.degrees_named(roles.name(axis)) for axis in "xy")
    crs = roles.options.crs
    if crs is PLANAR:
        return None
    if x == "lat" or y == "lon":
        raise Question(
            f"In {roles.table.name}, x is {roles.name('x')!r} and y is {roles.name('y')!r}. "
            "Swap them: x is the longitude, and y the latitude.",
            [_swapped(roles)],
        )
    if crs is None and roles.is_own("x"):
        crs = roles.table.crs
    if crs is None:
        return LON_LAT if x or y else None
    return LON_LAT if crs.equals(LON_LAT, ignore_axis_order=True) else crs


def describe_crs(crs: Any) -> str | None:
    return crs if crs is None or isinstance(crs, str) else crs.to_string()


def _swapped(roles: ColumnRoles) -> Answer:
    columns = roles.as_options()
    return Answer("x and y swapped", {"x": columns["y"], "y": columns["x"]})


def _read_table(roles: ColumnRoles) -> Positions:
    columns = [position for axis in "xyz" for position in roles.columns[axis]]
    numbers = read_numbers(roles.table, columns, roles.options.decimal)
    crs = choose_crs(roles)
    geographic = isinstance(crs, str) or (crs is not None and crs.is_geographic)
    if geographic:
        numbers[:2] = [_read_degrees(roles, axis, *found) for axis, found in zip("xy", numbers, strict=False)]
    axes = [values for values, _ in numbers]
    known = np.all([(values < _LARGEST) & (values > -_LARGEST) for values in axes], axis=0)
    blank = np.any([np.isnan(values) for values in axes], axis=0)
    blank &= ~np.any([unreadable for _, unreadable in numbers], axis=0)
    lacks_height = (
        blank & ~np.isnan(axes[0] + axes[1]) if len(axes) == 3 else np.zeros(len(blank), dtype=bool)
    )
    on_map = crs is not None or re.search("utm|easting", names.key(roles.name("x")))
    near_zero = _NEAR_ZERO_DEGREES if geographic else _NEAR_ZERO_ON_A_MAP if on_map else np.inf
    no_fix = _is_no_fix(axes, known, _NO_FIX | {0: near_zero})
    known &= ~no_fix
    blank |= no_fix
    if crs is None:
        return Positions(np.column_stack(axes), known, blank, lacks_height, None, _planar_unit(roles))
    lon, lat, height = _to_degrees(crs, axes)
    valid = (abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
    if roles.table.no_position:
        blank |= (lon == roles.table.no_position[0]) | (lat == roles.table.no_position[1])
        known &= ~blank
    if (known & ~valid).sum() > known.sum() / 2:
        raise _not_on_earth(roles, crs, int(np.argmax(known & ~valid)))
    known &= valid
    return Positions(_centred(lon, lat, height, known), known, blank, lacks_height, describe_crs(crs), "m")


def _scaled(positions: Positions, roles: ColumnRoles) -> Positions:
    scale = roles.options.scale
    if scale is None:
        return positions
    if positions.crs:
        raise InputError(
            f"The positions in {roles.table.name} are on the Earth, so scale= has no meaning. Leave it out."
        )
    factors = [scale.x, scale.y, scale.x][: positions.points.shape[1]]
    return positions._replace(points=positions.points * factors, unit=scale.unit)


def _read_degrees(roles: ColumnRoles, axis: str, numbers: Floats, unreadable: Bools) -> tuple[Floats, Bools]:
    """Signed degrees and the unreadable cells, given what the column is as plain numbers."""
    table = roles.table
    name = roles.name(axis)
    ahead, behind = _SIDES[axis]
    if roles.unit(axis) == "rad":
        return np.degrees(numbers), unreadable
    if unreadable.any():
        cells = to_text(to_arrow(table.columns[roles.columns[axis][0]])).filter(unreadable)
        numbers = numbers.copy()
        numbers[unreadable] = parse_angles(cells.combine_chunks(), ahead[0], behind[0])
        unreadable = unreadable & np.isnan(numbers)
    sides = table.find(*_SIDE_COLUMNS[axis])
    if sides is not None:
        numbers = np.where(is_one_of(table.columns[sides], behind[0], behind), -abs(numbers), numbers)
    elif _names_side(name, behind) and not _names_side(name, ahead) and not (numbers < 0).any():
        numbers = -numbers
    return numbers, unreadable


def _names_side(name: str, side: str) -> bool:
    """As ``Latitude (S)`` and ``lat_south`` do. ``lat_s`` may as well be smoothed."""
    return any(word == side[0].upper() or word.lower() == side for word in re.findall("[A-Za-z]+", name))


def _planar_unit(roles: ColumnRoles) -> str:
    units = {roles.unit(axis) for axis in "xyz"} - {""}
    if len(units) > 1:
        raise Question(
            f"The coordinates of {roles.table.name} are in {' and '.join(sorted(units))}.",
            [Answer("Without heights", {"z": "none"})],
            "Convert them to one unit.",
        )
    if units:
        return units.pop()
    return "m" if names.key(roles.name("x")).startswith("utm") else ""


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
    equal = np.flatnonzero(x == y)
    no_fix = np.zeros(len(known), dtype=bool)
    rows = equal[np.isin(x[equal], list(codes))]
    others = known.copy()
    others[rows] = False
    if others.any():
        for code in np.unique(x[rows]):
            if np.hypot(x[others] - code, y[others] - code).min() > codes[int(code)]:
                no_fix[rows[x[rows] == code]] = True
    return no_fix


def _not_on_earth(roles: ColumnRoles, crs: Any, row: int) -> InputError:
    table = roles.table
    cells = ", ".join(f"{roles.name(axis)} {table.cell(roles.columns[axis][0], row)}" for axis in "xy")
    found = f"Most positions in {table.name} are not on the Earth: row {table.rows[row]} has {cells}."
    if isinstance(crs, str) or crs.is_geographic:
        return InputError(
            f"{found} A latitude lies within ±90 and a longitude within ±180. Check whether the columns are "
            "swapped. If they are not degrees, pass their crs=, or crs='planar'."
        )
    return InputError(f"{found} Check that crs={crs.to_string()!r:.60} is right, and that x is the easting.")
