"""The running account of a load, from which its report is made."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.io.table import Table
from trajgroup.report import Rows

FIRST_ROWS = 5


class Ledger:
    """Knows the file and the row of each *index*, a position in all tables laid end to end."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._names = [table.name for table in tables]
        self._numbers = [table.rows for table in tables]
        self.bounds = np.cumsum([0, *map(len, tables)])
        self.notes = [note for table in tables for note in table.notes]
        self.cautions = [caution for table in tables for caution in table.cautions]
        self.rows: dict[str, Rows] = {}

    def count(self, reason: str, indices: Ints, ragged: Sequence[Sequence[int]] = ()) -> None:
        """Record the rows for a field of the report, with each table's rows that never got an index."""
        places = [self._locate(index) for index in np.sort(indices)[:FIRST_ROWS]]
        places += [(table, row) for table, rows in enumerate(ragged) for row in rows[:FIRST_ROWS]]
        first = sorted(places)[:FIRST_ROWS]
        files = tuple(self._names[table] for table, _ in first) if len(self._names) > 1 else ()
        self.rows[reason] = Rows(len(indices) + sum(map(len, ragged)), tuple(row for _, row in first), files)

    def place(self, index: int | np.integer) -> str:
        table, row = self._locate(index)
        return f"row {row} of {self._names[table]}"

    def _locate(self, index: int | np.integer) -> tuple[int, int]:
        table = int(np.searchsorted(self.bounds, index, side="right")) - 1
        return table, int(self._numbers[table][index - self.bounds[table]])
