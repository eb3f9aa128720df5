"""What other values of m, δ and α would do, from what is already computed."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.parameters import check_count, several
from trajgroup.core import CoreStructure, Links, both_present, chain_links
from trajgroup.tracks import Trajectories

_DEFAULT_DELTAS = 21


def group_counts(structure: CoreStructure, m: Any, delta: Any) -> pd.DataFrame:
    table = structure.table
    clock = structure.tracks.clock
    lengths = table.durations()
    m = range(1, table.size.max() + 1) if m is None else m
    delta = np.linspace(0, lengths.max(), _DEFAULT_DELTAS) if delta is None else delta
    sizes = np.sort(several(m, "m", lambda value: check_count(value, "m")))
    deltas = np.sort(several(delta, "delta", lambda value: clock.length(value, "delta")))
    # Each group is counted at the strictest m and δ that it passes, and then at all the milder ones.
    row = np.searchsorted(sizes, table.size, "right")
    column = np.searchsorted(deltas - structure.slack, lengths, "right")
    shape = len(sizes) + 1, len(deltas) + 1
    strictest = np.bincount(row * shape[1] + column, minlength=shape[0] * shape[1]).reshape(shape)
    strictest_first = np.flip(strictest[1:, 1:])  # Row 0 and column 0 hold the groups that pass nothing.
    counts = np.flip(strictest_first.cumsum(axis=0).cumsum(axis=1))
    return pd.DataFrame(counts, pd.Index(sizes, name="m"), pd.Index(clock.durations(deltas), name="delta"))


def break_lengths(tracks: Trajectories, links: Links) -> pd.Series:
    """A break that is only an absence is left out, because no α changes anything there."""
    runs = tracks.runs
    following = chain_links(runs, links)
    before = np.flatnonzero(following >= 0)
    breaks = np.column_stack((links.end[before], links.start[following[before]]))
    apart = both_present(runs, runs.entity[links.a[before]], runs.entity[links.b[before]], breaks) > 0
    lengths = np.sort(np.diff(breaks[apart]).ravel())
    return pd.Series(tracks.clock.durations(lengths), name="break_length")
