"""The independent data sets: entities that no chain of links ever connects."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints, label_components
from trajgroup.core import CoreStructure
from trajgroup.tracks import Trajectories
from trajgroup.tracks.runs import make_runs


def partition(structure: CoreStructure) -> list[Trajectories]:
    tracks = structure.tracks
    part_of_run = _label_entities(structure)[tracks.runs.entity]
    runs_by_part = np.argsort(part_of_run, kind="stable")
    parts = np.split(runs_by_part, np.cumsum(np.bincount(part_of_run))[:-1])
    found = [_with_runs(tracks, part) for part in sorted(parts, key=lambda part: part[0])]
    return sorted(found, key=len, reverse=True)


def _label_entities(structure: CoreStructure) -> Ints:
    """Components of the Reeb graph, after adding a node for each entity that joins the starts of its runs."""
    reeb = structure.reeb
    starts, runs = reeb.appearances()
    entity_nodes = reeb.vertex_count + structure.tracks.runs.entity[runs]
    a = np.concatenate((reeb.source, starts))
    b = np.concatenate((reeb.target, entity_nodes))
    return label_components(reeb.vertex_count + len(structure.tracks), a, b)[reeb.vertex_count :]


def _with_runs(tracks: Trajectories, chosen: Ints) -> Trajectories:
    """The tracks of some runs. Unlike with ``tracks.select``, the cost depends only on their own fixes."""
    runs = tracks.runs
    counts = runs.first[chosen + 1] - runs.first[chosen]
    run = np.repeat(np.arange(len(chosen)), counts)
    fixes = np.arange(len(run)) + (runs.first[chosen + 1] - np.cumsum(counts))[run]
    times = runs.times.take(fixes)
    positions = runs.positions.take(fixes, axis=0)
    part = make_runs(runs.entity[chosen].take(run), times, positions, np.diff(run) > 0)
    note = f"This is an independent part of {len(tracks):,} entities. What follows describes them all."
    return tracks.part(part, fixes, note)
