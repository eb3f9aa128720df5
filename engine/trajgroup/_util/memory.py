"""How much memory one computation may take."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from trajgroup.errors import TooLargeError

_ALWAYS_FINE = 64 << 20
_CEILING = 8 << 30  # Beyond this the work takes minutes, and is almost always a slip of the hand.


def allowance() -> int:
    """Bytes: half of what is free on the machine or in its container, and at most 8 GiB."""
    import psutil

    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(free // 2, _CEILING)


def require(size: int, refusal: str) -> None:
    """Raise `TooLargeError` with the given sentence unless `size` bytes are to be had."""
    if size > _ALWAYS_FINE and size > allowance():
        raise TooLargeError(refusal)
