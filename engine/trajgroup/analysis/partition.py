"""The independent data sets: entities that no chain of links ever connects."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.analysis.components import label_components
from trajgroup.kernels.reeb import START
from trajgroup.tracks import Trajectories
from trajgroup.tracks.grid import share_absent
from trajgroup.tracks.runs import make_runs
from trajgroup.tracks.selection import restart

if TYPE_CHECKING:
    from trajgroup.structure import Structure


def partition(structure: Structure) -> list[Trajectories]:
    tracks, reeb = structure.tracks, structure.reeb
    starts = np.flatnonzero(reeb.kind == START)
    owners = len(reeb.time) + tracks.runs.entity[reeb.moves[reeb.first_move[starts]]]
    a, b = np.concatenate((reeb.source, starts)), np.concatenate((reeb.target, owners))
    label = label_components(len(reeb.time) + len(tracks), a, b)[len(reeb.time) :][tracks.runs.entity]
    parts = np.split(np.argsort(label, kind="stable"), np.cumsum(np.bincount(label))[:-1])
    found = [_with_runs(tracks, part) for part in sorted(parts, key=lambda part: part[0])]
    return sorted(found, key=len, reverse=True)


def _with_runs(tracks: Trajectories, chosen: Ints) -> Trajectories:
    """As ``tracks.select``, in a time that follows the part and not the whole."""
    runs = tracks.runs
    counts = runs.first[chosen + 1] - runs.first[chosen]
    run = np.repeat(np.arange(len(chosen)), counts)
    fixes = np.arange(len(run)) + (runs.first[chosen + 1] - np.cumsum(counts))[run]
    times, positions = runs.times.take(fixes), runs.positions.take(fixes, axis=0)
    part = make_runs(runs.entity[chosen].take(run), times, positions, np.diff(run) > 0)
    kept, part, clock = restart(part, tracks.clock)
    note = f"This is an independent part of {len(tracks):,} entities. What follows describes them all."
    report = replace(
        tracks.report,
        entities=len(kept),
        fixes=len(fixes),
        gaps_cut=len(chosen) - len(kept),
        share_cut=share_absent(part),
        notes=(note, *tracks.report.notes),
    )
    names, attributes = tracks.names[kept].tolist(), tracks.attributes.iloc[kept].copy()
    return Trajectories(names, part, clock, tracks.space, report, attributes)
