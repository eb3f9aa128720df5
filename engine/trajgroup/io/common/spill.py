"""The cells of a very long table, kept in a temporary file instead of memory.

The file is mapped, so its columns look like any others. Only the parts that are being read take memory.
"""

from __future__ import annotations

import mmap
import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO

import pyarrow as pa

_MOST_IN_MEMORY = 400_000_000  # bytes of cells
_SPARE_DISK = 1_000_000_000  # bytes that are left to others
_READ_BETWEEN_RELEASES = 16_000_000  # bytes

_mappings: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()
_changing = threading.Lock()


def gather(pieces: Iterable[pa.Table]) -> list[pa.Table]:
    """All the pieces. If they are large, they lie in a file that has no name and goes when they do."""
    kept: list[pa.Table] = []
    pieces = iter(pieces)
    size = 0
    for piece in pieces:
        kept.append(piece)
        size += piece.get_total_buffer_size()
        if size > _MOST_IN_MEMORY:
            return _spill(kept, pieces)
    return kept


def release() -> None:
    """Give back the memory of the cells that have been read. They can still be read again."""
    if hasattr(mmap, "MADV_DONTNEED"):
        with _changing:
            for mapping in _mappings:
                mapping.madvise(mmap.MADV_DONTNEED)


def each_chunk(values: pa.ChunkedArray) -> Iterator[tuple[slice, pa.Array]]:
    """The rows and the values of each chunk of a column, with a `release` now and then."""
    start = 0
    read = 0
    for chunk in values.iterchunks():
        yield slice(start, start + len(chunk)), chunk
        start += len(chunk)
        read += chunk.get_total_buffer_size()
        if read > _READ_BETWEEN_RELEASES:
            release()
            read = 0


def _spill(first: list[pa.Table], more: Iterator[pa.Table]) -> list[pa.Table]:
    try:
        file = tempfile.TemporaryFile(prefix="trajgroup-", buffering=0)  # noqa: SIM115 (it is entered below)
    except OSError:
        return [*first, *more]
    with file:
        stored = [_store(piece, file) for piece in first]
        first.clear()
        stored += (_store(piece, file) for piece in more)
        if not file.tell():
            return stored
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with _changing:
        _mappings.add(mapping)
    whole = pa.py_buffer(mapping)
    tables = []
    for entry in stored:
        tables.append(pa.ipc.open_stream(whole[entry]).read_all() if isinstance(entry, slice) else entry)
        release()
    pa.default_memory_pool().release_unused()
    return tables


def _store(piece: pa.Table, file: IO[bytes]) -> slice | pa.Table:
    """Where in the file the piece now is. Where the disk has no room, the piece itself."""
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, piece.schema) as writer:
        writer.write_table(piece)
    content = sink.getvalue()
    start = file.tell()
    with suppress(OSError):
        has_room = shutil.disk_usage(tempfile.gettempdir()).free > _SPARE_DISK + len(content)
        if has_room and file.write(content) == len(content):
            return slice(start, start + len(content))
    file.seek(start)
    return piece
