"""Parquet files."""

from __future__ import annotations

import pyarrow as pa

from trajgroup.io.common import limits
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
        batches: list[pa.RecordBatch] = []
        for batch in parquet.iter_batches(text_layout.HEAD_ROWS if request.head_only else 2**18):
            batches.append(batch)
            limits.check_bytes(sum(batch.nbytes for batch in batches), name)
            request.progress(sum(map(len, batches)) / max(count, 1))
            if request.head_only:
                break
        table = from_arrow(pa.Table.from_batches(batches, parquet.schema_arrow), "Parquet")
    # pandas stores an index that has no name under this one.
    for i, column in enumerate(table.columns):
        if table.names[i] == "__index_level_0__" and column.dtype.kind in "mM" and "time" not in table.names:
            table.names[i] = "time"
    if len(table) and (geo := (parquet.schema_arrow.metadata or {}).get(b"geo")):
        table.name = name
        add_geoparquet(table, geo, request.options)
    return [table]
