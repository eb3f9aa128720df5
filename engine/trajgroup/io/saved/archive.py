"""The zip archive that holds the parts, and its version."""

from __future__ import annotations

import json
import os
import zipfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trajgroup._util import memory
from trajgroup.errors import InputError, UserError
from trajgroup.io.saved.description import describe_tracks, make_tracks
from trajgroup.io.saved.narrowing import describe_narrowing, make_narrowing, narrowed
from trajgroup.io.saved.points import read_points, write_points
from trajgroup.io.saved.values import checking, entry, require
from trajgroup.io.sources.files import SAVED_CONTENTS, File, damage_named
from trajgroup.io.sources.finding import Sources, find_sources
from trajgroup.tracks import Trajectories
from trajgroup.version import __version__

VERSION = 1
_POINTS = "points.parquet"
_BACKGROUND = "background"
_MOST_BYTES = {SAVED_CONTENTS: 100_000_000, _BACKGROUND: 200_000_000, _POINTS: 8_000_000_000}


@dataclass(frozen=True)
class Saved:
    """What a file holds. The engine passes `view`, which is JSON, and `background` through unread."""

    whole: Trajectories
    tracks: Trajectories  # after narrowing
    narrowing: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)
    background: bytes = b""


def write_saved(saved: Saved, path: Path) -> None:
    """Write to `path` itself. The caller sees to it that this replaces an older file in one step."""
    description = describe_tracks(saved.whole)
    if len(set(map(json.dumps, description["ids"]))) < len(saved.whole):
        raise UserError("Two ids are objects that print alike. To save the tracks, give them texts as ids.")
    contents = {
        "version": VERSION,
        "written_by": f"trajgroup {__version__}",
        "tracks": description,
        "narrowing": describe_narrowing(saved.narrowing),
        "view": saved.view,
    }
    text = json.dumps(contents, allow_nan=False)
    for part, size in {SAVED_CONTENTS: len(text), _BACKGROUND: len(saved.background)}.items():
        if size > _MOST_BYTES[part]:
            raise UserError(f"The saved file would not open again: {_over_limit(part)}")
    with path.open("wb") as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(SAVED_CONTENTS, text, zipfile.ZIP_DEFLATED)
            with archive.open(_POINTS, "w", force_zip64=True) as stream:
                write_points(saved.whole, stream)
            if saved.background:
                archive.writestr(_BACKGROUND, saved.background)
        file.flush()
        os.fsync(file.fileno())


def find_saved(sources: Sources, options: Mapping[str, Any]) -> Saved | None:
    """The content of the saved file, if that is what the sources are. `options` are those given to `read`."""
    file = next((file for file in sources.files if file.is_saved), None)
    if file is None:
        return None
    if len(sources.files) + len(sources.objects) > 1:
        raise InputError(f"{file.name} is saved work, and cannot be joined with other data. Open it alone.")
    if options:
        raise InputError(
            f"{file.name} holds tracks that are already read, so {next(iter(options))}= has no effect. "
            "Leave it out, or read the original files."
        )
    return _read(file)


def open_saved(source: Any, options: Mapping[str, Any]) -> Saved | None:
    """Likewise for whatever `read` takes. Any other source is left as it was, for `read`."""
    if isinstance(source, list | tuple) and len(source) == 1:
        [source] = source
    is_path = isinstance(source, str | os.PathLike) and os.path.isfile(os.path.expanduser(source))
    can_rewind = callable(getattr(type(source), "seekable", None)) and source.seekable()
    if not is_path and not can_rewind:
        return None
    with ExitStack() as stack:
        if can_rewind:
            stack.callback(source.seek, source.tell())
        return find_saved(find_sources(source, stack), options)


def read_whole(path: str | os.PathLike[str]) -> Trajectories:
    """All the tracks in a saved file. :func:`trajgroup.read` gives them as they were narrowed.

    Parameters
    ----------
    path
        A file that :meth:`trajgroup_widgets.Explorer.save` or the Save button wrote.

    Returns
    -------
    Trajectories
    """
    saved = open_saved(path, {})
    if saved is None:
        raise InputError(f"{os.path.basename(path)} is not a file that trajgroup saved. Check the path.")
    return saved.whole


def _read(file: File) -> Saved:
    name = file.name
    with checking(name), damage_named(name, RuntimeError), ExitStack() as stack:
        archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(file.seekable())))
        contents = json.loads(_read_part(archive, SAVED_CONTENTS, name))
        _check_version(contents, name)
        description = entry(contents, "tracks", dict)
        entities = len(entry(description, "ids", list))
        runs, added = read_points(_read_part(archive, _POINTS, name), entities, name)
        whole = make_tracks(description, runs, added)
        narrowing = make_narrowing(entry(contents, "narrowing", dict))
        tracks = narrowed(whole, narrowing)
        background = _read_part(archive, _BACKGROUND, name) if _BACKGROUND in archive.namelist() else b""
        return Saved(whole, tracks, narrowing, entry(contents, "view", dict), background)


def _check_version(contents: Any, name: str) -> None:
    version = entry(contents, "version", int)
    require(version >= 1, f"there is no format version {version}")
    if version > VERSION:
        raise InputError(
            f"{name} was saved by a newer trajgroup, in format version {version}. This one reads up to "
            f"version {VERSION}. Upgrade trajgroup to open it."
        )


def _read_part(archive: zipfile.ZipFile, part: str, name: str) -> bytes:
    """No more is unpacked than the archive declares, and the checksum is tested."""
    require(part in archive.namelist(), f"it holds no {part}")
    member = archive.getinfo(part)
    require(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED), "it is packed in another way")
    if member.file_size > _MOST_BYTES[part]:
        raise InputError(f"{name} is too large to open: {_over_limit(part)}")
    memory.require(member.file_size, f"{name} is too large for the free memory of this computer.")
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _over_limit(part: str) -> str:
    return f"its {part} is over the limit of {_MOST_BYTES[part] // 10**6:,} MB."
