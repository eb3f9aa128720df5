"""Arguments that take one value or several."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from trajgroup.errors import UserError

T = TypeVar("T")


def several(given: Any, name: str, check: Callable[[Any], T]) -> list[T]:
    """The checked values, in the order given and without repeats."""
    single = isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    values = list(dict.fromkeys(check(value) for value in ([given] if single else given)))
    if not values:
        raise UserError(f"{name}={given!r} is empty. Give one value, or a list of one or more.")
    return values
