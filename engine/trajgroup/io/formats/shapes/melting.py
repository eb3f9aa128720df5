"""From a table with columns for each entity to one with rows for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup.io.cells.arrow import series, to_arrow, to_text
from trajgroup.io.common import limits
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import FILE, Table

ROW = "row"
"""The column that counts the rows of the file. It is the time only if nothing else could be."""


class OwnerColumns(NamedTuple):
    """The columns of one entity, or of one slot that entities take turns in."""

    owner: Any  # an id, a column of ids, or None for the only entity of a file
    axes: dict[str, pd.Series]  # x, y and perhaps z, or lon and lat


def may_melt(options: Options) -> bool:
    """False if the user names columns of the file itself, which a long table would no longer have."""
    return str(options.x) in ("None", "x", "lon")


def melt(table: Table, blocks: Sequence[OwnerColumns], shared: Sequence[int], unit: str) -> Table:
    """A long table with an id and the axes, in which the `shared` columns are repeated for each block."""
    limits.check_rows(len(table) * len(blocks), table.name)
    row = np.tile(np.arange(len(table)), len(blocks))
    long = replace(
        table,
        names=[],
        columns=[],
        rows=table.rows[row],
        original_names=table.names,
        units={},
        roles={},
        hidden=None if table.hidden is None else table.hidden[row],
        sparse=True,
        open_ended=False,
    )
    for position in shared:
        long.append(table.names[position], table.columns[position].take(row), table.unit(position))
    if blocks[0].owner is None:
        long.roles["id"] = (FILE,)
    else:
        long.roles["id"] = (long.append("id", _stack_owners(blocks, len(table))),)
    for role, axis in zip("xyz", blocks[0].axes, strict=False):
        long.roles[role] = (long.append(axis, _stack([block.axes[axis] for block in blocks]), unit),)
    counter = long.append(ROW, row)
    if not any(table.names[position] for position in shared):
        long.roles["time"] = (counter,)
        long.units[counter] = "frames"
        long.notes.append("There is no time column, so the rows are frames 0, 1, 2, …")
    long.certain = set(long.roles)
    return long


def _stack_owners(blocks: Sequence[OwnerColumns], rows: int) -> Any:
    if isinstance(blocks[0].owner, pd.Series):
        return _stack([block.owner for block in blocks])
    return pd.Categorical([block.owner for block in blocks]).take(np.repeat(np.arange(len(blocks)), rows))


def _stack(columns: list[pd.Series]) -> pd.Series:
    parts = [to_arrow(column) for column in columns]
    if len({part.type for part in parts}) > 1:
        parts = [to_text(part).cast(pa.large_string()) for part in parts]
    return series(pa.chunked_array([part.combine_chunks() for part in parts], parts[0].type))
