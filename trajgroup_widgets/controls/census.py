"""The groups at other values of ε, found in the background for the plot over its slider."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup import Engine, Trajectories
from trajgroup._util.arrays import Floats, Ints
from trajgroup.errors import TooLargeError

_PATIENCE = 1.5  # Seconds for one ε. Larger ones only take longer, so the survey ends there.
_MOST_GROUPS = 1_000_000


class Census(NamedTuple):
    """Enough of a structure to count its groups for any m and δ."""

    eps: float
    size: Ints
    duration: Floats  # with the slack that δ is allowed

    def count_groups(self, m: int, delta: float) -> int:
        return int(np.count_nonzero((self.size >= m) & (self.duration >= delta)))


def take_census(tracks: Trajectories, eps: float, alpha: float, check: Callable[[], None]) -> Census | None:
    """None if that ε is too costly. The user's cache is left alone, and so are all cores but one."""
    deadline = time.monotonic() + _PATIENCE

    def report(stage: str, fraction: float) -> None:
        check()
        if time.monotonic() > deadline:
            raise TimeoutError

    try:
        structure = Engine(tracks, cache_bytes=0, threads=1).structure(eps, alpha, progress=report)
    except (TimeoutError, TooLargeError):
        return None
    table = structure.table
    return (
        Census(eps, table.size, table.end - table.start + structure.slack)
        if len(table.size) <= _MOST_GROUPS
        else None
    )
