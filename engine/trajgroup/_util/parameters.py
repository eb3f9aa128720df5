"""Checks on the parameters that are not durations; :meth:`Clock.length` checks those."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from trajgroup.errors import UserError

T = TypeVar("T")
_LARGEST_EPS = 1e150  # Distances are squared.


def check_eps(eps: Any) -> float:
    if isinstance(eps, bool) or not isinstance(eps, numbers.Real) or not 0 <= float(eps) < _LARGEST_EPS:
        raise UserError(f"eps={eps!r}: give a finite number of zero or more, half the link distance.")
    return abs(float(eps))  # Never -0.0.


def check_count(value: Any, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or float(value) % 1 != 0 or value < 1:
        raise UserError(f"{name}={value!r}: give a whole number of 1 or more.")
    return int(float(value))


def several(given: Any, name: str, check: Callable[[Any], T]) -> list[T]:
    """An argument that takes one value or many, as checked values in the order given and without repeats."""
    single = isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    candidates = [given] if single else given
    values = list(dict.fromkeys(map(check, candidates)))
    if not values:
        raise UserError(f"{name}={given!r} is empty. Give one value, or a list of one or more.")
    return values
