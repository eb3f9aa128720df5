"""The groups at other values of ε, found in the background for the plot over its slider."""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np

from trajgroup import Trajectories
from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import GROUP_COLUMNS, build
from trajgroup.errors import TooLargeError
from trajgroup_widgets.state.worker import Check

_PATIENCE = 1.5  # Seconds for one ε. Larger ones only take longer, so the plot ends there.
_MOST_GROUPS = 1_000_000


class Census(NamedTuple):
    """Enough of a structure to count its groups for any m and δ."""

    eps: float
    size: Ints | Floats
    duration: Floats  # with the slack that δ is allowed

    def count_groups(self, m: int, delta: float) -> int:
        return int(np.count_nonzero((self.size >= m) & (self.duration >= delta)))


def take_census(tracks: Trajectories, eps: float, alpha: float, check: Check) -> Census | None:
    """None if that ε is too costly. The user's cache is left alone, and so are all cores but one."""
    deadline = time.monotonic() + _PATIENCE

    def report(stage: str, fraction: float) -> None:
        check()
        if time.monotonic() > deadline:
            raise TimeoutError

    try:
        structure = build(tracks, eps, alpha, report, threads=1)
    except (TimeoutError, TooLargeError):
        return None
    if structure.table.group_count > _MOST_GROUPS:
        return None
    ids = np.arange(structure.table.group_count)
    durations = GROUP_COLUMNS["duration"].values(structure, ids) + structure.slack
    return Census(eps, GROUP_COLUMNS["size"].values(structure, ids), np.asarray(durations, float))
