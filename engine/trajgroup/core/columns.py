"""The columns that describe a group, declared once for frames, panels and tooltips."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core.results import CoreStructure
from trajgroup.kernels.groups.table import GroupTable

# By default a time has just enough digits to tell so many parts of the whole span apart.
_STEPS_TOLD_APART = 1000


@dataclass(frozen=True)
class Column:
    """One fact about each group. This class is for whole numbers, and its subclasses for times."""

    name: str
    title: str
    read: Callable[[GroupTable, Ints], Ints | Floats]

    def values(self, structure: CoreStructure, ids: Ints) -> Ints | Floats:
        """Plain numbers, to sort or to colour by."""
        return self.read(structure.table, ids)

    def user_values(self, structure: CoreStructure, ids: Ints) -> Any:
        """The column of a frame, in the user's units."""
        return self.values(structure, ids).astype(np.int64)

    def text(self, structure: CoreStructure, group: int, resolution: float | None = None) -> str:
        """One group's value for people. A time has no more digits than `resolution` calls for."""
        [value] = self.values(structure, np.array([group])).tolist()
        return self._describe(structure, value, resolution)

    def _describe(self, structure: CoreStructure, value: float, resolution: float | None) -> str:
        return str(value)


class _TimeColumn(Column):
    def user_values(self, structure: CoreStructure, ids: Ints) -> Any:
        return structure.tracks.clock.times(np.asarray(self.values(structure, ids), float))

    def _describe(self, structure: CoreStructure, value: float, resolution: float | None) -> str:
        if resolution is None:
            resolution = structure.tracks.span / _STEPS_TOLD_APART
        return structure.tracks.clock.describe_time(value, resolution)


class _DurationColumn(Column):
    def user_values(self, structure: CoreStructure, ids: Ints) -> Any:
        """The difference of the rounded times, so that in a frame start + duration is exactly the end."""
        return _END.user_values(structure, ids) - _START.user_values(structure, ids)

    def _describe(self, structure: CoreStructure, value: float, resolution: float | None) -> str:
        return structure.tracks.clock.describe_length(value)


_ID = Column("id", "Group", lambda table, ids: ids)
_START = _TimeColumn("start", "Start", lambda table, ids: table.start[ids])
_END = _TimeColumn("end", "End", lambda table, ids: table.end[ids])
_DURATION = _DurationColumn("duration", "Duration", GroupTable.durations)
_SIZE = Column("size", "Size", lambda table, ids: table.size[ids])

GROUP_COLUMNS: dict[str, Column] = {column.name: column for column in (_ID, _START, _END, _DURATION, _SIZE)}


def group_frame(structure: CoreStructure, ids: Ints, *, members: bool = True) -> pd.DataFrame:
    """A row for each of some groups, with every column and, unless declined, the members."""
    columns = {name: column.user_values(structure, ids) for name, column in GROUP_COLUMNS.items()}
    if members:
        columns["members"] = structure.name_sets(structure.group_members(ids))
    return pd.DataFrame(columns)
