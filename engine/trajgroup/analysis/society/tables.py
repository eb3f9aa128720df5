"""The parties and the bouts, in the user's ids and times."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.parameters import several
from trajgroup._util.progress import Callback, part_of, silent
from trajgroup.analysis.motion.headings import count_samples
from trajgroup.analysis.motion.steps import check_step
from trajgroup.analysis.society.lags import sum_pair_time
from trajgroup.analysis.society.parties import log_parties, parties_at
from trajgroup.core import CoreGroups
from trajgroup.errors import UserError
from trajgroup.tracks.trajectories import id_index

_BYTES_PER_FIX = 120  # at the peak, with its row of the frame
_BYTES_PER_SIGHTING = 80


def fix_frame(groups: CoreGroups, report: Callback = silent) -> pd.DataFrame:
    tracks = groups.tracks
    runs = tracks.runs
    memory.require(
        len(runs.times) * _BYTES_PER_FIX,
        f"A table of {len(runs.times):,} fixes would not fit in memory. Select a shorter time.",
    )
    is_fix = tracks.given_points()
    entities = np.repeat(runs.entity, np.diff(runs.first))[is_fix]
    parties = parties_at(
        log_parties(groups, report), runs.times[is_fix], entities, groups.structure.slack, report
    )
    party = pd.arrays.IntegerArray(parties.number, mask=parties.number < 0)
    return tracks.to_frame().assign(party=party, party_size=parties.size)


def bout_frame(groups: CoreGroups, report: Callback = silent) -> pd.DataFrame:
    tracks = groups.tracks
    bouts = groups.bouts(report)
    names = id_index(tracks.ids)
    start = tracks.clock.times(bouts.start)
    end = tracks.clock.times(bouts.end)
    columns = {
        "a": names[tracks.runs.entity[bouts.a]],
        "b": names[tracks.runs.entity[bouts.b]],
        "start": start,
        "end": end,
        "duration": end - start,
    }
    return pd.DataFrame(columns)


def individual_frame(groups: CoreGroups, every: Any, report: Callback = silent) -> pd.DataFrame:
    """A row for each party and each lone entity at each sampled time, in the order of their first members."""
    tracks = groups.tracks
    runs = tracks.runs
    slack = groups.structure.slack
    step = check_step(tracks, every, "every")
    if step is None:
        raise UserError("every=None: give the time between two samples.")
    too_large = f"With every={every!r} the matrix would not fit in memory. Give a longer time."
    beyond = count_samples(runs.end, np.array(step), slack)
    first = 1 - count_samples(-runs.start, np.array(step), slack)
    counts = beyond - first
    memory.require(int(counts.sum()) * _BYTES_PER_SIGHTING, too_large)
    samples = np.arange(counts.sum()) + np.repeat(beyond - np.cumsum(counts), counts)
    order = np.argsort(samples, kind="stable")
    samples = samples[order]
    entities = np.repeat(runs.entity, counts)[order]
    times = np.clip(samples * step, np.repeat(runs.start, counts)[order], np.repeat(runs.end, counts)[order])
    party = parties_at(log_parties(groups, report), times, entities, slack, report).number

    unit = np.where(party >= 0, party + len(tracks), entities)  # A lone entity is a unit of its own.
    units = int(unit.max(initial=0)) + 1
    row, keys = pd.factorize(samples * units + unit)
    memory.require(len(keys) * len(tracks), too_large)
    matrix = np.zeros((len(keys), len(tracks)), np.int8)
    matrix[row, entities] = 1
    index = pd.Index(tracks.clock.times(keys // units * step), name="time")
    return pd.DataFrame(matrix, index, id_index(tracks.ids), copy=False)


def typical_size(groups: CoreGroups, report: Callback = silent) -> float:
    """A party of n holds n(n − 1)/2 pairs, so Σn² is Σn plus twice the pairs."""
    runs = groups.tracks.runs
    tracked = float((runs.end - runs.start).sum())
    pair_time = sum_pair_time(log_parties(groups, report), 0.0, report).together_later
    return 1 + 2 * pair_time / tracked if tracked else np.nan


def lag_frame(groups: CoreGroups, lags: Any, report: Callback = silent) -> pd.DataFrame:
    clock = groups.tracks.clock
    lengths = several(lags, "lags", lambda lag: clock.length(lag, "lags"))
    log = log_parties(groups, report)
    rates = []
    for k, lag in enumerate(lengths):
        time = sum_pair_time(log, lag, part_of(report, slice(k, k + 1), len(lengths)))
        is_observed = time.tracked_later > groups.structure.slack
        rates.append(time.together_later / time.tracked_later if is_observed else np.nan)
    return pd.DataFrame({"rate": rates}, pd.Index(clock.durations(np.array(lengths)), name="lag"))
