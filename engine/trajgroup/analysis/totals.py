"""Totals over the whole time, in which groups that overlap count once."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup.analysis.association import overall_association
from trajgroup.analysis.events import find_events
from trajgroup.core import CoreGroups, group_frame
from trajgroup.tracks.trajectories import id_index


def time_in_groups(groups: CoreGroups) -> pd.Series:
    tracks = groups.tracks
    spells = groups.spells
    lengths = np.bincount(tracks.runs.entity[spells.run], spells.end - spells.start, len(tracks))
    durations = tracks.clock.durations(lengths.astype(float))
    return pd.Series(durations, id_index(tracks.ids), name="time_in_groups")


def headline(groups: CoreGroups) -> dict[str, Any]:
    """A row of a sweep: the settings, and the three figures by which settings are compared."""
    clock = groups.tracks.clock
    return {
        "eps": groups.structure.eps,
        "alpha": clock.duration(groups.structure.alpha),
        "m": groups.m,
        "delta": clock.duration(groups.delta),
        "groups": len(groups),
        "share_in_groups": groups.share_in_groups(),
        "largest": int(groups.table.size[groups.ids].max(initial=0)),
    }


def statistics(groups: CoreGroups) -> dict[str, Any]:
    """A row of :func:`trajgroup.compare`."""
    tracks = groups.tracks
    frame = group_frame(groups.structure, groups.ids, members=False)
    is_split = find_events(groups).is_split
    return {
        "entities": len(tracks),
        "tracked": tracks.clock.duration(float((tracks.runs.end - tracks.runs.start).sum())),
        **headline(groups),
        "median_size": frame["size"].median(),
        "median_duration": frame["duration"].median(),
        "association": overall_association(groups),
        "merges": int(np.count_nonzero(~is_split)),
        "splits": int(np.count_nonzero(is_split)),
    }
