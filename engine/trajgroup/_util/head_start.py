"""A head start on the first compilation, in other processes.

numba compiles on one core, and only when a kernel is first called. A program that is about to need the engine
can have its stages compiled side by side meanwhile. They reach it through the cache on disk.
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

_KERNELS = Path(__file__).parents[1] / "kernels"
_LAST_OF_STAGE = {"links": ("links", "joining"), "graph": ("groups", "table")}  # a folder and a module


@cache
def compile_ahead(stage: str) -> None:
    """Start a process that compiles ``"links"`` or ``"graph"``, if that seems to be needed and of use."""
    is_python = Path(sys.executable).name.lower().startswith("python")  # It is not inside QGIS, for example.
    if not is_python or (os.cpu_count() or 1) < 2 or not _seems_uncompiled(*_LAST_OF_STAGE[stage]):
        return
    search_path = os.pathsep.join(filter(None, [str(_KERNELS.parents[1]), os.environ.get("PYTHONPATH")]))
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "trajgroup.core.rehearsal", stage],
            env=os.environ | {"PYTHONPATH": search_path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=process.wait, daemon=True).start()
        atexit.register(process.terminate)


def _seems_uncompiled(folder: str, module: str) -> bool:
    """A guess from the dates of the files, because loading numba to ask it would slow every start."""
    files = f"{module}.*.nbi"
    if shared := os.environ.get("NUMBA_CACHE_DIR"):
        compiled = Path(shared).glob(f"{folder}_*/{files}")
    elif os.access(_KERNELS, os.W_OK):
        compiled = (_KERNELS / folder / "__pycache__").glob(files)
    else:  # numba then keeps its files in a folder of the user's.
        return False
    try:
        edited = max(source.stat().st_mtime for source in _KERNELS.rglob("*.py"))
        return all(path.stat().st_mtime < edited for path in compiled)
    except OSError:
        return False
