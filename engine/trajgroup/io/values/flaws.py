"""Signs that cells which can be read do not mean what they seem to."""

from __future__ import annotations

import re

import numpy as np

from trajgroup._util.arrays import Bools
from trajgroup.errors import InputError
from trajgroup.io.common import names
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.table import FILE
from trajgroup.io.roles.column_roles import ColumnRoles

_TOTALS = ("total", "totals", "grandtotal", "sum", "mean", "average")


def check_last_cell(roles: ColumnRoles, draft: ReportDraft) -> None:
    """A text without a final line break may be cut inside a time or a coordinate."""
    table = roles.table
    last = len(roles.table.names) - 1
    used = any(last in roles.columns[role] for role in ("time", "x", "y", "z"))
    if not (table.open_ended and used and len(table) > 5):
        return
    *before, cell = (str(cell).strip() for cell in table.columns[last].iloc[-20:])
    shapes = {re.sub(r"\d", "0", cell) for cell in before}
    shape = re.sub(r"\d", "0", cell)
    lost = min(map(len, shapes)) - len(shape)
    if not cell or lost < 2 or not any(other.startswith(shape) for other in shapes):
        return
    found = f"it ends with {cell[:60]!r}, where the row before has {before[-1][:60]!r}"
    if lost > 2 and all(re.match(r"-?0+$", shape) and other.startswith(f"{shape}0") for other in shapes):
        raise InputError(
            f"{table.name} seems truncated: {found}. Download or export it again, or delete that last row. "
            "If the row is whole, end it with a line break."
        )
    draft.cautions.append(f"{table.name} may be truncated: {found}. Check that last row.")


def check_second_header(roles: ColumnRoles, unreadable: Bools) -> None:
    """Files that were pasted together must have their columns in one order."""
    table = roles.table
    rows = np.flatnonzero(unreadable)[:1000]
    if not (len(rows) and table.text and table.headed):
        return
    used = sorted(roles.used())
    keys = [names.key(name) for name in table.names]
    for row, *cells in zip(rows, *(table.columns[i].iloc[rows].tolist() for i in used), strict=True):
        found = [names.key(str(cell)) for cell in cells]
        is_header = all(key and key in keys for key in found) and len(set(found)) == len(found)
        if is_header and found != [keys[i] for i in used]:
            raise InputError(
                f"Row {table.rows[row]} of {table.name} is a second header, with the columns in another "
                "order. Save the parts as separate files, and read those together."
            )


def hide_totals(roles: ColumnRoles, draft: ReportDraft) -> None:
    """A spreadsheet may end in sums or means, whose label is in the column of ids."""
    table = roles.table
    if not table.text or roles.columns["id"][0] == FILE or table.sparse:
        return
    column = table.columns[roles.columns["id"][0]]
    row = len(table)
    while (
        row > 2 and names.key(str(label := column.iloc[row - 1])) in _TOTALS and (column == label).sum() == 1
    ):
        row -= 1
        draft.cautions.append(
            f"Left out 1 row of {table.name} that is labelled {label!r} (row {table.rows[row]})."
        )
    if row < len(table):
        totals = np.arange(len(table)) >= row
        table.hidden = totals | ~table.visible()


def check_utm_zones(roles: ColumnRoles, draft: ReportDraft) -> None:
    """Eastings of different UTM zones do not lie on one plane."""
    table = roles.table
    if roles.options.crs is not None or names.key(roles.name("x")) not in names.PLANAR["x"]:
        return
    for position in names.find(table.names, ["utmzone", "zone"])[:1]:
        cells = (str(cell).strip() for cell in table.columns[position].dropna().unique())
        found = (re.fullmatch(r"0?([1-9]|[1-5]\d|60)(\.0)? ?[A-Za-z]?", cell) for cell in cells)
        zones = sorted({int(match[1]) for match in found if match})
        if len(zones) < 2:
            return
        problem = (
            f"{table.name} has positions in the zones {zones[0]} and {zones[1]}. Different UTM zones do not "
            "lie on one plane: give longitude and latitude. If all are in one system, pass its crs=, or "
            "crs='planar'."
        )
        if names.key(table.names[position]) == "utmzone":
            raise InputError(problem)
        if re.search("utm|east", names.key(roles.name("x"))):
            draft.cautions.append(problem)


def check_time_zones(roles: ColumnRoles, draft: ReportDraft) -> None:
    """A column of zones may say where the times are from, or only where the entity was."""
    table = roles.table
    for position in names.find(table.names, ["timezone", "tz", "utcoffset", "gmtoffset", "tzoffset"])[:1]:
        if table.columns[position].nunique() > 1:
            draft.cautions.append(
                f"{table.names[position]!r} in {table.name} has several values, and was ignored. If the "
                "times are local, write each with its offset, like 2021-03-20 10:00:00+01:00."
            )
