"""Files that arrive from the browser in chunks, into a private folder."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

from trajgroup.errors import UserError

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


def _base_name(name: str) -> str:
    name = re.sub(r"[/\\:\x00-\x1f]", "_", str(name))
    return name.encode(errors="replace")[-200:].decode(errors="ignore") if name.strip(". ") else "upload"
