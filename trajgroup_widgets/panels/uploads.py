"""Files that arrive from the browser in chunks, into a private folder."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from trajgroup.errors import UserError
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.state.worker import Task

MOST_BYTES = 200_000_000
MOST_FILES = 2000


class Upload:
    """The browser supplies only base names. Each file has its own folder, so equal names do not clash."""

    def __init__(self, files: list[dict[str, Any]]) -> None:
        self._sizes = [max(int(file["size"]), 0) for file in files]
        if sum(self._sizes) > MOST_BYTES:
            raise UserError(
                f"That is {sum(self._sizes) / 1e6:,.1f} MB, "
                f"and the dashboard takes up to {MOST_BYTES // 10**6} MB. "
                "Zip it, or name it when you start the dashboard: trajgroup app FILE."
            )
        if len(files) > MOST_FILES:
            raise UserError(
                f"That is {len(files):,} files, and the dashboard takes up to {MOST_FILES:,}. Zip them."
            )
        self._folder = tempfile.TemporaryDirectory(prefix="trajgroup-upload-")
        self.paths = [
            Path(self._folder.name, str(k), _base_name(file["name"])) for k, file in enumerate(files)
        ]
        for path in self.paths:
            path.parent.mkdir()
            path.touch()
        self._file = self._start = 0

    @property
    def share(self) -> float:
        return (sum(self._sizes[: self._file]) + self._start) / max(sum(self._sizes), 1)

    def wanted(self) -> dict[str, int] | None:
        """The next chunk to ask for, or None when all have come."""
        while self._file < len(self._sizes) and self._start == self._sizes[self._file]:
            self._file = self._file + 1
            self._start = 0
        return {"file": self._file, "start": self._start} if self._file < len(self._sizes) else None

    def add(self, chunk: memoryview) -> None:
        path = self.paths[self._file]
        if not 0 < chunk.nbytes <= self._sizes[self._file] - self._start:
            raise UserError(f"{path.name} changed while it was being sent. Choose it again.")
        with path.open("ab") as file:
            self._start += file.write(chunk)

    def discard(self) -> None:
        self._folder.cleanup()


class Receiver:
    """A mixin for a panel that asks the browser for the chunks of some files, one after the other."""

    task: Task  # whose status says how much has come
    send: Callable[..., None]
    _upload: Upload | None = None

    def receive(self, files: list[dict[str, Any]]) -> None:
        self._upload = Upload(files)
        self._ask(self._upload)

    def received(self, paths: list[Path]) -> None:
        """All files have come. They exist until `drop_upload`."""
        raise NotImplementedError

    def drop_upload(self) -> None:
        if self._upload:
            self._upload.discard()
        self._upload = None

    def do_chunk(self, request: Request) -> None:
        if self._upload and request.value == self._upload.wanted():
            self._upload.add(memoryview(request.buffers[0]))
            self._ask(self._upload)

    def do_unreadable(self, request: Request) -> None:
        raise UserError(f"The browser could not read {request.value}. For a folder, choose the files in it.")

    def _ask(self, upload: Upload) -> None:
        if wanted := upload.wanted():
            self.task.status = f"Receiving, {upload.share:.0%}"
            self.send(wanted)
        else:
            self.received(upload.paths)


def _base_name(name: str) -> str:
    name = re.sub(r"[/\\:\x00-\x1f]", "_", str(name))
    return name.encode(errors="replace")[-200:].decode(errors="ignore") if name.strip(". ") else "upload"
