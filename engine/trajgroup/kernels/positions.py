"""Where entities are at given times, and for how long two of them are both present."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.tracks.runs import Runs


def positions_at(runs: Runs, times: Floats, entities: Ints | None = None, slack: float = 0.0) -> Floats:
    """Positions ``(times, entities, 2 or 3)`` at ascending offsets, NaN where absent by more than `slack`."""
    chosen = np.arange(runs.entity[-1] + 1) if entities is None else np.array(entities, np.int64)
    low = np.searchsorted(runs.entity, chosen)
    high = np.searchsorted(runs.entity, chosen, "right")
    out = np.full((len(times), len(chosen), runs.positions.shape[1]), np.nan)
    _interpolate(runs, np.array(times, float), low, high, slack, out)
    return out


@kernel
def _interpolate(runs: Runs, times: Floats, low: Ints, high: Ints, slack: float, out: Floats) -> None:
    """Fill column e of `out` from the runs ``low[e]:high[e]``."""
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
                share = 0.0
                if ahead > fix:
                    share = (time - runs.times[fix]) / (runs.times[ahead] - runs.times[fix])
                for axis in range(out.shape[2]):
                    here = runs.positions[fix, axis]
                    out[k, e, axis] = here + share * (runs.positions[ahead, axis] - here)


def both_present(runs: Runs, a: Ints, b: Ints, windows: Floats | None = None) -> Floats:
    """The time for each pair of entities; with `windows` of shape ``(pairs, 2)``, only that within them."""
    first = np.searchsorted(runs.entity, np.arange(runs.entity[-1] + 2))
    windows = np.tile([-np.inf, np.inf], (len(a), 1)) if windows is None else windows
    out = np.zeros(len(a))
    _overlap(runs, first, np.stack((a, b), axis=1, dtype=np.int64), windows, out)
    return out


@kernel
def _overlap(runs: Runs, first: Ints, pairs: Ints, windows: Floats, out: Floats) -> None:
    """Walk the runs of both entities. Those of entity e are ``first[e]:first[e + 1]``."""
    for k in range(len(out)):
        a = pairs[k, 0]
        b = pairs[k, 1]
        low = windows[k, 0]
        high = windows[k, 1]
        i = last_at_or_before(runs.start, first[a], first[a + 1], low)
        j = last_at_or_before(runs.start, first[b], first[b + 1], low)
        while i < first[a + 1] and j < first[b + 1] and max(runs.start[i], runs.start[j]) < high:
            out[k] += max(min(runs.end[i], runs.end[j], high) - max(runs.start[i], runs.start[j], low), 0.0)
            if runs.end[i] <= runs.end[j]:
                i += 1
            else:
                j += 1
