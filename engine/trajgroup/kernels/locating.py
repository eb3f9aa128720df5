"""Where entities are at given times."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.kernels.jit import kernel
from trajgroup.tracks.runs import Runs


def positions_at(runs: Runs, times: Floats, entities: Ints | None = None, slack: float = 0.0) -> Floats:
    """Positions ``(times, entities, 2 or 3)`` at ascending offsets, NaN where absent by more than `slack`."""
    chosen = np.arange(runs.entity[-1] + 1) if entities is None else np.array(entities, np.int64)
    low, high = np.searchsorted(runs.entity, chosen), np.searchsorted(runs.entity, chosen, "right")
    out = np.full((len(times), len(chosen), runs.positions.shape[1]), np.nan)
    _interpolate(runs, np.array(times, float), low, high, slack, out)
    return out


@kernel
def _interpolate(runs: Runs, times: Floats, low: Ints, high: Ints, slack: float, out: Floats) -> None:
    for e in range(len(low)):
        for run in range(low[e], high[e]):
            fix = runs.first[run]
            for k in range(last_at_or_before(times, 0, len(times), runs.start[run] - slack), len(times)):
                if times[k] > runs.end[run] + slack:
                    break
                if times[k] < runs.start[run] - slack:
                    continue
                time = min(max(times[k], runs.start[run]), runs.end[run])
                fix = last_at_or_before(runs.times, fix, runs.first[run + 1], time)
                ahead = fix + (time > runs.times[fix])
                share = (
                    (time - runs.times[fix]) / (runs.times[ahead] - runs.times[fix]) if ahead > fix else 0.0
                )
                for axis in range(out.shape[2]):
                    here = runs.positions[fix, axis]
                    out[k, e, axis] = here + share * (runs.positions[ahead, axis] - here)
