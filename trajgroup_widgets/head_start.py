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
_STAGES = ("graph", "links")  # The program itself comes to the links first.
# Collecting garbage would take a tenth of the time, and the process is soon over.
_REHEARSE = (
    "import gc, sys; gc.disable(); from trajgroup_widgets.rehearsal import rehearse; rehearse(sys.argv[1])"
)


@cache
def compile_ahead() -> None:
    """Start a process for each stage that seems to need one and has a core, leaving one for this program."""
    if not Path(sys.executable).name.lower().startswith("python"):  # As inside QGIS.
        return
    for stage in _STAGES[: (os.cpu_count() or 1) - 1]:
        if _seems_uncompiled(stage):
            _start(stage)


def _start(stage: str) -> None:
    folders = [str(_ENGINE.parent), str(_WIDGETS.parent), os.environ.get("PYTHONPATH")]
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _REHEARSE, stage],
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
