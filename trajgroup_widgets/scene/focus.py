"""A group or an entity that is selected or pointed at."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreStructure
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.naming import Names

_NAMES_IN_A_TIP = 8
_ATTRIBUTES_IN_A_TIP = 4


@dataclass(frozen=True, eq=False)
class Focus:
    group: int  # -1 for an entity
    members: Ints  # entity numbers, ascending
    start: float
    end: float
    lines: list[str]  # what a tooltip says


def on_group(structure: CoreStructure, group: int, members: Ints, names: Names) -> Focus:
    start, end = structure.table.interval(group)
    about = words.about_group(structure, group)
    lines = [
        about["headline"],
        about["interval"],
        names.listed(members, _NAMES_IN_A_TIP),
    ]
    return Focus(group, members, start, end, lines)


def on_entity(geometry: TrackGeometry, entity: int) -> Focus:
    tracks = geometry.tracks
    runs = np.flatnonzero(tracks.runs.entity == entity)
    start = float(tracks.runs.start[runs[0]])
    end = float(tracks.runs.end[runs[-1]])
    attributes = geometry.telling_attributes.iloc[entity, :_ATTRIBUTES_IN_A_TIP]
    lines = [str(tracks.names[entity]), *(f"{name}: {value}" for name, value in attributes.items())]
    return Focus(-1, np.array([entity]), start, end, lines)
