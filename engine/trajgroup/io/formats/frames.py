"""Frames of pandas, polars, Arrow and GeoPandas, and MovingPandas collections. None of them is imported."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup.errors import InputError
from trajgroup.io.cells.arrow import series
from trajgroup.io.common import limits, names
from trajgroup.io.common.table import Table
from trajgroup.io.formats.arrays import from_array
from trajgroup.io.formats.shapes.geometry import add_points, parse_crs


def from_object(source: Any) -> Table:
    if hasattr(type(source), "to_point_gdf"):
        return _from_movingpandas(source)
    if isinstance(source, pd.DataFrame):
        return from_pandas(source)
    if isinstance(source, np.ndarray):
        return from_array(source, "the array")
    if type(source).__module__.startswith("polars") and hasattr(source, "lazy"):
        return from_arrow(source.lazy().collect().to_arrow(), "polars frame")
    if isinstance(source, pa.Table):
        return from_arrow(source, "Arrow table")
    raise InputError(
        f"A {type(source).__name__} cannot be read as tracks. Give a path, a list of paths, an open file, "
        "a data frame, or an array of shape (time, entity, 2 or 3)."
    )


def from_arrow(cells: pa.Table, format: str) -> Table:
    columns = [series(column) for column in cells.columns]
    return Table(format, [name.strip() for name in cells.column_names], columns, np.arange(len(cells)))


def from_pandas(frame: pd.DataFrame) -> Table:
    limits.check_rows(len(frame), "The frame")
    if {"bodyparts", "coords"} <= set(frame.columns.names):
        return _with_header_rows(frame)
    labels = [
        "_".join(map(str, label)).strip("_ ") if isinstance(label, tuple) else str(label).strip()
        for label in frame.columns
    ]
    columns = [frame.iloc[:, i].reset_index(drop=True) for i in range(len(labels))]
    table = Table("pandas frame", labels, columns, np.arange(len(frame)))
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        label = "time" if name is None and values.dtype.kind in "mM" else name
        if label is not None and str(label) not in labels:
            table.append(str(label), values)
    if type(frame).__module__.startswith("geopandas") and getattr(frame, "active_geometry_name", None):
        _add_geometry(table, frame.geometry)
    return table


def _with_header_rows(frame: pd.DataFrame) -> Table:
    """DeepLabCut's frame as in its CSV file: a row for each level of the columns, and the index first."""
    levels = [[str(level), *map(str, frame.columns.get_level_values(level))] for level in frame.columns.names]
    columns = [
        pd.Series(frame.index.get_level_values(-1)),
        *(frame.iloc[:, i] for i in range(frame.shape[1])),
    ]
    columns = [column.reset_index(drop=True) for column in columns]
    return Table("pandas frame", levels[-1], columns, np.arange(len(frame)), above=levels[:-1])


def _add_geometry(table: Table, points: Any) -> None:
    others = set(points.geom_type.dropna()) - {"Point"}
    if others:
        raise InputError(
            f"The frame holds a {min(others)}. Give one point for each fix, or take the centroids."
        )
    table.format = "GeoPandas frame"
    axes = "xyz" if points.has_z.any() else "xy"
    crs = None if points.crs is None else parse_crs(points.crs, table.name)
    add_points(table, [getattr(points, axis).to_numpy() for axis in axes], crs)


def _from_movingpandas(source: Any) -> Table:
    if hasattr(source, "trajectories") and not source.trajectories:
        raise InputError("The TrajectoryCollection is empty. Check its min_length and min_duration.")
    tracks = getattr(source, "trajectories", [source])
    frames = [_zoned(track) for track in tracks]
    frame = pd.concat(frames)
    table = from_pandas(frame.reset_index(drop=True))
    table.format = "MovingPandas"
    ids = np.repeat(pd.Index([track.id for track in tracks], tupleize_cols=False), list(map(len, frames)))
    table.roles["id"] = (table.append("trajectory.id", ids),)
    table.roles["time"] = (table.append("trajectory.time", frame.index),)
    table.certain |= {"id", "time"}
    for i in names.find(table.names, [names.key(tracks[0].get_traj_id_col())]):
        table.erase(i)
    return table


def _zoned(track: Any) -> pd.DataFrame:
    """MovingPandas takes the zone off its times, and gives it back on request."""
    zoned = getattr(track, "df_orig_tz", None) is not None
    return track.to_point_gdf(return_orig_tz=True) if zoned else track.to_point_gdf()
