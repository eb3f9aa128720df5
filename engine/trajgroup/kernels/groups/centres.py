"""The mean position of sets of runs."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.kernels.groups.members import Members
from trajgroup.tracks.runs import Runs


def find_centres(runs: Runs, members: Members, sets: Ints, times: Floats) -> Floats:
    """The centre of the set numbered ``sets[k]`` at ``times[k]``, when all of it is present."""
    out = np.zeros((len(times), runs.positions.shape[1]))
    _add_positions(runs, members, np.array(sets, np.int64), np.array(times, float), out)
    return out / np.diff(members.first)[sets, None]


@kernel
def _add_positions(runs: Runs, members: Members, sets: Ints, times: Floats, out: Floats) -> None:
    for k in range(len(times)):
        for slot in range(members.first[sets[k]], members.first[sets[k] + 1]):
            run = members.runs[slot]
            fix = last_at_or_before(runs.times, runs.first[run], runs.first[run + 1], times[k])
            ahead = min(fix + 1, runs.first[run + 1] - 1)
            share = 0.0
            if ahead > fix:
                share = max(times[k] - runs.times[fix], 0.0) / (runs.times[ahead] - runs.times[fix])
            for axis in range(out.shape[1]):
                out[k, axis] += (1 - share) * runs.positions[fix, axis] + share * runs.positions[ahead, axis]
