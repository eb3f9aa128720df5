"""A quick look at a source, for a form in which a person corrects the guesses."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any, NamedTuple

import pandas as pd

from trajgroup._util.progress import silent
from trajgroup.errors import InputError
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.loading import load_tables
from trajgroup.io.roles.assignment import settler_for
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.sources.finding import find_sources
from trajgroup.io.values.positions import choose_crs, describe_crs

_ROWS = 8


class Preview(NamedTuple):
    """The first table of a source. Wide tables, arrays and poses are shown as the long table they become."""

    file: str
    format: str
    columns: list[str]  # each can be passed to `read`
    rows: pd.DataFrame  # text, indexed by row number
    roles: dict[str, str]  # those of id, time, x, y and z that are settled
    crs: str | None
    problem: str | None  # why `read` would refuse these columns
    body_parts: tuple[str, ...] = ()


class _Attempt(NamedTuple):
    roles: ColumnRoles
    crs: str | None
    error: InputError | None

    @property
    def is_passed_over(self) -> bool:
        return isinstance(self.error, NotTracksError) and self.roles.table.optional


def preview(source: Any, **options: Any) -> Preview:
    """Look at the first rows, with the options of `read`. Raises `InputError` only if there is no table."""
    options.pop("progress", None)
    checked = Options.check(**options)
    with ExitStack() as stack:
        tables, _ = load_tables(find_sources(source, stack), checked, silent, head_only=True)
    # A table that needs correcting is shown first, and one that is passed over last.
    attempts = (_attempt(ColumnRoles(table, checked), tables) for table in tables)
    roles, crs, error = min(attempts, key=lambda attempt: (attempt.is_passed_over, attempt.error is None))
    table = roles.table
    columns = [table.label((position,)) for position in range(len(table.names))]
    cells = {
        label: ["" if pd.isna(value) is True else str(value).strip() for value in column.iloc[:_ROWS]]
        for label, column in zip(columns, table.columns, strict=True)
    }
    rows = pd.DataFrame(cells, index=table.rows[:_ROWS])
    problem = str(error) if error else None
    return Preview(
        table.name, table.format, columns, rows, roles.as_options(), crs, problem, tuple(table.body_parts)
    )


def _attempt(roles: ColumnRoles, tables: list[Table]) -> _Attempt:
    errors = []
    crs = None
    try:
        settler_for(roles, tables).settle()
    except InputError as error:
        errors.append(error)
    try:
        if {"x", "y"} <= roles.columns.keys():
            crs = describe_crs(choose_crs(roles))
    except InputError as error:
        errors.append(error)
    return _Attempt(roles, crs, errors[0] if errors else None)
