"""The points of the tracks as a Parquet table, and back. The kernels trust them, so reading checks all."""

from __future__ import annotations

from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from trajgroup._util import memory
from trajgroup._util.arrays import Ints
from trajgroup.io.common import limits
from trajgroup.io.saved.values import require
from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import Runs, make_runs

_TYPES = {"entity": pa.int32(), "offset": pa.float64(), "appears": pa.bool_(), "is_fix": pa.bool_()}
_BYTES_TO_READ_A_POINT = 100


def write_points(tracks: Trajectories, stream: IO[bytes]) -> None:
    runs = tracks.runs
    appears = np.zeros(len(runs.times), dtype=bool)
    appears[runs.first[:-1]] = True
    columns = {
        "entity": np.repeat(runs.entity, np.diff(runs.first)),
        "offset": runs.times,
        "appears": appears,
        "is_fix": tracks.given_points(),
        **dict(zip("xyz", runs.positions.T, strict=False)),
    }
    pq.write_table(pa.table(columns), stream, compression="zstd", use_dictionary=False)


def read_points(content: bytes, entities: int, name: str) -> tuple[Runs, Ints]:
    """The runs, and which of their points are no fixes."""
    file = pq.ParquetFile(pa.BufferReader(content))
    types = dict(zip(file.schema_arrow.names, file.schema_arrow.types, strict=True))
    axes = "xyz" if "z" in types else "xy"
    wanted = _TYPES | dict.fromkeys(axes, pa.float64())
    for column, kind in wanted.items():
        require(types.get(column) == kind, f"the points have no column {column!r} of type {kind}")
    rows = sum(file.metadata.row_group(k).num_rows for k in range(file.num_row_groups))
    limits.check_rows(rows, name)
    memory.require(
        rows * _BYTES_TO_READ_A_POINT,
        f"{name} holds {rows:,} points, which is too many for the free memory of this computer.",
    )
    table = file.read(list(wanted))
    require(len(table) and not any(column.null_count for column in table.columns), "points are missing")
    entity, offsets, appears, is_fix = (table[column].to_numpy() for column in _TYPES)
    positions = np.column_stack([table[axis].to_numpy() for axis in axes])

    require(np.isfinite(offsets).all() and np.isfinite(positions).all(), "a point is not finite")
    require(offsets.min() == 0, "the times do not count from the first fix")
    steps = np.diff(entity.astype(np.int64))
    is_complete = entity[0] == 0 and entity[-1] == entities - 1 and ((steps == 0) | (steps == 1)).all()
    require(is_complete, "the points do not follow the list of ids")
    require(((np.diff(offsets) > 0) | (steps == 1)).all(), "an entity's times do not increase")
    runs = make_runs(entity, offsets, positions, appears[1:])
    require(is_fix[runs.first[:-1]].all() and is_fix[runs.first[1:] - 1].all(), "a track ends in no fix")
    return runs, np.flatnonzero(~is_fix)
