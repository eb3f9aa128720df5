"""The one cell that a visitor's kernel runs. The launch settings reach it as JSON, never as code."""

from __future__ import annotations

import gc
import json
import os
from pathlib import Path
from typing import Any

from trajgroup_widgets.app import shelf

SETTINGS = "TRAJGROUP_LAUNCH"
CELL = f"from {__name__} import open_dashboard\nopen_dashboard()"
SEE_TERMINAL = "The terminal that runs trajgroup shows the cause."


def environment(files: list[str], read_options: dict[str, Any], parameters: dict[str, Any]) -> dict[str, str]:
    """The variables from which `open_dashboard` takes its settings. Kernels start in another folder."""
    files = [os.path.abspath(os.path.expanduser(file)) for file in files]
    settings = {"files": files, "read_options": read_options, "parameters": parameters, "folder": os.getcwd()}
    return {SETTINGS: json.dumps(settings)}


def open_dashboard() -> Any:
    # A full collection goes through all the libraries' objects. That would slow the start and stall a slider.
    gc.disable()
    try:
        from trajgroup_widgets.app.dashboard import launch
    finally:
        gc.freeze()
        gc.enable()
    return launch(**json.loads(os.environ[SETTINGS]), shelf=shelf.Shelf(Path(os.environ[shelf.VARIABLE])))
