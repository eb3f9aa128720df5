"""How long two entities are both present."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.kernels.geometry import last_at_or_before
from trajgroup.kernels.jit import kernel
from trajgroup.tracks.runs import Runs


def both_present(runs: Runs, a: Ints, b: Ints, windows: Floats | None = None) -> Floats:
    """The time for each pair of entities; with `windows` of shape ``(pairs, 2)``, only that within them."""
    first = np.searchsorted(runs.entity, np.arange(runs.entity[-1] + 2))
    windows = np.tile([-np.inf, np.inf], (len(a), 1)) if windows is None else windows
    out = np.zeros(len(a))
    _overlap(runs, first, np.column_stack((a, b)).astype(np.int64), windows, out)
    return out


@kernel
def _overlap(runs: Runs, first: Ints, pairs: Ints, windows: Floats, out: Floats) -> None:
    """Walk the runs of both entities. Those of entity e are ``first[e]:first[e + 1]``."""
    for k in range(len(out)):
        a, b, low, high = pairs[k, 0], pairs[k, 1], windows[k, 0], windows[k, 1]
        i = last_at_or_before(runs.start, first[a], first[a + 1], low)
        j = last_at_or_before(runs.start, first[b], first[b + 1], low)
        while i < first[a + 1] and j < first[b + 1] and max(runs.start[i], runs.start[j]) < high:
            out[k] += max(min(runs.end[i], runs.end[j], high) - max(runs.start[i], runs.start[j], low), 0.0)
            if runs.end[i] <= runs.end[j]:
                i += 1
            else:
                j += 1
