"""Parquet files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from trajgroup.io.common import limits, spill
from trajgroup.io.common.table import Table
from trajgroup.io.formats import text_layout
from trajgroup.io.formats.frames import from_arrow
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.formats.shapes.geometry import add_geoparquet
from trajgroup.io.sources.files import damage_named


def read_parquet(request: ReadRequest) -> list[Table]:
    from pyarrow.parquet import ParquetFile

    name = request.file.name
    with damage_named(name, pa.ArrowException, UnicodeError), request.file.seekable() as stream:
        parquet = ParquetFile(stream)
        count = parquet.metadata.num_rows
        limits.check_rows(count, name)
        limits.check_bytes(
            sum(parquet.metadata.row_group(i).total_byte_size for i in range(parquet.num_row_groups)), name
        )
        pieces = spill.gather(_pieces(parquet, request)) or [parquet.schema_arrow.empty_table()]
        table = from_arrow(pa.concat_tables(pieces), "Parquet")
    # pandas stores an index that has no name under this one.
    for i, column in enumerate(table.columns):
        if table.names[i] == "__index_level_0__" and column.dtype.kind in "mM" and "time" not in table.names:
            table.names[i] = "time"
    if len(table) and (geo := (parquet.schema_arrow.metadata or {}).get(b"geo")):
        table.name = name
        add_geoparquet(table, geo, request.options)
    return [table]


def _pieces(parquet: Any, request: ReadRequest) -> Iterator[pa.Table]:
    rows = 0
    size = 0
    for batch in parquet.iter_batches(text_layout.HEAD_ROWS if request.head_only else 2**18):
        rows += len(batch)
        size += batch.nbytes
        limits.check_bytes(size, request.file.name)
        request.progress(rows / max(parquet.metadata.num_rows, 1))
        yield pa.Table.from_batches([batch], parquet.schema_arrow)
        if request.head_only:
            return
