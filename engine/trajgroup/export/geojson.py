"""GeoJSON as in RFC 7946: WGS 84 longitude and latitude, with lines cut at the antimeridian."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from trajgroup.export.values import as_plain

_ANTIMERIDIAN = 180.0
_DECIMALS = 7  # about a centimetre


def write_paths(groups: pd.DataFrame, paths: pd.DataFrame, path: Path, about: dict[str, Any]) -> None:
    """One feature for each group. All are MultiLineStrings, so that a GIS shows them as one layer."""
    points = paths[["lon", "lat"]].to_numpy().round(_DECIMALS)
    lines = np.split(points, np.flatnonzero(np.diff(paths["group"])) + 1) if len(points) else []
    shapes = ({"type": "MultiLineString", "coordinates": list(_cut(line.tolist()))} for line in lines)
    _write(groups, shapes, path, about)


def write_points(frame: pd.DataFrame, path: Path, about: dict[str, Any]) -> None:
    points = frame[["lon", "lat"]].to_numpy().round(_DECIMALS).tolist()
    _write(frame, ({"type": "Point", "coordinates": point} for point in points), path, about)


def _write(frame: pd.DataFrame, shapes: Iterable[dict[str, Any]], path: Path, about: dict[str, Any]) -> None:
    rows = as_plain(frame).to_dict("records")
    features = [
        {"type": "Feature", "geometry": shape, "properties": row}
        for shape, row in zip(shapes, rows, strict=True)
    ]
    collection = {"type": "FeatureCollection", "trajgroup": about, "features": features}
    path.write_text(json.dumps(collection, ensure_ascii=False, allow_nan=False), encoding="utf-8")


def _cut(points: list[list[float]]) -> Iterator[list[list[float]]]:
    """The pieces of a line that each stay on one side of the antimeridian."""
    piece = [points[0]]
    for lon, lat in points[1:]:
        last_lon, last_lat = piece[-1]
        if abs(lon - last_lon) > _ANTIMERIDIAN:
            edge = math.copysign(_ANTIMERIDIAN, last_lon)
            step = lon + 2 * edge - last_lon
            share = (edge - last_lon) / step if step else 0
            crossing = round(last_lat + (lat - last_lat) * share, _DECIMALS)
            yield [*piece, [edge, crossing]]
            piece = [[-edge, crossing]]
        piece.append([lon, lat])
    yield piece
