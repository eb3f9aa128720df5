"""What other values of m, δ and α would do, from what is already computed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.parameters import check_count
from trajgroup.analysis.choices import several
from trajgroup.kernels.links import Links
from trajgroup.kernels.presence import both_present
from trajgroup.tracks import Trajectories

if TYPE_CHECKING:
    from trajgroup.structure import Structure

_DEFAULT_DELTAS = 21


def group_counts(structure: Structure, m: Any, delta: Any) -> pd.DataFrame:
    table, clock = structure.table, structure.tracks.clock
    lengths = table.end - table.start
    m = range(1, table.size.max() + 1) if m is None else m
    delta = np.linspace(0, lengths.max(), _DEFAULT_DELTAS) if delta is None else delta
    sizes = np.sort(several(m, "m", lambda value: check_count(value, "m")))
    deltas = np.sort(several(delta, "delta", lambda value: clock.length(value, "delta")))
    # Each group is counted at the strictest m and δ that it passes, and then at all the milder ones.
    row = np.searchsorted(sizes, table.size, "right")
    column = np.searchsorted(deltas - structure.slack, lengths, "right")
    shape = len(sizes) + 1, len(deltas) + 1
    strictest = np.bincount(row * shape[1] + column, minlength=shape[0] * shape[1]).reshape(shape)
    counts = strictest[:0:-1, :0:-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
    return pd.DataFrame(counts, pd.Index(sizes, name="m"), pd.Index(clock.durations(deltas), name="delta"))


def break_lengths(tracks: Trajectories, links: Links) -> pd.Series:
    """A break that is only an absence is left out, because no α changes anything there."""
    runs, before = tracks.runs, np.flatnonzero(links.following >= 0)
    breaks = np.column_stack((links.end[before], links.start[links.following[before]]))
    apart = both_present(runs, runs.entity[links.a[before]], runs.entity[links.b[before]], breaks) > 0
    return pd.Series(tracks.clock.durations(np.sort(np.diff(breaks[apart]).ravel())), name="break_length")
