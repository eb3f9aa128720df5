"""The roles in all tables of a load."""

from __future__ import annotations

from trajgroup.io.cells.arrow import has_values
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.roles.settling import Settler


def assign_roles(
    tables: list[Table], options: Options, passed_over: list[NotTracksError]
) -> list[ColumnRoles]:
    """The tables with their roles. Those of a folder that hold no tracks join `passed_over`.

    Tables with the same columns get the same roles, decided on the longest of them.
    """
    settled: dict[int, ColumnRoles] = {}
    for number in sorted(range(len(tables)), key=lambda number: -len(tables[number])):
        table = tables[number]
        model = next((roles for roles in settled.values() if _is_like(table, roles)), None)
        roles = ColumnRoles(table, options, dict(model.columns) if model else {})
        try:
            if not model:
                settler_for(roles, tables).settle()
            settled[number] = roles
        except NotTracksError as error:
            if len(table) and not table.optional:
                raise
            passed_over.append(error)
    if not settled:
        raise passed_over[-1]
    return [settled[number] for number in sorted(settled)]


def settler_for(roles: ColumnRoles, tables: list[Table]) -> Settler:
    located = [table for table in tables if "x" in table.roles or any(map(names.is_coordinate, table.names))]
    return Settler(
        roles, several=len(located or tables) > 1, by_names_only=roles.table.optional and bool(located)
    )


def _is_like(table: Table, model: ColumnRoles) -> bool:
    other = model.table
    same_layout = (table.names, table.roles, table.one_entity) == (other.names, other.roles, other.one_entity)
    return (
        same_layout
        and len(table) > 0
        and all(has_values(table.columns[position]) for position in model.used())
    )
