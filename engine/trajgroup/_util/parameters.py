"""Checks on the parameters that are not durations; :meth:`Clock.length` checks those."""

from __future__ import annotations

import numbers
from typing import Any

from trajgroup.errors import UserError

_LARGEST_EPS = 1e150  # Distances are squared.


def check_eps(eps: Any) -> float:
    if isinstance(eps, bool) or not isinstance(eps, numbers.Real) or not 0 <= float(eps) < _LARGEST_EPS:
        raise UserError(f"eps={eps!r}: give a finite number of zero or more, half the link distance.")
    return float(eps) + 0.0


def check_count(value: Any, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or float(value) % 1 != 0 or value < 1:
        raise UserError(f"{name}={value!r}: give a whole number of 1 or more.")
    return int(float(value))
