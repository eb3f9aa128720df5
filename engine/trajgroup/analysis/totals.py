"""Totals over the whole time, in which groups that overlap count once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.progress import Callback, silent
from trajgroup.tracks.trajectories import id_index

if TYPE_CHECKING:
    from trajgroup.groups import Groups


def time_in_groups(groups: Groups) -> pd.Series:
    tracks, spells = groups.structure.tracks, groups.spells
    lengths = np.bincount(tracks.runs.entity[spells.run], spells.end - spells.start, len(tracks)).astype(
        float
    )
    return pd.Series(tracks.clock.durations(lengths), id_index(tracks.ids), name="time_in_groups")


def share_in_groups(groups: Groups) -> float:
    runs, spells = groups.structure.tracks.runs, groups.spells
    tracked = float((runs.end - runs.start).sum())
    return min(float((spells.end - spells.start).sum()) / tracked, 1.0) if tracked else 0.0


def overall_association(groups: Groups, report: Callback = silent) -> float:
    """Of the time that two entities are both present, over all pairs, the share in a common group."""
    runs = groups.structure.tracks.runs
    times = np.concatenate((runs.start, runs.end))
    order = np.argsort(times)
    present = np.cumsum(np.where(order < len(runs.start), 1, -1))[:-1]
    tracked = float(np.diff(times[order]) @ (present * (present - 1) / 2))
    return min(float(groups.pairs(report).time.sum()) / tracked, 1.0) if tracked else 0.0


def headline(groups: Groups) -> dict[str, Any]:
    """The setting, and the three figures by which settings are compared."""
    structure = groups.structure
    return {
        "eps": structure.eps,
        "alpha": structure.alpha,
        "m": groups.m,
        "delta": groups.delta,
        "groups": len(groups),
        "share_in_groups": share_in_groups(groups),
        "largest": int(structure.table.size[groups.ids].max(initial=0)),
    }
