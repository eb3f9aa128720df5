"""The groups at other values of ε, found in the background for the plot over its slider."""

from __future__ import annotations

import time

from trajgroup import Trajectories
from trajgroup._util.sharing import Check
from trajgroup.core import build
from trajgroup.errors import TooLargeError
from trajgroup_widgets.scene.tally import Tally

_PATIENCE = 1.5  # Seconds for one ε. Larger ones only take longer, so the plot ends there.
_MOST_GROUPS = 1_000_000


def take_census(tracks: Trajectories, eps: float, alpha: float, check: Check) -> Tally | None:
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
    return Tally(structure)
