"""A quick look at a source, for a form in which a person corrects the guesses."""

from __future__ import annotations

from typing import Any, NamedTuple

import pandas as pd

from trajgroup._util.progress import silent
from trajgroup.errors import InputError
from trajgroup.io.coordinates import choose_crs, describe_crs
from trajgroup.io.options import Options
from trajgroup.io.roles import Casting
from trajgroup.io.sources import load
from trajgroup.io.table import NotTracksError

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


def preview(source: Any, **options: Any) -> Preview:
    """Look at the first rows, with the options of `read`. Raises `InputError` only if there is no table."""
    options.pop("progress", None)
    checked = Options.check(**options)
    tables, _ = load(source, checked, silent, head_only=True)
    castings = (Casting(table, checked, several=len(tables) > 1) for table in tables)
    casting = min(castings, key=_rank)
    table, error, crs = casting.table, casting.error(), None
    try:
        crs = describe_crs(choose_crs(casting)) if {"x", "y"} <= casting.roles.keys() else None
    except InputError as swapped:
        error = error or swapped
    columns = [casting.survey.label(position) for position in range(len(table.names))]
    cells = {
        label: ["" if pd.isna(value) is True else str(value).strip() for value in column.iloc[:_ROWS]]
        for label, column in zip(columns, table.columns, strict=True)
    }
    rows = pd.DataFrame(cells, index=table.rows[:_ROWS])
    return Preview(
        table.name, table.format, columns, rows, casting.columns(), crs, str(error) if error else None
    )


def _rank(casting: Casting) -> int:
    """A table that needs correcting comes first, and one that is passed over comes last."""
    error = casting.error()
    return 1 if error is None else 2 if isinstance(error, NotTracksError) and casting.table.optional else 0
