"""When the kernel for the next visitor may start."""

from __future__ import annotations

import asyncio
import time

import psutil

_LONGEST_WAIT = 20.0  # seconds
_LOOK_SECONDS = 0.5
_FREE_CORES = 1.2  # A page that is still opening leaves less than this of two cores.
_FREE_SHARE = 0.6  # of the only core


class SpareGate:
    """Starting a kernel takes a core for seconds, which on a small machine the page before it still needs.

    So a spare kernel waits until a core is free or a visitor needs it.
    """

    def __init__(self) -> None:
        self._spares = 0  # kernels started less visitors arrived
        self._is_closed = False

    def note_visitor(self) -> None:
        self._spares -= 1

    def close(self) -> None:
        self._is_closed = True

    async def let_through(self, at_once: bool = False) -> None:
        """Return when a kernel may start. Raises `RuntimeError` once the gate is closed."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while not (at_once or self._is_urgent() or time.monotonic() > deadline):
            at_once = await self._has_free_core()
        if self._is_closed:
            raise RuntimeError("The server is stopping.")
        self._spares = min(self._spares + 1, 1)

    def _is_urgent(self) -> bool:
        return self._spares < 0 or self._is_closed

    async def _has_free_core(self) -> bool:
        began = time.monotonic()
        idle_before = psutil.cpu_times().idle
        while time.monotonic() - began < _LOOK_SECONDS and not self._is_urgent():
            await asyncio.sleep(_LOOK_SECONDS / 10)
        free_cores = (psutil.cpu_times().idle - idle_before) / (time.monotonic() - began)
        return free_cores >= min(_FREE_CORES, _FREE_SHARE * (psutil.cpu_count() or 1))
