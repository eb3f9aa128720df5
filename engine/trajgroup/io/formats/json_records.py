"""JSON: a list of records, a record on each line, a table as pandas writes it, or GeoJSON points."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
import pandas as pd

from trajgroup.errors import InputError
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.frames import from_pandas
from trajgroup.io.formats.request import ReadRequest, choose_part
from trajgroup.io.formats.shapes.geometry import add_points, parse_crs
from trajgroup.io.sources.decoding import wide_encoding
from trajgroup.io.sources.files import damage_named


def read_json(request: ReadRequest) -> list[Table]:
    name = request.file.name
    with damage_named(name, ValueError, RecursionError), request.file.stream() as (stream, _):
        encoding = wide_encoding(request.file.head()) or request.options.encoding or "utf-8-sig"
        content = _parse(stream.read().decode(encoding))
    crs = content.get("crs") if isinstance(content, dict) else None
    records = _find_records(content, request)
    if all(record.get("type") == "Feature" for record in records):
        return [_from_features(records, crs, name)]
    table = from_pandas(pd.json_normalize(records))
    table.format = "JSON"
    return [table]


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _find_records(content: Any, request: ReadRequest) -> list[dict[str, Any]]:
    if _is_records(content):
        return content
    if isinstance(content, dict):
        lists = {key: value for key, value in content.items() if _is_records(value)}
        if lists:
            return lists[choose_part(list(lists), "list", request)]
        if records := _from_columns(content):
            return records
    raise NotTracksError(
        f"{request.file.name} is JSON, but holds no list of records. Give a record for each fix, with its "
        "id, time and position."
    )


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _from_columns(content: dict[str, Any]) -> list[dict[str, Any]]:
    """pandas writes columns by default, or rows under "data" with their names under "columns"."""
    try:
        if {"columns", "data"} <= content.keys():
            frame = pd.DataFrame(content["data"], columns=content["columns"], dtype=object)
        elif all(isinstance(value, dict | list) for value in content.values()):
            frame = pd.DataFrame(content, dtype=object)
        else:
            return []
    except (ValueError, TypeError):
        return []
    return frame.to_dict("records")


def _from_features(features: list[dict[str, Any]], crs: Any, name: str) -> Table:
    points = np.full((len(features), 3), np.nan)
    with damage_named(name, ValueError, TypeError, LookupError, AttributeError):
        for row, feature in enumerate(features):
            geometry = feature.get("geometry")
            if geometry and geometry["type"] != "Point":
                raise InputError(
                    f"{name} holds a {geometry['type']}. Give one point for each fix, with its time."
                )
            coordinates = geometry["coordinates"][:3] if geometry else []
            points[row, : len(coordinates)] = coordinates
        frame = pd.json_normalize([feature.get("properties") or {} for feature in features])
        # Today's GeoJSON is always lon/lat. Its first version could name another system.
        crs_name = crs["properties"]["name"] if crs else "OGC:CRS84"
    table = from_pandas(frame)
    table.format = "GeoJSON"
    axes = 3 if np.isfinite(points[:, 2]).any() else 2
    add_points(table, list(points.T[:axes]), parse_crs(crs_name, name))
    return table
