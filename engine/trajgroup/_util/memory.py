"""How much memory one computation may take."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

from trajgroup.errors import TooLargeError

_ALWAYS_FINE = 64 << 20
_CEILING = 8 << 30  # Beyond this the work takes minutes, and is almost always a slip of the hand.


def allowance() -> int:
    """Bytes: half of what is free on the machine, in its container or under ulimit, and at most 8 GiB."""
    import psutil

    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    if sys.platform == "linux":
        process = psutil.Process()
        limit, _ = process.rlimit(psutil.RLIMIT_AS)
        if limit != psutil.RLIM_INFINITY:
            free = min(free, limit - process.memory_info().vms)
    return min(free // 2, _CEILING)


def fits(size: int) -> bool:
    """Whether `size` bytes are to be had."""
    return size <= _ALWAYS_FINE or size <= allowance()


def require(size: int, refusal: str) -> None:
    """Raise `TooLargeError` with the given sentence unless `size` bytes are to be had."""
    if not fits(size):
        raise TooLargeError(refusal)
