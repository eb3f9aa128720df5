"""The folder in which a server keeps its visitors' tracks and backgrounds between their visits.

A file's name is a random token that only one browser is told. Nothing lists the files, and no address leads
to one. All kernels and the server use the folder at once, so any file can vanish at any moment.
"""

from __future__ import annotations

import hashlib
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from trajgroup.errors import UserError

VARIABLE = "TRAJGROUP_SHELF"  # tells a kernel the folder
KEPT_HOURS = 24
SWEEP_SECONDS = 600
_MOST_BYTES = 2_000_000_000
_LEAST_BYTES = 100_000  # what a small file counts for, which bounds their number
_TOKEN_BYTES = 24
_TOKEN = re.compile(f"[0-9a-f]{{{2 * _TOKEN_BYTES}}}")
_SPARE = ".spare"  # ends the name of a file that its owner has replaced, and that another tab may still want


class Shelf:
    def __init__(self, folder: Path, most_bytes: int = _MOST_BYTES) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self.folder = folder
        self._most_bytes = most_bytes
        self.run = hashlib.sha256(bytes(folder)).hexdigest()[:16]  # tells one run of the server from another

    def put(self, write: Callable[[Path], object]) -> str:
        """Keep the file that `write` makes, and give its token. Nobody's work is dropped to make room."""
        token = secrets.token_hex(_TOKEN_BYTES)
        try:
            with tempfile.TemporaryDirectory() as drafts:
                write(Path(drafts, token))
                shutil.move(Path(drafts, token), self.folder / token)
        except OSError as error:
            self.delete(token)
            raise UserError(f"The server cannot write to its disk ({error.strerror}).") from error
        self.sweep()
        if not self._make_room():
            self.delete(token)
            raise UserError("The server has no room left for it.")
        return token

    def renew(self, token: object) -> Path | None:
        """The file of a token if it is still there, which is then kept for the full time again."""
        if not isinstance(token, str) or not _TOKEN.fullmatch(token):
            return None
        path = self.folder / token
        with suppress(OSError):
            path.with_suffix(_SPARE).rename(path)
        try:
            if _has_expired(path):
                return None
            os.utime(path)
        except OSError:
            return None
        return path

    def release(self, token: str) -> None:
        """Let a file go as soon as its room is needed."""
        with suppress(OSError):
            if path := self.renew(token):
                path.rename(path.with_suffix(_SPARE))

    def delete(self, token: object) -> None:
        with suppress(OSError):
            if path := self.renew(token):
                path.unlink()

    def sweep(self) -> None:
        """Delete what has had its time."""
        for path in self.folder.iterdir():
            with suppress(OSError):
                if _has_expired(path):
                    path.unlink()

    def _make_room(self) -> bool:
        sizes = {}
        for path in self.folder.iterdir():
            with suppress(OSError):
                sizes[path] = max(path.stat().st_size, _LEAST_BYTES)
        spare = [path for path in sizes if path.suffix == _SPARE]
        while spare and sum(sizes.values()) > self._most_bytes:
            path = spare.pop()
            del sizes[path]
            with suppress(OSError):
                path.unlink()
        return sum(sizes.values()) <= self._most_bytes


def _has_expired(path: Path) -> bool:
    return time.time() - path.stat().st_mtime > KEPT_HOURS * 3600
