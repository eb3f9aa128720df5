"""The motion of groups, and the places of their members, as tables."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.progress import Callback, part_of, silent
from trajgroup.analysis.motion.headings import count_samples
from trajgroup.analysis.motion.steps import Steps, check_step
from trajgroup.analysis.motion.walking import SERIES, Schedule, Sums, walk
from trajgroup.core import CoreStructure, EntitySets, Members
from trajgroup.tracks.trajectories import id_index

_BYTES_PER_SAMPLE = 3 * SERIES.itemsize  # By the time it is in a frame.
_LEVEL = 1e-9  # Members whose mean places differ by less than this share of the spread are abreast.


class Measures(NamedTuple):
    """An entry for each group. What needs more samples or more headings than it has is NaN."""

    distance: Floats
    displacement: Floats
    speed: Floats
    polarisation: Floats
    spread: Floats
    front: Ints  # an entity's number, or -1 if the centre never moves


def find_measures(
    structure: CoreStructure, ids: Ints, step: float | None = None, report: Callback = silent
) -> Measures:
    """The measures of some groups, given in ascending order. `step` is a difference of offsets."""
    steps = Steps(structure.tracks, step)
    parts = []
    for batch, members in structure.group_batches(ids):
        schedule = _schedule(structure, ids[batch], members, steps)
        sums = walk(structure, members, schedule, part_of(report, batch, len(ids)))
        parts.append(_means(structure, members, schedule, sums))
    return Measures._make(np.concatenate(column) for column in zip(*parts, strict=True))


def measure_frame(
    structure: CoreStructure, ids: Ints, step: Any = None, report: Callback = silent
) -> pd.DataFrame:
    tracks = structure.tracks
    measures = find_measures(structure, ids, check_step(tracks, step), report)
    index = pd.Index(ids.astype(np.int64), name="id")
    front = pd.Series(tracks.names[measures.front], index, object).where(measures.front >= 0, None)
    return pd.DataFrame({**measures._asdict(), "front": front}, index)


def motion_frame(
    structure: CoreStructure, group: int, runs: Ints, step: Any = None, report: Callback = silent
) -> pd.DataFrame:
    """The samples of one group, whose members are these `runs`."""
    tracks = structure.tracks
    members, schedule = _one_group(structure, group, runs, step)
    memory.require(
        int(schedule.samples[0]) * _BYTES_PER_SAMPLE,
        f"{schedule.samples[0]:,} samples would not fit in memory. Give a longer step.",
    )
    series = walk(structure, members, schedule, report, series=True).series
    times = schedule.start + np.arange(len(series)) * schedule.step
    columns = {
        "time": tracks.clock.times(np.minimum(times, structure.table.end[group])),
        **tracks.space.to_user(series["centre"][:, : tracks.runs.positions.shape[1]]),
        **{name: series[name] for name in ("speed", "polarisation", "spread", "reach")},
    }
    return pd.DataFrame(columns)


def role_frame(
    structure: CoreStructure, group: int, runs: Ints, step: Any = None, report: Callback = silent
) -> pd.DataFrame:
    """The members of one group, which are these `runs`."""
    members, schedule = _one_group(structure, group, runs, step)
    sums = walk(structure, members, schedule, report, fronts=True)
    headed = sums.totals["headed"]
    columns = {"ahead": _mean(sums.ahead, headed), "in_front": _mean(sums.in_front, headed)}
    return pd.DataFrame(columns, id_index(structure.names_of(runs)))


def _one_group(structure: CoreStructure, group: int, runs: Ints, step: Any) -> tuple[Members, Schedule]:
    members = Members(np.array([0, len(runs)]), np.sort(runs))
    steps = Steps(structure.tracks, check_step(structure.tracks, step), structure.entities_of(runs))
    return members, _schedule(structure, np.array([group]), members, steps)


def _schedule(structure: CoreStructure, ids: Ints, members: Members, steps: Steps) -> Schedule:
    step = steps.of(EntitySets(members.first, structure.tracks.runs.entity[members.runs]))
    count = count_samples(structure.table.durations(ids), step, structure.slack)
    return Schedule(structure.table.start[ids], step, count)


def _means(structure: CoreStructure, members: Members, schedule: Schedule, sums: Sums) -> Measures:
    totals = sums.totals
    spread = totals["spread"] / schedule.samples
    front = _foremost(structure, members, sums.ahead, _LEVEL * totals["spread"])
    return Measures(
        distance=totals["distance"],
        displacement=np.linalg.norm(totals["centre"] - totals["origin"], axis=1),
        speed=_mean(totals["distance"], (schedule.samples - 1) * schedule.step),
        polarisation=_mean(totals["polarisation"], totals["polarised"]),
        spread=spread,
        front=np.where(totals["headed"] > 0, front, -1),
    )


def _foremost(structure: CoreStructure, members: Members, ahead: Floats, level: Floats) -> Ints:
    """In each set the entity that is most `ahead`. Of those within `level` of it, the first."""
    tracks = structure.tracks
    starts = members.first[:-1]
    threshold = np.maximum.reduceat(ahead, starts) - level
    is_abreast = ahead >= np.repeat(threshold, np.diff(members.first))
    return np.minimum.reduceat(np.where(is_abreast, tracks.runs.entity[members.runs], len(tracks)), starts)


def _mean(total: Floats, count: Floats | Ints) -> Floats:
    """NaN where there was nothing to count."""
    return np.divide(total, count, out=np.full(len(total), np.nan), where=count > 0)
