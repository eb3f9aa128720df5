"""What every format is turned into: raw columns, and what the format says about them."""

from __future__ import annotations

import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.io.common import limits, names
from trajgroup.report import counted, listing

Columns = tuple[int, ...]
"""The positions of the columns that together fill one role."""

FILE = -1
"""Among the columns of an id, this stands for the name of the file."""


@dataclass
class Table:
    """One long table, in which a row is at most one fix."""

    format: str
    names: list[str]
    columns: list[pd.Series]
    rows: Ints  # the number by which the user finds each row
    name: str = "the table"  # for messages
    stem: str = ""  # the id, if the whole file is one entity
    optional: bool = False  # it was found in a folder or an archive, not named by the user

    # How the file is written.
    text: bool = False  # the cells are as typed, so "7" may mean 7
    headed: bool = True
    delimiter: str = ""
    above: list[list[str]] = field(default_factory=list)  # the rows above the header
    ragged: list[int] = field(default_factory=list)  # the rows that did not fit the columns
    open_ended: bool = False  # no line break follows the last row
    original_names: list[str] | None = None  # the file's columns, where they are not those in `names`
    units: dict[int, str] = field(default_factory=dict)  # by column, where its name does not state it
    counts_from_1904: bool = False  # a workbook's serial dates do
    frame_rate: float | None = None
    body_parts: list[str] = field(default_factory=list)

    # What the format says. It holds only for these columns, not for others that the user picks.
    roles: dict[str, Columns] = field(default_factory=dict)
    certain: set[str] = field(default_factory=set)  # the roles for which no other column could do
    crs: Any = None
    utc: bool = False
    dayfirst: bool | None = None
    no_position: tuple[float, float] | None = None  # the lon and the lat that mean "not available"

    hidden: Bools | None = None
    segments: Ints | None = None  # the receiver was off between rows of different segments
    sparse: bool = False  # it has a row for every entity and time, so an empty position is no fault
    one_entity: bool = False  # among several files it is one entity, although it has ids
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def append(self, name: str, values: Any, unit: str = "") -> int:
        """Add a column, and give its position."""
        position = len(self.names)
        self.names.append(name)
        self.columns.append(pd.Series(values))
        self.units[position] = unit
        return position

    def erase(self, position: int) -> None:
        """Empty a column, so that it gets no role and is no attribute. The others keep their positions."""
        self.columns[position] = pd.Series(np.full(len(self), np.nan))

    def find(self, *keys: str) -> int | None:
        """The column with the first of these names that the table has."""
        return next(iter(names.find(self.names, keys)), None)

    def matches(self, given: Any) -> list[int]:
        """The columns that a user means: by exact name, by position, and last by name in any letter case.

        An int is a position, except in a frame that has it as a label.
        """
        text = str(given).strip()
        if text in self.names and not (self.text and isinstance(given, numbers.Integral)):
            return [position for position, name in enumerate(self.names) if name == text]
        if not re.fullmatch(r"-?\d+", text):
            spelt = [
                position for position, name in enumerate(self.names) if names.slug(name) == names.slug(text)
            ]
            return (spelt or names.find(self.names, [names.key(text)])) if names.key(text) else []
        in_file = self.original_names or self.names
        if not -len(in_file) <= int(text) < len(in_file):
            return []
        if self.original_names and not in_file[int(text)].isdigit():
            return self.matches(in_file[int(text)])
        return [int(text) % len(in_file)]

    def describe(self) -> str:
        """The columns, for a message."""
        if self.headed:
            return f"the columns {listing([repr(name) for name in self.names if name], 30)}"
        cells = [f"{position}: {self.cell(position, 0)}" for position in range(min(len(self.names), 30))]
        return f"no header, and the first row {listing(cells, 30)}"

    def unit(self, position: int) -> str:
        return self.units.get(position) or names.unit(self.names[position])

    def label(self, columns: Columns) -> str:
        """What the user can pass for these columns: names, or positions where a name will not do."""
        return "+".join(self._label(position) for position in columns)

    def cell(self, column: int, row: int) -> str:
        """A cell, for a message."""
        value = self.columns[column].iloc[row]
        return repr("" if pd.isna(value) is True else str(value).strip()[:60])

    def visible(self) -> Bools:
        return np.ones(len(self), dtype=bool) if self.hidden is None else ~self.hidden

    def hide(self, marked: Bools, reason: str, *, warn: bool = False) -> None:
        """Leave rows out, with a line in the report. `reason` follows "Left out 3 rows of herd.csv"."""
        count = int((marked & self.visible()).sum())
        if not count:
            return
        self.hidden = marked | ~self.visible()
        sentences = self.cautions if warn else self.notes
        sentences.append(f"Left out {counted(count, 'row')} of {self.name} {reason}.")

    def _label(self, position: int) -> str:
        if position == FILE:
            return "file"
        name = self.names[position]
        return name if name and self.names.count(name) == 1 else str(position)


def from_positions(format: str, xy: Floats, ids: Sequence[Any], *, name: str, unit: str = "") -> Table:
    """The long table of an array (frame, entity, 2 or 3). Without ids it is one unnamed entity."""
    steps, count, axes = xy.shape
    limits.check_rows(steps * count, name)
    frames = np.repeat(np.arange(steps), count)
    table = Table(format, [], [], frames, name=name, sparse=True)
    table.roles["time"] = (table.append("frame", frames),)
    if len(ids):
        entities = np.tile(np.arange(count), steps)
        table.roles["id"] = (table.append("id", pd.Categorical(list(ids)).take(entities)),)
    for number, axis in enumerate("xyz"[:axes]):
        table.roles[axis] = (table.append(axis, xy[..., number].ravel(), unit),)
    table.certain = set(table.roles)
    return table
