"""The roles that the user or the format has fixed."""

from __future__ import annotations

import re
from itertools import product
from typing import Any

from trajgroup.errors import InputError
from trajgroup.io.common import names
from trajgroup.io.common.questions import Answer, NotTracksError, Question
from trajgroup.io.common.table import FILE, Columns, Table
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.roles.wording import quote

_MOST_PARTS = 6


def given_columns(roles: ColumnRoles, several: bool) -> dict[str, Columns]:
    table = roles.table
    given = {role: getattr(roles.options, role) for role in ("x", "y", "z", "time", "id")}
    columns = {role: _locate(table, role, value) for role, value in given.items() if value is not None}
    for role in table.certain & {"id", "time"} - columns.keys():
        columns[role] = (FILE,) if role == "id" and several and table.one_entity else table.roles[role]
    for (first, ones), (second, others) in product(columns.items(), repeat=2):
        if first < second and (shared := set(ones) & set(others) - {FILE}):
            raise InputError(
                f"In {table.name}, {quote(table, tuple(shared))} cannot be both {first} and {second}."
            )
    return columns


def _locate(table: Table, role: str, given: Any) -> Columns:
    if role == "z" and not table.matches(given) and str(given).lower() in ("false", "none"):
        return ()
    parts = [given]
    if role in ("id", "time") and not table.matches(given):
        if isinstance(given, str):
            parts = re.split("[+,]", given)
        elif isinstance(given, list | tuple):
            parts = list(given)
    if not 1 <= len(parts) <= _MOST_PARTS:
        raise InputError(f"{role}={given!r}: name one column, or join up to {_MOST_PARTS} as in 'date+time'.")
    return tuple(_locate_one(table, role, part) for part in parts)


def _locate_one(table: Table, role: str, given: Any) -> int:
    found = table.matches(given)
    if not found and role == "id" and given == "file":
        return FILE
    if not found:
        is_foreign = role in "xy" or not any(map(names.is_coordinate, table.names))
        kind = NotTracksError if is_foreign else InputError
        raise kind(f"{role}={given!r} is not a column of {table.name}, which has {table.describe()}.")
    if not all(table.columns[found[0]].equals(table.columns[other]) for other in found[1:]):
        answers = [Answer(quote(table, (position,)), {role: table.label((position,))}) for position in found]
        raise Question(
            f"{role}={given!r}: {table.name} has several such columns.", answers, "Give its position, from 0."
        )
    return found[0]
