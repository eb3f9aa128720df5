"""The lines and points of a GeoJSON file."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError

_MOST_POINTS = 2_000_000
# How many levels of lists lie around a line. A point counts as a line of one point.
_DEPTHS = {
    "LineString": 0,
    "MultiLineString": 1,
    "Polygon": 1,
    "MultiPolygon": 2,
    "Point": 0,
    "MultiPoint": 1,
}


def read_outline(name: str, content: bytes) -> tuple[list[Floats], str | None]:
    """The lines ``(n, 2)`` of all geometries, and the coordinate system if the file names one."""
    try:
        document = json.loads(content)
        lines = [line for line in _lines(document) if len(line)]
        system = (document.get("crs") or {}).get("properties", {}).get("name")
    except json.JSONDecodeError as error:
        raise UserError(f"{name} is not GeoJSON: {error.msg} in line {error.lineno}.") from None
    except KeyError as error:
        raise UserError(
            f"{name} is not GeoJSON: it has or lacks {error} where that is not allowed."
        ) from None
    except (AttributeError, TypeError, ValueError, RecursionError, OverflowError):
        raise UserError(f"{name} is not GeoJSON: its coordinates are not lists of finite numbers.") from None
    if not lines:
        raise UserError(f"{name} has no points, lines or polygons.")
    if sum(map(len, lines)) > _MOST_POINTS:
        raise UserError(f"{name} has over {_MOST_POINTS:,} points. Cut it to the study area, or simplify it.")
    return lines, system


def _lines(node: Any) -> Iterator[Floats]:
    if node is None:
        return
    kind = node["type"]
    if kind == "Feature":
        yield from _lines(node["geometry"])
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for part in node["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _lines(part)
    else:
        depth = _DEPTHS[kind]
        lines = [node["coordinates"]]
        for _ in range(depth):
            lines = [inner for outer in lines for inner in outer]
        for line in filter(None, lines):
            yield _points([line] if kind.endswith("Point") else line)


def _points(line: Any) -> Floats:
    points = np.array([(x, y) for x, y, *_ in line], float)
    if points.ndim != 2 or not np.isfinite(points).all():
        raise ValueError
    return points
