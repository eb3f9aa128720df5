"""Local times as instants, across the changes of the clocks."""

from __future__ import annotations

from collections.abc import Callable
from datetime import tzinfo

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Ints
from trajgroup.errors import InputError
from trajgroup.io.cells.dates import DAY


def localize(wall: Ints, entity: Ints, zone: tzinfo, place: Callable[[int], str]) -> Ints:
    """UTC microseconds for wall-clock microseconds in row order. `place` names a row."""
    local = pd.DatetimeIndex(wall.view("datetime64[us]"))
    one, other = (local.tz_localize(zone, np.full(len(wall), dst), "NaT") for dst in (True, False))
    if one.hasnans:
        row = int(np.argmax(one.isna()))
        raise InputError(
            f"{local[row]} in {place(row)} does not exist in {zone}, because the clocks went forward. "
            f"{_fixed_offset(local[row] - pd.Timedelta(days=2), zone)}"
        )
    early = np.minimum(one.asi8, other.asi8)
    late = np.maximum(one.asi8, other.asi8)
    twice = early != late
    for day in np.unique(wall[twice] // DAY):
        near = np.flatnonzero(abs(wall // DAY - day) <= 1)
        for _, group in pd.Series(near).groupby(entity[near]):
            rows = group.to_numpy()
            if not twice[rows].any():
                continue
            second = _second_pass(early[rows], late[rows])
            if second is None:
                row = rows[twice[rows]][0]
                raise InputError(
                    f"{local[row]} in {place(row)} happened twice in {zone}, because the clocks went back, "
                    "and the order of the rows does not tell which is meant. Add offsets to the times, or "
                    f"remove the row. {_fixed_offset(local[row] + pd.Timedelta(days=2), zone)}"
                )
            early[rows[second]] = late[rows[second]]
            late[rows] = early[rows]
    return early


def _second_pass(early: Ints, late: Ints) -> Bools | None:
    """Which of one entity's rows are after the change, if just one choice puts them in order."""
    for direction in (1, -1):
        first = early[::direction]
        second = late[::direction]
        twice = np.flatnonzero(first != second)
        steps = np.diff(first[twice])
        turns = np.flatnonzero(steps < 0 if (steps < 0).any() else steps == 0)
        if len(turns) == 1:
            after = np.arange(len(first)) > twice[turns[0]]
            if (np.diff(np.where(after, second, first)) >= 0).all():
                return after[::direction]
    return None


def _fixed_offset(winter: pd.Timestamp, zone: tzinfo) -> str:
    offset = f"{winter.tz_localize('UTC').tz_convert(zone):%z}"
    return f"If the device ignores summer time, pass its offset, such as tz='{offset[:3]}:{offset[3:5]}'."
