"""The lock of a state, and the rule that keeps it from deadlocking.

A thread holds the lock only to change traits and to draw what is already computed, which costs no more than
the pixels allow. It never holds it while it finds a structure, joins a thread or runs a user's observer. So
the holder of the lock waits for nobody, and no circle of waiting threads can pass through it.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from traitlets import Bunch


class _LocksHeld(threading.local):
    count = 0  # over all states


_held = _LocksHeld()


def is_locked() -> bool:
    """Whether this thread holds the lock of any state."""
    return _held.count > 0


def refuse_if_locked(work: str) -> None:
    """Call this before any work that can wait. A breach of the rule then fails always, and hangs never."""
    if is_locked():
        raise RuntimeError(f"{work} can wait for another thread, so it must not run under a state's lock.")


class _Transaction(threading.local):
    """What one thread has changed and not yet announced."""

    def __init__(self) -> None:
        self.depth = 0
        self.postponements = 0
        self.unsettled: set[str] = set()
        self.unannounced: list[Bunch] = []


class StateLock:
    """A re-entrant lock whose outermost ``with`` block is one transaction.

    Parameters
    ----------
    settle
        Called at the end of the block, still under the lock, with the names of the traits that changed.
    announce
        Called with each change once the lock is free again, on the thread that made the change.
    """

    def __init__(self, settle: Callable[[set[str]], None], announce: Callable[[Bunch], None]) -> None:
        self._settle = settle
        self._announce = announce
        self._lock = threading.RLock()
        self._own = _Transaction()

    def __enter__(self) -> None:
        self._lock.acquire()
        self._own.depth += 1
        _held.count += 1

    def __exit__(self, *error: object) -> None:
        own = self._own
        try:
            if own.depth == 1 and own.unsettled:
                self._settle(set(own.unsettled))
        finally:
            own.depth -= 1
            _held.count -= 1
            self._lock.release()
            if not own.depth:
                own.unsettled.clear()
                self._announce_all()

    def record(self, change: Bunch) -> None:
        """Add a change to this thread's transaction."""
        with self:
            self._own.unsettled.add(change.name)
            self._own.unannounced.append(change)

    @contextmanager
    def postponing(self) -> Iterator[None]:
        """Announce this thread's changes only at the end of the block, which does not hold the lock."""
        self._own.postponements += 1
        try:
            yield
        finally:
            self._own.postponements -= 1
            self._announce_all()

    def _announce_all(self) -> None:
        own = self._own
        if own.depth or own.postponements or not own.unannounced:
            return
        changes = own.unannounced
        own.unannounced = []
        with ExitStack() as announcements:  # An observer that raises does not hold up the other changes.
            for change in reversed(changes):
                announcements.callback(self._announce, change)
