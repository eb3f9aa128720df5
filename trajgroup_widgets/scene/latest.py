"""Keeping the last result of some work, since the next request mostly repeats it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

_Result = TypeVar("_Result")


class Latest(Generic[_Result]):
    """Unlike a cache on a function, this is freed with its owner. Threads can share it."""

    def __init__(self) -> None:
        self._kept: tuple[object, _Result] | None = None

    def get(self, inputs: object, make: Callable[[], _Result]) -> _Result:
        """What `make` gave last time if the inputs are equal, and otherwise what it gives now."""
        kept = self._kept
        if kept is None or kept[0] != inputs:
            kept = self._kept = inputs, make()
        return kept[1]
