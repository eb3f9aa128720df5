"""What the columns of a table hold, judged by some cells from all along each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto

import pandas as pd

from trajgroup.io.cells import epochs
from trajgroup.io.cells.arrow import BLANKS, has_values, to_arrow, to_text
from trajgroup.io.common import names
from trajgroup.io.common.table import Table

_PLACES = 10
_CELLS_AT_A_PLACE = 20
_MOST_UNNAMED = 60  # columns that are looked at without a name that speaks for them
_DATE = "|".join(
    [
        r"(19|20)\d\d[01]\d[0-3]\d",
        r"\d+([-/. ])\s*\w+\2[, ]*\d+",
        r"\d+[-/. ]*[A-Za-z]{3,9}[-/., ]*\d+",
        r"[A-Za-z]{3,9}[-/. ]+\d+[-/., ]+\d+",
    ]
)
_DATE_AFTER_CLOCK = r"\d{4}[-/.:]\d\d?[-/.:]\d|[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d{4}"
_WHOLE = r"[-+]?\d+([.,]0*)?|\d[.,]\d*0[eE]\+0\d"
_NUMBER = r"[-+−]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?"


class Content(Enum):
    MOMENTS = auto()  # dates with times
    DATES = auto()
    CLOCKS = auto()  # times of day
    WHOLE_NUMBERS = auto()
    FRACTIONS = auto()
    WORDS = auto()
    NOTHING = auto()


NUMBERS = (Content.WHOLE_NUMBERS, Content.FRACTIONS)


class ColumnSurvey:
    """Columns are given by position."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._cells: dict[int, list[str]] = {}
        self._contents: dict[int, Content] = {}

    def find(self, keys: Sequence[str]) -> list[int]:
        """The columns with these names that hold something, the preferred first."""
        return [position for position in names.find(self.table.names, keys) if self.is_filled(position)]

    def holding(self, *contents: Content) -> list[int]:
        positions = range(min(len(self.table.names), _MOST_UNNAMED))
        return [position for position in positions if self.content(position) in contents]

    def cells(self, position: int) -> list[str]:
        """Some filled cells from all along the column."""
        if position not in self._cells:
            column = self.table.columns[position]
            starts = range(0, len(column), max(_CELLS_AT_A_PLACE, len(column) // _PLACES))
            spread = pd.concat(
                [column.iloc[start : start + _CELLS_AT_A_PLACE] for start in starts] or [column]
            )
            cells = (cell.strip() for cell in to_text(to_arrow(spread)).to_pylist() if cell)
            self._cells[position] = [cell for cell in cells if cell.lower() not in BLANKS]
        return self._cells[position]

    def varies(self, position: int) -> bool:
        return len(set(self.cells(position))) > 1

    def is_filled(self, position: int) -> bool:
        return bool(self.cells(position)) or has_values(self.table.columns[position])

    def mostly_matches(self, position: int, pattern: str) -> bool:
        cells = self.cells(position)
        return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)

    def content(self, position: int) -> Content:
        """What most cells hold."""
        if position not in self._contents:
            self._contents[position] = self._classify_column(position)
        return self._contents[position]

    def _classify_column(self, position: int) -> Content:
        column = self.table.columns[position]
        if column.dtype.kind == "m":
            within_a_day = column.notna().any() and column.max() < pd.Timedelta(days=1)
            return Content.CLOCKS if within_a_day else Content.FRACTIONS
        cells = self.cells(position)
        counts = Counter(map(_classify, cells))
        if counts[Content.MOMENTS] and counts[Content.MOMENTS] + counts[Content.DATES] > len(cells) / 2:
            return Content.MOMENTS  # At midnight some programs leave the time out.
        if (
            counts[Content.FRACTIONS]
            and counts[Content.FRACTIONS] + counts[Content.WHOLE_NUMBERS] > len(cells) / 2
        ):
            return Content.FRACTIONS
        if names.is_date(self.table.names[position]) and self.mostly_matches(position, epochs.SERIAL_DATE):
            return Content.DATES
        return counts.most_common(1)[0][0] if cells else Content.NOTHING


def _classify(cell: str) -> Content:
    if re.match(r"\d+:\d\d", cell) and not re.search(_DATE_AFTER_CLOCK, cell):
        return Content.CLOCKS
    if re.search(r"\d:\d\d", cell):
        return Content.DATES if re.search(r"[ T]00:00(:00(\.0*)?)?$", cell) else Content.MOMENTS
    if re.fullmatch(_DATE, cell):
        return Content.DATES
    if not re.fullmatch(_NUMBER, cell):
        return Content.WORDS
    is_whole = re.fullmatch(_WHOLE, cell) and float(cell.replace(",", ".")).is_integer()
    return Content.WHOLE_NUMBERS if is_whole else Content.FRACTIONS
