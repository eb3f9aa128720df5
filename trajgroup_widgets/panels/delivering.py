"""Files on their way to the browser."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Container
from pathlib import Path
from typing import Any

from trajgroup._util.progress import Callback
from trajgroup.errors import UserError
from trajgroup_widgets.panels.panel import Panel

LARGEST_DOWNLOAD = 200_000_000  # which is also what the Open dialog takes

Write = Callable[[Path, Callback], Any]


def deliver(panel: Panel, name: str, write: Write, report: Callback) -> None:
    """Write a file and hand it over. The name must be ours, and never the browser's."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        write(path, report)
        if path.stat().st_size > LARGEST_DOWNLOAD:
            raise UserError(
                f"{name} is over the {LARGEST_DOWNLOAD // 10**6} MB that a page can hand over. "
                "Raise m= or delta=."
            )
        report("Sending", 1.0)  # It raises if the file is no longer wanted.
        panel.download(name, path.read_bytes())


def one_of(value: Any, choices: Container[str], kind: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise UserError(f"Choose a {kind.replace('_', ' ')} from the list.")
    return value
