"""Work off the thread that answers the browser, where only the latest request matters."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from trajgroup._util.progress import Callback

_PACE = 0.25  # Seconds between two reports of progress.

Job = Callable[[Callable[[], None]], None]
"""Takes a check to call often, which raises `Abandoned` once the job is no longer wanted."""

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
        with self._changed:
            self._turn += 1
            self._next = None
            self._changed.notify_all()

    def wait(self, timeout: float | None = None) -> None:
        """Until nothing runs or waits."""
        thread = self._thread
        if thread and thread is not threading.current_thread():
            thread.join(timeout)

    def close(self) -> None:
        self._closed = True
        self.cancel()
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


class Task(Worker):
    """A worker whose job a panel shows. `status` is empty unless the job runs or has failed."""

    def __init__(self, name: str, lock: Any, changed: Callable[[], None]) -> None:
        super().__init__(name)
        self._lock = lock
        self._tell = changed
        self.status = ""
        self.failed = False
        self.result: Any = None

    def start(self, job: Callable[[Callback], Any], status: str = "Working") -> None:
        """Call this, `cancel` and `fail` with the lock held."""

        def run(check: Callable[[], None]) -> None:
            def show(status: str, result: Any = None, failed: bool = False) -> None:
                with self._lock:
                    check()
                    self.status = status
                    self.result = result
                    self.failed = failed
                    self._tell()

            try:
                show("", job(paced(check, show)))
            except Abandoned:
                raise
            except Exception as error:
                show(explain(error), failed=True)

        self.submit(run)
        self.status = status

    def cancel(self) -> None:
        super().cancel()
        self.status = ""
        self.result = None
        self.failed = False

    def fail(self, sentence: str) -> None:
        self.cancel()
        self.status = sentence
        self.failed = True


def paced(check: Callable[[], None], show: Callable[[str], None]) -> Callback:
    """A progress callback that always checks, and now and then shows how far the work is."""
    due = time.monotonic() + _PACE

    def report(stage: str, fraction: float) -> None:
        nonlocal due
        check()
        if time.monotonic() >= due:
            due = time.monotonic() + _PACE
            show(f"{stage}, {fraction:.0%}" if 0 < fraction < 1 else stage)

    return report


def explain(error: Exception) -> str:
    """An error as a sentence for the page. One that is not the user's doing also goes to the log."""
    if isinstance(error, ValueError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for that. Try a smaller ε, or narrow the data."
    log.error("Unexpected error", exc_info=error)
    return f"That failed through a fault in trajgroup ({type(error).__name__}). Its log has the details."
