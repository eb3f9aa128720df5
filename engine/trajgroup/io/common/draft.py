"""The report of a load, while it is being written."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.io.common.table import Table
from trajgroup.report import Rows

_FIRST_ROWS = 5


class ReportDraft:
    """Knows the file and the row of each *index*, a position in all tables laid end to end."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._names = [table.name for table in tables]
        self._numbers = [table.rows for table in tables]
        self.bounds = np.cumsum([0, *map(len, tables)])  # table k has the indices bounds[k]:bounds[k + 1]
        self.notes = [note for table in tables for note in table.notes]
        self.cautions = [caution for table in tables for caution in table.cautions]
        self.rows: dict[str, Rows] = {}

    def count(self, reason: str, indices: Ints, ragged: Sequence[Sequence[int]] = ()) -> None:
        """Record the rows for a field of the report, with each table's rows that never got an index."""
        places = [self._locate(index) for index in np.sort(indices)[:_FIRST_ROWS]]
        places += [(table, row) for table, rows in enumerate(ragged) for row in rows[:_FIRST_ROWS]]
        first = sorted(places)[:_FIRST_ROWS]
        files = tuple(self._names[table] for table, _ in first) if len(self._names) > 1 else ()
        self.rows[reason] = Rows(len(indices) + sum(map(len, ragged)), tuple(row for _, row in first), files)

    def for_each_row(self, values: Sequence[object]) -> np.ndarray:
        """A value for each table, repeated for each of its rows."""
        return np.repeat(np.array(values), np.diff(self.bounds))

    def place(self, index: int | np.integer) -> str:
        table, row = self._locate(index)
        return f"row {row} of {self._names[table]}"

    def _locate(self, index: int | np.integer) -> tuple[int, int]:
        table = int(np.searchsorted(self.bounds, index, side="right")) - 1
        return table, int(self._numbers[table][index - self.bounds[table]])
