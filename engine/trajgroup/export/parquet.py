"""Parquet, with members as lists and the parameters in the file's metadata."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from trajgroup.analysis.pieces import coded_columns, holds_sets

_INT64_LIMIT = 2**63


def write_parquet(
    pieces: Iterator[pd.DataFrame], path: Path, about: dict[str, Any], ids: Sequence[Hashable]
) -> None:
    """Each piece becomes a row group."""
    import pyarrow.parquet as pq

    typed_ids = _typed(ids)
    # pandas reads the second key into DataFrame.attrs.
    metadata = {"trajgroup": json.dumps(about), "PANDAS_ATTRS": json.dumps({"trajgroup": about})}
    tables = (pa.table(_columns(piece, typed_ids), metadata=metadata) for piece in pieces)
    first = next(tables)
    with pq.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def _typed(ids: Sequence[Hashable]) -> pa.Array:
    """Ids keep their type if all of them are whole or all are floats, and otherwise become text."""
    if all(isinstance(name, int) and abs(name) < _INT64_LIMIT for name in ids):
        return pa.array([int(name) for name in ids if isinstance(name, int)], pa.int64())
    if all(isinstance(name, float) for name in ids):
        return pa.array(ids, pa.float64())
    return pa.array(map(str, ids), pa.string())


def _columns(piece: pd.DataFrame, ids: pa.Array) -> dict[str, pa.Array]:
    coded = coded_columns(piece)
    columns = {}
    for name, column in piece.items():
        if name not in coded:
            columns[name] = _plain(column)
        elif holds_sets(coded[name]):
            columns[name] = pa.ListArray.from_arrays(coded[name].offsets, ids.take(coded[name].values))
        else:
            columns[name] = ids.take(coded[name])
    return columns


def _plain(column: pd.Series) -> pa.Array:
    try:
        return pa.array(column)
    except (pa.ArrowInvalid, pa.ArrowTypeError):  # Values of several types, which a column cannot hold.
        return pa.array(column.map(str, na_action="ignore"), pa.string())
