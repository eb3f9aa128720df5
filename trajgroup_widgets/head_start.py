"""A head start on the first compilation, in other processes.

numba compiles on one core, and only when a kernel is first called. A program that is about to show tracks can
have the kernels compiled side by side meanwhile. They reach it through the cache on disk.
"""

from __future__ import annotations

import atexit
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import trajgroup

_ENGINE = Path(trajgroup.__file__).parent
_WIDGETS = Path(__file__).parent


@cache
def compile_ahead(stage: str) -> None:
    """Start a process for the stage ``"links"`` or ``"graph"``, if that seems to be needed and of use."""
    is_python = Path(sys.executable).name.lower().startswith("python")  # It is not inside QGIS, for example.
    if not is_python or (os.cpu_count() or 1) < 2 or not _seems_uncompiled(stage):
        return
    folders = [str(_ENGINE.parent), str(_WIDGETS.parent), os.environ.get("PYTHONPATH")]
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "trajgroup_widgets.rehearsal", stage],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, folders))},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=process.wait, daemon=True).start()
        atexit.register(process.terminate)


def receipt(stage: str) -> Path:
    """The file that a finished rehearsal leaves beside the compiled kernels."""
    folder = os.environ.get("NUMBA_CACHE_DIR") or _ENGINE / "kernels" / "__pycache__"
    return Path(folder, f"trajgroup-{stage}.rehearsed")


def _seems_uncompiled(stage: str) -> bool:
    """A guess from the dates of the files, because loading numba to ask it would slow every start."""
    if not os.environ.get("NUMBA_CACHE_DIR") and not os.access(_ENGINE / "kernels", os.W_OK):
        return False  # numba then keeps its files in a folder of the user's.
    try:
        edited = max(source.stat().st_mtime for source in (_ENGINE / "kernels").rglob("*.py"))
        return not receipt(stage).exists() or receipt(stage).stat().st_mtime < edited
    except OSError:
        return False
