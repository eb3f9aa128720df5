"""Which reader opens a file. Its content tells, not its name."""

from __future__ import annotations

import re
from collections.abc import Callable

from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats import arrays, excel, gis, gpx, hdf5, json_records, parquet, r_data, text
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.sources.decoding import is_binary, wide_encoding
from trajgroup.io.sources.files import File

Reader = Callable[[ReadRequest], list[Table]]

_BY_FIRST_BYTES: dict[bytes, Reader] = {
    b"PK\x03\x04": excel.read_workbook,
    b"PAR1": parquet.read_parquet,
    b"\x93NUMPY": arrays.read_npy,
    b"\x89HDF": hdf5.read_hdf5,
    b"SQLite format 3\0": gis.read_geopackage,
    b"\0\0\x27\x0a": gis.read_shapefile,
    b"X\n\0\0\0": r_data.read_r_data,
    b"RDX2\n": r_data.read_r_data,
    b"RDX3\n": r_data.read_r_data,
}
_EXPORT = "Export the tracks as CSV, xlsx, Parquet or GPX."


def choose_reader(file: File) -> Reader:
    head = file.head()
    if file.suffix == ".npz" and head.startswith(b"PK"):  # Only the name tells it from any other zip.
        return arrays.read_npz
    for first_bytes, reader in _BY_FIRST_BYTES.items():
        if head.startswith(first_bytes):
            return reader
    if re.match(rb"\x80[\x02-\x05]", head) or file.suffix in (".pkl", ".pickle"):
        raise NotTracksError(f"{file.name} is a pickle, which could run code, and is not opened. {_EXPORT}")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise NotTracksError(
            f"{file.name} is an old or locked Excel file. Save it as xlsx or CSV, with no password."
        )
    if file.suffix in (".dbf", ".shx"):
        raise NotTracksError(f"{file.name} is one part of a shapefile. Give the .shp file with it.")
    if is_binary(head):
        raise NotTracksError(f"{file.name} is a binary file of a kind that cannot be read. {_EXPORT}")
    start = head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    if start.startswith("<") and re.search(r"<(\w+:)?gpx\b", start):
        return gpx.read_gpx
    if re.match(r"(?i)<[?!]|<html|<kml", start):
        raise NotTracksError(f"{file.name} is HTML or XML, not a table. {_EXPORT}")
    if re.match(r'\{\s*"|\[\s*[{[]', start):
        return json_records.read_json
    return text.read_text
