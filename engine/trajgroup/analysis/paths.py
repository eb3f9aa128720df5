"""The path of each group's centre."""

from __future__ import annotations

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup.analysis.sampling import usual_step
from trajgroup.core import CoreGroups

_MOST_STEPS = 1000  # in one path
_BYTES_PER_POINT = 200


def paths(groups: CoreGroups) -> pd.DataFrame:
    """``group, time`` and the mean position: at both ends, and between them about as often as the fixes."""
    structure = groups.structure
    tracks = groups.tracks
    start = structure.table.start[groups.ids]
    end = structure.table.end[groups.ids]
    step = usual_step(tracks.runs) or 1.0
    steps = np.ceil((end - start) / step).clip(1, _MOST_STEPS).astype(np.int64)
    memory.require(
        int(steps.sum()) * _BYTES_PER_POINT,
        f"The paths of {len(groups):,} groups would not fit in memory. Raise m or delta.",
    )
    position = np.repeat(np.arange(len(groups)), steps + 1)
    steps_taken = np.arange(len(position)) - np.searchsorted(position, position)
    share = steps_taken / steps[position]
    times = np.where(share == 1, end[position], start[position] + share * (end - start)[position])
    centres = structure.centres(structure.group_members(groups.ids), position, times)
    columns = {"group": groups.ids[position], "time": tracks.clock.times(times)}
    return pd.DataFrame(columns | tracks.space.to_user(centres))
