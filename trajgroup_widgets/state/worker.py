"""Work off the thread that answers the browser, where only the latest request matters."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from trajgroup._util.progress import Callback, Countdown
from trajgroup._util.sharing import Check
from trajgroup.errors import UserError
from trajgroup_widgets.state.locking import is_locked, refuse_if_locked

_PROGRESS_SECONDS = 0.25  # between two showings of progress

Job = Callable[[Check], None]
"""Its check raises `Abandoned` once it is no longer wanted."""

log = logging.getLogger("trajgroup")


class Abandoned(Exception):
    """A newer job has taken this one's place."""


class Worker:
    """Runs one job at a time, on a thread that exists only while there is work."""

    def __init__(self, name: str) -> None:
        self._name = f"trajgroup-{name}"
        self._changed = threading.Condition()
        self._next: tuple[Job, float] | None = None
        self._turn = 0
        self._thread: threading.Thread | None = None
        self._closed = False

    def submit(self, job: Job, delay: float = 0.0) -> None:
        """Abandon what runs or waits, and start this job unless another comes within `delay` seconds."""
        with self._changed:
            self.cancel()
            if self._closed:
                return
            self._next = job, delay
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name=self._name, daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        """Abandon what runs or waits."""
        with self._changed:
            self._turn += 1
            self._next = None
            self._changed.notify_all()

    def wait(self, timeout: float | None = None) -> None:
        """Return once nothing runs or waits."""
        refuse_if_locked("Joining a worker")
        with self._changed:
            thread = self._thread
        if thread and thread is not threading.current_thread():
            thread.join(timeout)

    def close(self) -> None:
        """Abandon all work, wait for it to stop, and take no more."""
        self._closed = True
        self.cancel()
        if not is_locked():  # The garbage collector closes widgets on any thread, at any moment.
            self.wait()

    def _run(self) -> None:
        while True:
            with self._changed:
                if self._next is None:
                    self._thread = None
                    return
                job, delay = self._next
                turn = self._turn
                self._next = None
                if delay and self._changed.wait(delay):
                    continue
            self._attempt(job, turn)

    def _attempt(self, job: Job, turn: int) -> None:
        def check() -> None:
            if turn != self._turn:
                raise Abandoned

        try:
            job(check)
        except Abandoned:
            pass
        except Exception:
            log.exception("A background job failed")


@contextmanager
def showing_progress(
    check: Check, lock: AbstractContextManager[Any], show: Callable[[str], None]
) -> Iterator[Callback]:
    """A progress callback that never blocks. It checks, and now and then has `show` called under the lock.

    A computation reports while it owns a key of the engine's cache, for which other threads may be waiting.
    So it leaves the lock and the observers to a thread of their own. Nothing is shown after the block.
    """
    messenger = Worker("progress")
    due = time.monotonic() + _PROGRESS_SECONDS
    countdown = Countdown()

    def report(stage: str, fraction: float) -> None:
        nonlocal due
        check()
        left = countdown.left(stage, fraction)
        if time.monotonic() < due:
            return
        due = time.monotonic() + _PROGRESS_SECONDS

        def deliver(check_latest: Check) -> None:
            with lock:
                check()
                check_latest()
                show(f"{stage}, {fraction:.0%}, {left}".removesuffix(", ") if 0 < fraction < 1 else stage)

        messenger.submit(deliver)

    try:
        yield report
    finally:
        messenger.cancel()


class Task(Worker):
    """A worker whose job a panel shows. Call `start`, `cancel` and `fail` with the lock held.

    Attributes
    ----------
    status
        How far the job is, or why it failed. Otherwise empty.
    """

    def __init__(self, name: str, lock: AbstractContextManager[Any], changed: Callable[[], None]) -> None:
        super().__init__(name)
        self._lock = lock
        self._tell = changed
        self.status = ""
        self.failed = False
        self.result: Any = None

    def start(self, job: Callable[[Callback], Any], status: str = "Working") -> None:
        """Run a job that takes a progress callback, and keep what it returns as `result`."""

        def run(check: Check) -> None:
            result = None
            failure = ""
            try:
                with showing_progress(check, self._lock, self._show) as report:
                    result = job(report)
            except Abandoned:
                raise
            except Exception as error:
                failure = explain(error)
            with self._lock:
                check()
                self.result = result
                self.failed = bool(failure)
                self._show(failure)

        self.submit(run)
        self.status = status

    def cancel(self) -> None:
        super().cancel()
        self.status = ""
        self.failed = False
        self.result = None

    def fail(self, sentence: str) -> None:
        """Abandon the job, and show why."""
        self.cancel()
        self.status = sentence
        self.failed = True

    def _show(self, status: str) -> None:
        self.status = status
        self._tell()


def explain(error: Exception) -> str:
    """An error as a sentence for the page. Only a `UserError` is advice. Any other also goes to the log."""
    if isinstance(error, UserError):
        return str(error)
    log.error("Unexpected error", exc_info=error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for that. Try a smaller ε, or narrow the data."
    return f"That failed through a fault in trajgroup ({type(error).__name__}). Its log has the details."
