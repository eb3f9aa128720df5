"""A second core for long loads. Arrow and numpy release the GIL."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")

_MANY_ROWS = 10_000_000


def is_long(rows: int) -> bool:
    """Whether memory counts for more than the second core, whose thread would keep what it has freed."""
    return rows >= _MANY_ROWS


def both(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """The results of two functions that run at the same time."""
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def map_ahead(function: Callable[[A], B], items: Iterable[A]) -> Iterator[B]:
    """Like `map`, in two threads. It takes only a few items ahead, so they need not all fit in memory."""
    pending: deque[Future[B]] = deque()
    with ThreadPoolExecutor(2) as pool:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > 2:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()
