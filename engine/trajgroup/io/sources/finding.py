"""Paths, folders, archives and open files, as a flat list of files and frames."""

from __future__ import annotations

import io
import os
import zipfile
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from trajgroup.errors import InputError
from trajgroup.io.common import limits
from trajgroup.io.sources.files import PACKED_SUFFIXES, File, damage_named

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx", ".xlsm", ".parquet", ".pq")
_TRACKER_SUFFIXES = (".npy", ".h5", ".gpx")
# Beside tables, these are usually settings, a map, or a second copy of the same tracks.
SIDE_SUFFIXES = (".json", ".jsonl", ".ndjson", ".geojson", ".gpkg", ".shp", ".rds", ".rda", ".rdata", ".npz")
_SUFFIXES = (*_TABLE_SUFFIXES, *_TRACKER_SUFFIXES, *SIDE_SUFFIXES)
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


class Sources(NamedTuple):
    """All that the user passed. It can be read again and again."""

    files: list[File]
    objects: list[Any]  # frames and arrays


def find_sources(source: Any, stack: ExitStack) -> Sources:
    """Archives stay open until `stack` closes."""
    items = list(source) if isinstance(source, list | tuple) else [source]
    if not items:
        raise InputError("The list of files is empty. Check the path or the pattern that made it.")
    files = [file for item in items if _is_file(item) for file in _find_files(item, stack)]
    return Sources(_gather_shapefiles(files), [item for item in items if not _is_file(item)])


def _is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(type(source), "read", None))


def _find_files(source: Any, stack: ExitStack) -> list[File]:
    if not isinstance(source, str | os.PathLike):
        return _unzip(_from_open_file(source), stack)
    path = Path(os.path.expanduser(source))
    if os.path.isdir(path):
        return _from_folder(path, stack)
    file = _from_path(path)
    if file.suffix != ".shp":
        return _unzip(file, stack)
    parts = [path.with_suffix(case(suffix)) for suffix in _SHAPEFILE_PARTS for case in (str.lower, str.upper)]
    return [file, *(_from_path(part) for part in parts if part.is_file())]


def _from_folder(path: Path, stack: ExitStack) -> list[File]:
    name = path.resolve().name
    with damage_named(name):
        items = [item for item in sorted(path.iterdir()) if item.is_file() and _is_wanted(item.name, ".zip")]
    found = [file for item in items for file in _unzip(replace(_from_path(item), optional=True), stack)]
    if not _gather_shapefiles(found):
        raise InputError(
            f"The folder {name} has no tracking files. They end in {', '.join(_SUFFIXES)} or .zip."
        )
    return found


def _gather_shapefiles(files: list[File]) -> list[File]:
    """The files, with the parts of each shapefile folded into its .shp."""
    shapes = {file.stem for file in files if file.suffix == ".shp"}
    parts = [
        file for file in files if file.suffix in _SHAPEFILE_PARTS and (file.optional or file.stem in shapes)
    ]
    gathered = []
    for file in files:
        if file.suffix == ".shp":
            own = [part for part in parts if part.stem == file.stem]
            own.sort(key=lambda part: part.folder == file.folder)  # Of two, the one beside it wins.
            gathered.append(replace(file, companions={part.suffix: part for part in own}))
        elif file not in parts:
            gathered.append(file)
    return gathered


def _from_path(path: Path) -> File:
    if not os.path.exists(path):
        hint = "Download it first." if path.parts[:1] in [("http:",), ("https:",)] else "Check the path."
        raise InputError(f"There is no file or folder {path.name[:100]!r}. {hint}")
    with damage_named(path.name):
        if not path.is_file():  # A pipe can be read only once.
            with path.open("rb") as pipe:
                return _from_open_file(pipe)
        size = path.stat().st_size
    limits.check_bytes(size, path.name)
    return File(path.name, size, lambda: path.open("rb"), path.absolute().parent.name)


def _from_open_file(stream: IO[Any]) -> File:
    name = getattr(stream, "name", None)
    name = Path(name).name if isinstance(name, str) else "the file"
    with damage_named(name, UnicodeError):
        content = stream.read()
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    return File(name, len(data), partial(io.BytesIO, data))


def _unzip(file: File, stack: ExitStack) -> list[File]:
    with damage_named(file.name, NotImplementedError, UnicodeError):
        if file.is_saved or not file.head(4).startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return [file]
        archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(file.seekable())))
    limits.check_bytes(sum(member.file_size for member in archive.infolist()), file.name, file.size)
    if "xl/workbook.xml" in archive.namelist() or file.suffix == ".npz":
        return [file]
    members = sorted((m for m in archive.infolist() if not m.is_dir()), key=lambda member: member.filename)
    if len(members) > 1:
        members = [member for member in members if _is_wanted(PurePosixPath(member.filename).name)]
    found = [_from_member(archive, member, file) for member in members]
    if not _gather_shapefiles(found):
        raise InputError(f"{file.name} holds no tracking files. They end in {', '.join(_SUFFIXES)}.")
    return found


def _from_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, parent: File) -> File:
    try:
        archive.open(member).close()
    except (RuntimeError, OSError, ValueError, zipfile.BadZipFile):
        raise InputError(
            f"{parent.name} has a password, is damaged, or is packed in an unusual way. Unpack it first."
        ) from None
    path = PurePosixPath(member.filename)
    folder = path.parent.name or parent.stem
    return File(path.name, member.file_size, partial(archive.open, member), folder, optional=True)


def _is_wanted(name: str, *more_suffixes: str) -> bool:
    suffixes = (*_SUFFIXES, *_SHAPEFILE_PARTS, *PACKED_SUFFIXES, *more_suffixes)
    return not name.startswith((".", "~$")) and name.lower().endswith(suffixes)
