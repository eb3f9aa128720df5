"""The path of each group's centre."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.arrays import Ints
from trajgroup.analysis.sampling import usual_step
from trajgroup.core import CoreGroups, CoreStructure, Members, cut_batches

_MOST_STEPS = 1000  # in one path
_BYTES_PER_POINT = 200


def count_steps(groups: CoreGroups) -> Ints:
    """For each group. Its path has one point more."""
    step = usual_step(groups.tracks.runs) or 1.0
    return np.ceil(groups.table.durations(groups.ids) / step).clip(1, _MOST_STEPS).astype(np.int64)


def paths(groups: CoreGroups) -> pd.DataFrame:
    """``group, time`` and the mean position: at both ends, and between them about as often as the fixes."""
    steps = count_steps(groups)
    memory.require(
        int(steps.sum()) * _BYTES_PER_POINT,
        f"The paths of {len(groups):,} groups would not fit in memory. Raise m or delta.",
    )
    return pd.concat(path_pieces(groups, steps), ignore_index=True)


def path_pieces(groups: CoreGroups, steps: Ints) -> Iterator[pd.DataFrame]:
    structure = groups.structure
    lister = structure.lister()
    for rows in cut_batches(groups.table.size[groups.ids] * steps):
        ids = groups.ids[rows]
        yield _piece(structure, ids, lister.of_groups(ids), steps[rows])


def _piece(structure: CoreStructure, ids: Ints, members: Members, steps: Ints) -> pd.DataFrame:
    tracks = structure.tracks
    start = structure.table.start[ids]
    end = structure.table.end[ids]
    position = np.repeat(np.arange(len(ids)), steps + 1)
    steps_taken = np.arange(len(position)) - np.searchsorted(position, position)
    share = steps_taken / steps[position]
    times = np.where(share == 1, end[position], start[position] + share * (end - start)[position])
    columns = {"group": ids[position], "time": tracks.clock.times(times)}
    return pd.DataFrame(columns | tracks.space.to_user(structure.centres(members, position, times)))
