"""Whatever the user passes, as tables. A file's format is told by its content, not by its name."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io import limits
from trajgroup.io.decoding import is_binary, wide_encoding
from trajgroup.io.files import File, damage_named, find_files, is_file_source
from trajgroup.io.formats import (
    delimited,
    excel,
    frames,
    geometry,
    gpx,
    headerless,
    npy,
    parquet,
    poses,
    services,
    wide,
)
from trajgroup.io.formats.request import Request
from trajgroup.io.options import Options
from trajgroup.io.table import NotTracksError, Table

Adapter = Callable[[Request], list[Table]]

_BINARY: dict[bytes, Adapter] = {
    b"PK\x03\x04": excel.read_workbook,
    b"PAR1": parquet.read_parquet,
    b"\x93NUMPY": npy.read_npy,
    b"\x89HDF": poses.read_sleap,
}
_DIALECTS = (
    poses.from_deeplabcut,
    headerless.from_obsmat,
    headerless.from_mot,
    services.from_movebank,
    services.from_ais,
    services.from_starkey,
    wide.from_wide,
)
_FORMATS = "Export the tracks as CSV, xlsx, Parquet or GPX."


def load(
    source: Any, options: Options, progress: Callback, head_only: bool = False
) -> tuple[list[Table], list[NotTracksError]]:
    """The tables in `source`, and why other files in its folders and archives were passed over."""
    items = list(source) if isinstance(source, list | tuple) else [source]
    if not items:
        raise InputError("The list of files is empty. Check the path or the pattern that made it.")
    tables = [_refine(frames.from_object(item), options) for item in items if not is_file_source(item)]
    if len(items) > 1:
        for i, table in enumerate(tables):
            table.name, table.stem = f"table {i}", str(i)
    passed_over = []
    with ExitStack() as stack:
        files = [file for item in items if is_file_source(item) for file in find_files(item, stack)]
        uses = Counter(file.stem for file in files)
        for i, file in enumerate(files):
            request = Request(file, options, _share(progress, i, len(files)), head_only)
            try:
                tables += _read(request, f"{file.folder}/{file.stem}" if uses[file.stem] > 1 else file.stem)
            except NotTracksError as error:
                if not file.optional:
                    raise
                passed_over.append(error)
            limits.check_rows(sum(map(len, tables)), "The data")
    if not tables:
        raise passed_over[0]
    return tables, passed_over


class _Abandoned(BaseException):
    """Carries an error of the progress callback past the handlers that blame errors on the file."""


def _share(progress: Callback, number: int, count: int) -> Callable[[float], None]:
    def show(fraction: float) -> None:
        try:
            progress("Reading", (number + min(fraction, 1.0)) / count)
        except Exception as error:
            raise _Abandoned(error) from None

    return show


def _read(request: Request, stem: str) -> list[Table]:
    file = request.file
    try:
        request.progress(0.0)
        with damage_named(file.name):
            tables = _adapter(file)(request)
    except _Abandoned as carrier:
        raise carrier.args[0] from None
    refined = []
    for table in tables:
        if len(tables) == 1:
            table.name, table.stem = file.name, stem
        long = _refine(table, request.options)
        long.name, long.stem, long.optional = table.name, table.stem, file.optional or len(tables) > 1
        refined.append(long)
    return refined


def _refine(table: Table, options: Options) -> Table:
    geometry.add_geometry(table, options)
    for dialect in _DIALECTS:
        if (known := dialect(table, options)) is not None:
            return known
    return table


def _adapter(file: File) -> Adapter:
    head = file.head()
    for magic, adapter in _BINARY.items():
        if head.startswith(magic):
            return adapter
    if re.match(rb"\x80[\x02-\x05]", head) or file.name.lower().endswith((".pkl", ".pickle")):
        raise NotTracksError(f"{file.name} is a pickle, which could run code, and is not opened. {_FORMATS}")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise NotTracksError(
            f"{file.name} is an old or locked Excel file. Save it as xlsx or CSV, with no password."
        )
    if is_binary(head):
        raise NotTracksError(f"{file.name} is a binary file of a kind that cannot be read. {_FORMATS}")
    start = head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    if start.startswith("<") and re.search(r"<(\w+:)?gpx\b", start):
        return gpx.read_gpx
    if markup := re.match(r'(?i)<[?!]|<html|<kml|(\{\s*"|\[\s*[{[])', start):
        raise NotTracksError(
            f"{file.name} is {'JSON' if markup[1] else 'HTML or XML'}, not a table. {_FORMATS}"
        )
    return delimited.read_text
