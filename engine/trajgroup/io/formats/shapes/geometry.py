"""Tables whose positions are in one column of points: GeoParquet, WKB, WKT, or shapely objects."""

from __future__ import annotations

import json
import struct
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup.errors import InputError, UserError
from trajgroup.io.cells.arrow import series, to_arrow, to_text
from trajgroup.io.common import names
from trajgroup.io.common.options import PLANAR, Options, check_crs
from trajgroup.io.common.table import Table

_COLUMNS = ("geometry", "geom", "thegeom", "wkt", "wkbgeometry")
_WKT = (
    r"(?i)^\s*(?:SRID=(?P<srid>\d+);)?POINT\s*(?P<kind>Z?M?)\s*"
    r"\(\s*(?P<x>\S+) +(?P<y>[^\s)]+) *(?P<z>[^\s)]*)[^)]*\)"
)
_HAS_SRID = 0x20000000


def add_geometry(table: Table, options: Options) -> None:
    """Take the positions from a column of points, in a table that has no other coordinates."""
    found = names.find(table.names, _COLUMNS)
    if found and len(table) and "x" not in table.roles and not _has_coordinates(table, options):
        _add_column(table, found[0], None)


def add_geoparquet(table: Table, metadata: bytes, options: Options) -> None:
    """Take the positions from the column that the ``geo`` metadata of a Parquet file name."""
    try:
        about = json.loads(metadata)
        position = table.names.index(about["primary_column"])
        crs = about["columns"][about["primary_column"]].get("crs", "OGC:CRS84")
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"The GeoParquet metadata of {table.name} are damaged. Export it again.") from None
    crs = None if crs is None else parse_crs(crs, table.name)
    spare = _has_coordinates(table, options)
    if spare and crs is None:
        return
    try:
        _add_column(table, position, crs)
        table.format = "GeoParquet"
    except InputError:
        if not spare:
            raise


def parse_crs(definition: Any, name: str) -> Any:
    """The coordinate system that a file states."""
    try:
        return check_crs(definition, flat_allowed=True)
    except UserError:
        raise InputError(
            f"{name} states the unknown coordinate system {definition!s:.60}. Export it again."
        ) from None


def add_points(table: Table, axes: list[Any], crs: Any) -> None:
    """Give the table its x, y and perhaps z. On the Earth a height counts only when it is asked for."""
    table.crs = None if crs is PLANAR else crs
    for axis, values in zip("xyz", axes, strict=False):
        position = table.append(f"geometry.{axis}", values)
        if axis != "z" or table.crs is None:
            table.roles[axis] = (position,)
            table.certain.add(axis)


def _has_coordinates(table: Table, options: Options) -> bool:
    named = str(options.x) not in ("None", "geometry.x")
    return named or table.find(*names.COORDINATES) is not None


def _add_column(table: Table, position: int, crs: Any) -> None:
    column = table.columns[position]
    first = next(iter(column.dropna()[:1]), None)
    if isinstance(first, bytes):
        axes = from_wkb(column, table.name)
    elif isinstance(first, dict) and {"x", "y"} <= first.keys():
        axes = [series(pc.struct_field(pa.array(column), axis)) for axis in "xyz" if axis in first]
    else:
        axes, stated = _from_wkt(to_text(to_arrow(column.astype(object))), table.name)
        crs = crs or stated
    table.erase(position)
    add_points(table, axes, crs)


def from_wkb(column: pd.Series, name: str) -> list[Any]:
    points = np.full((len(column), 3), np.nan)
    for row, cell in enumerate(column.tolist()):
        if not isinstance(cell, bytes):
            continue
        order = "<" if cell[:1] == b"\x01" else ">"
        try:
            (kind,) = struct.unpack_from(f"{order}I", cell, 1)
            extras, shape = divmod(kind & 0xFFFF, 1000)
            if shape != 1:
                raise _not_points(name)
            count = 3 if extras in (1, 3) or kind >> 31 else 2
            points[row, :count] = struct.unpack_from(f"{order}{count}d", cell, 9 if kind & _HAS_SRID else 5)
        except struct.error:
            points[row] = np.inf  # unreadable
    return list(points.T[: 3 if np.isfinite(points[:, 2]).any() else 2])


def _from_wkt(text: pa.ChunkedArray, name: str) -> tuple[list[Any], Any]:
    """The axes as text, and the crs if the cells state one. A cell that is no point stays, as unreadable."""
    parts = pc.extract_regex(text, _WKT)
    if not pc.any(parts.is_valid()).as_py():
        raise _not_points(name)
    srid, kind, x, y, z = parts.flatten()
    axes = [pc.coalesce(axis, text) for axis in (x, y)]
    if pc.any(pc.and_(pc.not_equal(z, ""), pc.not_equal(pc.utf8_upper(kind), "M"))).as_py():
        axes.append(z)
    codes = [code for code in srid.unique().to_pylist() if code]
    if len(codes) > 1:
        raise InputError(
            f"The points of {name} have the SRIDs {codes[0]} and {codes[1]}. Convert them to one."
        )
    crs = parse_crs(f"EPSG:{codes[0]}", name) if codes and int(codes[0]) else None
    return [series(axis) for axis in axes], crs


def _not_points(name: str) -> InputError:
    return InputError(
        f"The geometry in {name} cannot be read as points. Give one like POINT (11.4 47.2) for each fix, "
        "or name other columns with x= and y=."
    )
