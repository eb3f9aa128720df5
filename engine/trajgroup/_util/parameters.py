"""Checks on the parameters that are not durations; :meth:`Clock.length` checks those."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from trajgroup._util.quantities import read_distance, read_number
from trajgroup.errors import UserError

T = TypeVar("T")
_LARGEST_EPS = 1e150  # Distances are squared.


def check_eps(eps: Any, unit: str) -> float:
    """ε in `unit`, which is that of the positions. A text may have a unit of its own."""
    radius = read_distance(eps, "eps", unit)
    if radius is None or not 0 <= radius < _LARGEST_EPS:
        example = f" It may have a unit, as in '2.5 {unit}'." if unit else ""
        raise UserError(
            f"eps={eps!r}: give a finite number of zero or more, half the link distance.{example}"
        )
    return abs(radius)  # Never -0.0.


def check_radius(radius: Any, unit: str) -> float:
    """The radius of a stop in `unit`, which is that of the positions."""
    distance = read_distance(radius, "radius", unit)
    if distance is None or not 0 <= distance < _LARGEST_EPS:
        raise UserError(f"radius={radius!r}: give a finite distance of zero or more.")
    return distance


def check_count(value: Any, name: str) -> int:
    count = read_number(value, name)
    if count is None or count % 1 != 0 or count < 1:
        raise UserError(f"{name}={value!r}: give a whole number of 1 or more.")
    return int(count)


def several(given: Any, name: str, check: Callable[[Any], T]) -> list[T]:
    """An argument that takes one value or many, as checked values in the order given and without repeats."""
    single = isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    candidates = [given] if single else given
    values = list(dict.fromkeys(map(check, candidates)))
    if not values:
        raise UserError(f"{name}={given!r} is empty. Give one value, or a list of one or more.")
    return values
