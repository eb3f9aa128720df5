"""A least-recently-used cache that is bounded in bytes and safe across threads."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class CacheInfo(NamedTuple):
    """The result of :meth:`trajgroup.Engine.cache_info`.

    Attributes
    ----------
    hits, misses : int
        How many requests were answered from memory, and how many had to be computed.
    entries : int
        How many results are kept now. The links for an ε are one, and so is each structure.
    bytes, max_bytes : int
        The memory that those take, and its bound.
    """

    hits: int
    misses: int
    entries: int
    bytes: int
    max_bytes: int


class Cache:
    """Each key is computed by one thread at a time; different keys do not wait for each other."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._computing: set[Hashable] = set()
        self._changed = threading.Condition()
        self._hits = 0
        self._misses = 0
        self._bytes = 0

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, as for another process, starts empty."""
        return Cache, (self._max_bytes,)

    def __contains__(self, key: Hashable) -> bool:
        with self._changed:
            return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], T], weigh: Callable[[T], int]) -> T:
        """The value of a key. One that is larger than the whole cache is returned but not kept."""
        with self._changed:
            self._changed.wait_for(lambda: key not in self._computing)
            if key in self._entries:
                self._hits += 1
                self._entries.move_to_end(key)
                return self._entries[key][0]
            self._misses += 1
            self._computing.add(key)
        try:
            value = compute()
            self._keep(key, value, weigh(value))
            return value
        finally:
            with self._changed:
                self._computing.remove(key)
                self._changed.notify_all()

    def touch(self, key: Hashable) -> None:
        """Mark a key as just used, if it is there."""
        with self._changed:
            if key in self._entries:
                self._entries.move_to_end(key)

    def info(self) -> CacheInfo:
        with self._changed:
            return CacheInfo(self._hits, self._misses, len(self._entries), self._bytes, self._max_bytes)

    def _keep(self, key: Hashable, value: Any, size: int) -> None:
        if size > self._max_bytes:
            return
        with self._changed:
            self._entries[key] = value, size
            self._bytes += size
            while self._bytes > self._max_bytes:
                _, (_, freed) = self._entries.popitem(last=False)
                self._bytes -= freed
