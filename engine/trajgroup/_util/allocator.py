"""Keeping freed memory for the next array, in a process that was told to give it back at once.

Dask starts its workers with ``MALLOC_TRIM_THRESHOLD_`` set. glibc then maps every array above 128 KiB afresh,
and the page faults add half to the time of work that makes many short-lived ones.
"""

from __future__ import annotations

import ctypes
import os
import platform
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD = -1  # from malloc.h
_M_MMAP_THRESHOLD = -3
_DEFAULT_MMAP_BYTES = 128 << 10
# Left to itself, glibc raises the two thresholds up to these.
_MOST_MMAP_BYTES = 32 << 20
_MOST_TRIM_BYTES = 64 << 20

_lock = threading.Lock()
_users = 0


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Allocate as an ordinary process does. The process's own settings return after the last block."""
    global _users
    trim = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    if not trim.isdecimal() or "MALLOC_MMAP_THRESHOLD_" in os.environ or platform.libc_ver()[0] != "glibc":
        yield
        return
    with _lock:
        _users += 1
        _set_thresholds(_MOST_TRIM_BYTES, _MOST_MMAP_BYTES)
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _set_thresholds(int(trim), _DEFAULT_MMAP_BYTES)


def _set_thresholds(trim: int, mmap: int) -> None:
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_TRIM_THRESHOLD, trim)
    libc.mallopt(_M_MMAP_THRESHOLD, mmap)
