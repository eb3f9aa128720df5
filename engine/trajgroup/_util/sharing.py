"""Tasks shared between the calling thread and some helpers."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

Check = Callable[[], None]
"""A task calls this at short intervals. It raises once the work is abandoned."""

_MOST_THREADS = 8
_REPORT_SECONDS = 0.02


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """They are kept, as starting one can take longer than a small task. A forked process needs its own."""
    return ThreadPoolExecutor(thread_name_prefix="trajgroup-helper")


def share(
    task: Callable[[Item, Check], Result],
    items: Sequence[Item],
    threads: int,
    report: Callable[[float], None],
) -> list[Result]:
    """The result for each item. Only the calling thread reports the fraction done, which may raise."""
    waiting = deque(range(len(items)))
    results: dict[int, Result] = {}
    failures: list[Exception] = []
    is_over = threading.Event()

    def work(check: Check) -> None:
        while True:
            check()
            try:
                number = waiting.popleft()
            except IndexError:
                return
            results[number] = task(items[number], check)

    def check_in_helper() -> None:
        if is_over.is_set():
            raise CancelledError

    def check_in_caller() -> None:
        if failures:
            raise failures[0]
        report(len(results) / len(items))

    def help_out() -> None:
        try:
            work(check_in_helper)
        except Exception as error:
            failures.append(error)

    helpers = [_helpers(os.getpid()).submit(help_out) for _ in range(min(threads, len(items)) - 1)]
    try:
        work(check_in_caller)
        running = {helper for helper in helpers if not helper.cancel()}
        while running:
            running = wait(running, _REPORT_SECONDS).not_done
            check_in_caller()
    finally:
        is_over.set()
    return [results[number] for number in range(len(items))]
