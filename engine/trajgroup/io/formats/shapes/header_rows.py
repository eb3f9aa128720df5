"""What the rows around a header say: units, the owners of columns, and a frame rate."""

from __future__ import annotations

import re
from itertools import pairwise

from trajgroup.io.common import names
from trajgroup.io.common.table import Table

_MOST_EXTRA_ROWS = 3
_FRAME_RATE = re.compile(r"(?i)(?:\bfps|frame[ _]?rate|frames[ _]per[ _]second)\W{0,5}(\d+(?:[.,]\d+)?)")


def take_unit_row(table: Table) -> None:
    """Take a row of units under the header out of the data, with any rows of words above it."""
    if not (table.text and table.headed):
        return
    for row in range(min(_MOST_EXTRA_ROWS, len(table) - 1)):
        cells = [str(column.iloc[row]).strip() for column in table.columns]
        if any(re.match(r"[-+]?[.,]?\d", cell) for cell in cells):
            return
        units = {position: names.plain_unit(cell) for position, cell in enumerate(cells)}
        bracketed = [cell for cell in cells if re.fullmatch(r"[(\[].*[)\]]", cell)]
        if sum(map(bool, units.values())) >= 2 or len(bracketed) >= 2:
            table.notes.append(f"Row {table.rows[row]} of {table.name} gives the units, and ends the header.")
            table.units |= units
            table.rows = table.rows[row + 1 :]
            table.columns = [column.iloc[row + 1 :].reset_index(drop=True) for column in table.columns]
            return


def name_pairs(table: Table) -> None:
    """Give columns such as ``Rose_x`` to a table that has one name over each pair of columns.

    The name is either in the header, with a blank after it, or in the row above a header of ``x, y, x, y``.
    """
    if not table.text:
        return
    axes = [position for position, name in enumerate(table.names) if names.key(name) in names.COORDINATES]
    keys = [names.key(table.names[position]) for position in axes]
    if len(keys) >= 2 * len(set(keys)) >= 4 and table.above:
        _take_owners_from_above(table, axes)
    elif not any(map(names.is_coordinate, table.names)):
        _fill_blank_partners(table)


def _take_owners_from_above(table: Table, axes: list[int]) -> None:
    above = table.above[-1] + [""] * len(table.names)
    renamed = {}
    owner = ""
    for position in axes:
        owner = above[position] or owner
        renamed[position] = f"{owner}_{table.names[position]}"
    if above[axes[0]] and len(set(renamed.values())) == len(renamed):
        table.names = [renamed.get(position, name) for position, name in enumerate(table.names)]


def _fill_blank_partners(table: Table) -> None:
    # An empty column after the last name is only a trailing separator.
    pairs = [
        position
        for position, (name, following) in enumerate(pairwise(table.names))
        if name and not following and (table.columns[position + 1].iloc[:200] != "").any()
    ]
    if len(pairs) < 2 or table.names[1:].count("") > len(pairs) + 1:
        return
    for position in pairs:
        owner = table.names[position]
        table.names[position] = f"{owner}_x"
        table.names[position + 1] = f"{owner}_y"
    table.notes.append("Each name in the header stands over two columns, which were taken as x and y.")


def find_frame_rate(table: Table) -> None:
    for row in table.above:
        if match := _FRAME_RATE.search(" ".join(row)):
            table.frame_rate = float(match[1].replace(",", ".")) or None
            return
