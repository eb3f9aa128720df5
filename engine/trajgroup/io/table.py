"""What every format is turned into: raw columns, and what the format says about them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.errors import InputError
from trajgroup.io import limits

Roles = dict[str, tuple[int, ...]]
"""The positions of the columns for id, time, x, y and z. No position for id means the file's name."""


class NotTracksError(InputError):
    """A file is sound but holds something else. Among the files of a folder it is passed over."""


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

    text: bool = False  # the cells are as typed, so "7" may mean 7
    headed: bool = True
    delimiter: str = ""
    above: list[list[str]] = field(default_factory=list)  # the rows above the header
    ragged: list[int] = field(default_factory=list)  # the rows that did not fit the columns
    open_ended: bool = False  # no line break follows the last row
    places: list[str] | None = None  # the file's columns, where they are not those in `names`

    # What the format fixes. It holds only for the columns in `roles`, not for others that the user picks.
    roles: Roles = field(default_factory=dict)
    crs: Any = None
    unit: str = ""
    utc: bool = False
    dayfirst: bool | None = None
    no_position: tuple[float, float] | None = None  # the lon and the lat that mean "not available"

    hidden: Bools | None = None
    sparse: bool = False  # it has a row for every entity and time, so an empty position is no fault
    one_entity: bool = False  # among several files it is one entity, although it has ids
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def append(self, name: str, values: Any) -> int:
        """Add a column, and give its position."""
        self.names.append(name)
        self.columns.append(pd.Series(values))
        return len(self.names) - 1

    def cell(self, column: int, row: int) -> str:
        """A cell, for a message."""
        value = self.columns[column].iloc[row]
        return repr("" if pd.isna(value) is True else str(value).strip()[:60])


def from_positions(format: str, xy: Floats, ids: Sequence[Any], frames: Any = None, **more: Any) -> Table:
    """The long table of an array (frame, entity, 2 or 3). Without ids it is one unnamed entity."""
    steps, count, axes = xy.shape
    limits.check_rows(steps * count, more.get("name", "The array"))
    step = np.repeat(np.arange(steps), count)
    columns = {"frame": pd.Series(step if frames is None else np.asarray(frames)[step])}
    if len(ids):
        columns["id"] = pd.Series(pd.Categorical(list(ids)).take(np.tile(np.arange(count), steps)))
    columns |= {name: pd.Series(xy[..., axis].ravel()) for axis, name in enumerate("xyz"[:axes])}
    return Table(format, list(columns), list(columns.values()), step, sparse=True, **more)


def series(values: pa.Array | pa.ChunkedArray) -> pd.Series:
    """Arrow values as a column, without a copy."""
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if values.type == pa.string_view():
        values = values.cast(pa.large_string())
    return pd.Series(pd.arrays.ArrowExtensionArray(values))


def to_arrow(column: pd.Series) -> pa.ChunkedArray:
    """A column as Arrow values. Python objects become text, which is then read like a file's."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return to_arrow(pd.Series(column.cat.categories)).take(pa.array(column.cat.codes, mask=column.isna()))
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    try:
        values = None if column.dtype == object else pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError):
        values = None
    if values is None:
        values = pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True)
    return values if isinstance(values, pa.ChunkedArray) else pa.chunked_array([values])


def to_text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Any values as text. Those that have no text, such as lists, become question marks."""
    try:
        return values if is_text(values) else values.cast(pa.string())
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat("?", len(values))])


def is_text(values: pa.Array | pa.ChunkedArray) -> bool:
    return pa.types.is_string(values.type) or pa.types.is_large_string(values.type)


def sample(values: pa.ChunkedArray, parts: int = 20, size: int = 50) -> list[Any]:
    """Some values from all along a column."""
    stride = max(size, len(values) // parts)
    return [
        value for start in range(0, len(values), stride) for value in values[start : start + size].to_pylist()
    ]
