"""Time cut into columns at the events that the pixels can tell apart. m and δ have no say in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import CoreStructure
from trajgroup_widgets.scene.picture import Frame
from trajgroup_widgets.scene.reeb.strands.bundles import GRAIN
from trajgroup_widgets.scene.sampling import affordable

_RESOLUTION = 0.5  # pixels. Events that are closer count as one.


class Columns(NamedTuple):
    frame: Frame
    x: Floats  # (columns + 1,) of the cuts
    times: Floats  # the offset in the middle of each
    edge: Ints  # (columns, entities) the Reeb edge then, or -1


def cut_columns(structure: CoreStructure, frame: Frame) -> Columns:
    cuts = _choose_cuts(structure, frame)
    times = (cuts[:-1] + cuts[1:]) / 2
    return Columns(frame, frame.x(cuts), times, structure.edges_at(times))


def _choose_cuts(structure: CoreStructure, frame: Frame) -> Floats:
    """The offsets of the events in the window, as far as pixels tell them apart, and of a regular grid."""
    start, end = frame.window
    events = structure.reeb.time
    events = events[np.searchsorted(events, start, "right") : np.searchsorted(events, end)]
    width = frame.right - frame.left
    slots = affordable(int(width / _RESOLUTION), len(structure.tracks))
    firsts = np.searchsorted(events, frame.axis.at_share(np.arange(slots) / slots, frame.window))
    grid = frame.axis.at_share(np.arange(GRAIN, width, GRAIN) / width, frame.window)
    cuts = np.unique(np.concatenate((frame.window, grid, events[firsts[firsts < len(events)]])))
    return cuts[np.diff(frame.x(cuts), prepend=-np.inf) > 1e-6]
