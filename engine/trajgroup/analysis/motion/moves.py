"""Who moved to bring a merge about, and who moved away after a split."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Floats
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.events import (
    EventBatch,
    Events,
    assemble_events,
    event_batches,
    event_piece,
    find_events,
)
from trajgroup.analysis.motion.steps import Steps
from trajgroup.core import CoreGroups, CoreStructure, Members
from trajgroup.errors import UserError

DEFAULT_STEPS = 10
_TIMES_AS_FAR = 2.0  # The side that moved so many times as far as the other is the mover.
_BLUR = 2.0**-44  # Relative to the coordinates. Distances that differ by less are equal.


class Move(NamedTuple):
    """The centre of one side of each event, at the start and at the end of the window."""

    origin: Floats  # (events, 2 or 3)
    destination: Floats

    @property
    def length(self) -> Floats:
        return np.linalg.norm(self.destination - self.origin, axis=1)


def check_window(groups: CoreGroups, window: Any) -> float:
    """A user's window as a difference of offsets. By default it is δ, or ten steps if δ is 0."""
    if window is None:
        return groups.delta or DEFAULT_STEPS * Steps(groups.tracks, None).overall()
    length = groups.tracks.clock.length(window, "window")
    if not length:
        raise UserError(f"window={window!r}: give a duration of more than zero.")
    return length


def find_move(structure: CoreStructure, side: Members, times: Floats, is_split: Bools, window: float) -> Move:
    """How a side moves before each merge or after each split, for as long as all of it is tracked."""
    runs = structure.tracks.runs
    earliest = np.maximum.reduceat(runs.start[side.runs], side.first[:-1])
    latest = np.minimum.reduceat(runs.end[side.runs], side.first[:-1])
    start = np.where(is_split, times, np.maximum(times - window, earliest))
    end = np.where(is_split, np.minimum(times + window, latest), times)
    sets = np.arange(len(times))
    return Move(structure.centres(side, sets, start), structure.centres(side, sets, end))


def name_movers(larger: Move, smaller: Move) -> Any:
    """``"larger"``, ``"smaller"`` or ``"both"`` for each event. If neither moved, it is both."""
    rounding = _BLUR * sum(np.abs(place).sum(axis=1) for place in (*larger, *smaller))
    larger_leads = larger.length >= _TIMES_AS_FAR * smaller.length - rounding
    smaller_leads = smaller.length >= _TIMES_AS_FAR * larger.length - rounding
    return np.select([larger_leads == smaller_leads, larger_leads], ["both", "larger"], "smaller")


def move_pieces(
    groups: CoreGroups, events: Events, window: float, *, members: bool = True, report: Callback = silent
) -> Iterator[pd.DataFrame]:
    """The table of moves, in pieces with coded ids."""
    for batch in event_batches(groups.structure, events, report, both_sides=True):
        piece = event_piece(groups, batch, members=members)
        yield piece.assign(**_move_columns(groups.structure, batch, window))


def move_frame(
    groups: CoreGroups, window: Any = None, *, members: bool = True, report: Callback = silent
) -> pd.DataFrame:
    length = check_window(groups, window)
    events = find_events(groups, report)
    pieces = move_pieces(groups, events, length, members=members, report=report)
    return assemble_events(groups, events, pieces, report, members=members)


def _move_columns(structure: CoreStructure, batch: EventBatch, window: float) -> dict[str, Any]:
    assert batch.larger is not None
    times = structure.reeb.time[batch.events.vertex]
    larger = find_move(structure, batch.larger, times, batch.events.is_split, window)
    smaller = find_move(structure, batch.smaller, times, batch.events.is_split, window)
    return {
        "larger_moved": larger.length,
        "smaller_moved": smaller.length,
        "mover": name_movers(larger, smaller),
    }
