"""The path of each group's centre."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup.analysis.sampling import usual_step
from trajgroup.kernels.centres import find_centres

if TYPE_CHECKING:
    from trajgroup.groups import Groups

_MOST_STEPS = 1000
_BYTES_PER_POINT = 200


def paths(groups: Groups) -> pd.DataFrame:
    """``group, time`` and the mean position: at both ends, and between them about as often as the fixes."""
    structure, tracks = groups.structure, groups.structure.tracks
    start, end = structure.table.start[groups.ids], structure.table.end[groups.ids]
    steps = np.ceil((end - start) / (usual_step(tracks.runs) or 1.0)).clip(1, _MOST_STEPS).astype(np.int64)
    memory.require(
        int(steps.sum()) * _BYTES_PER_POINT,
        f"The paths of {len(groups):,} groups would not fit in memory. Raise m or delta.",
    )
    position = np.repeat(np.arange(len(groups)), steps + 1)
    share = (np.arange(len(position)) - np.searchsorted(position, position)) / steps[position]
    times = np.where(share == 1, end[position], start[position] + share * (end - start)[position])
    centres = find_centres(tracks.runs, structure.member_runs(groups.ids), position, times)
    columns = {"group": groups.ids[position], "time": tracks.clock.times(times)}
    return pd.DataFrame(columns | tracks.space.to_user(centres))
