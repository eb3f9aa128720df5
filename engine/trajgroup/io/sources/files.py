"""One named stream of bytes, unpacked on the way if need be."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO, Any

import pyarrow as pa

from trajgroup.errors import InputError
from trajgroup.io.common import limits

PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst")
SAVED_SUFFIX = ".trajgroup"
SAVED_CONTENTS = "trajgroup.json"  # the first member of a saved file
_FIRST_MEMBER_NAME = 30  # where it begins in a zip archive
_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\x28\xb5\x2f\xfd": lambda stored: pa.CompressedInputStream(stored, "zstd"),
}


@dataclass(frozen=True)
class File:
    name: str  # the base name
    size: int  # as stored
    stored: Callable[[], IO[bytes]]
    folder: str = ""
    optional: bool = False  # it was found in a folder or an archive, not named by the user
    companions: dict[str, File] = field(default_factory=dict)  # a shapefile's other parts, by suffix

    @property
    def stem(self) -> str:
        return self._unpacked_name.stem

    @property
    def suffix(self) -> str:
        return self._unpacked_name.suffix.lower()

    @property
    def is_saved(self) -> bool:
        """Whether this is work that trajgroup saved, under its usual suffix or another."""
        if self.suffix == SAVED_SUFFIX:
            return True
        with damage_named(self.name):
            head = self.head(_FIRST_MEMBER_NAME + len(SAVED_CONTENTS))
        return head.startswith(b"PK") and head[_FIRST_MEMBER_NAME:] == SAVED_CONTENTS.encode()

    @property
    def _unpacked_name(self) -> PurePosixPath:
        path = PurePosixPath(self.name)
        return path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path

    @contextmanager
    def stream(self) -> Iterator[tuple[IO[bytes], Callable[[], float]]]:
        """The unpacked bytes, and a function that tells what share of the file has been read."""
        with self.stored() as stored:
            unpack = _unpacker(stored)
            limited = io.BufferedReader(_Limited(unpack(stored), self)) if unpack else stored
            yield limited, lambda: stored.tell() / max(self.size, 1)

    def head(self, size: int = 4096) -> bytes:
        with self.stream() as (stream, _):
            return stream.read(size)

    def seekable(self) -> IO[bytes]:
        """The unpacked bytes, for a format that is not read from start to end."""
        with self.stream() as (stream, _):
            if not stream.seekable() or isinstance(stream, zipfile.ZipExtFile):
                return io.BytesIO(stream.read())
        return self.stored()


class _Limited(io.RawIOBase):
    """Counts unpacked bytes, because the size that a gzip file declares cannot be trusted."""

    def __init__(self, stream: IO[bytes], file: File) -> None:
        self._stream = stream
        self._file = file
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        self._count += len(data)
        limits.check_bytes(self._count, self._file.name, self._file.size)
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def damage_named(name: str, *errors: type[BaseException]) -> Iterator[None]:
    """Turn the errors of a broken file, and the given ones, into an `InputError`."""
    errors = (EOFError, OSError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, *errors)
    try:
        yield
    except InputError:
        raise
    except PermissionError:
        raise InputError(f"{name} may not be read. Check its permissions, or close it elsewhere.") from None
    except errors as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0][:120]
        raise InputError(f"{name} is truncated or damaged ({cause}). Download or export it again.") from error


def _unpacker(stored: IO[bytes]) -> Callable[..., Any] | None:
    start = stored.read(6)
    stored.seek(0)
    return next((unpack for magic, unpack in _UNPACKERS.items() if start.startswith(magic)), None)
