"""Some rows of a table, parsed leniently, on which readings can be tried."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup._util.arrays import Floats, Ints
from trajgroup.io.cells.angles import parse_angles
from trajgroup.io.cells.arrow import is_text, to_arrow, to_text
from trajgroup.io.cells.dates import parse_moments
from trajgroup.io.cells.joining import join_time_columns
from trajgroup.io.cells.labels import read_labels
from trajgroup.io.cells.numbers import decimal_mark, parse_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Columns, Table

# Blocks of neighbouring rows keep tracks dense, whether a file is sorted by entity or by time.
_BLOCKS = 4
_ROWS_IN_A_BLOCK = 6000
_PROBES = 100  # cells that tell numbers from dates
_OUTLIERS = 0.005  # the share of coordinates at either end that is pulled in


class Sample:
    """Each method parses a column once. What cannot be read is NaN, or -1 among codes."""

    def __init__(self, table: Table, options: Options) -> None:
        self._options = options
        self.table = _some_rows(table)
        self._probes = np.arange(0, len(self.table), len(self.table) // _PROBES + 1)
        self.codes = cache(self._codes)
        self.times = cache(self._times)
        self.numbers = cache(self._numbers)
        self.points = cache(self._points)

    def _codes(self, columns: Columns) -> Ints:
        """A number for each label, in order of first appearance."""
        try:
            codes, labels = read_labels(self.table, columns)
            tidied, _ = pd.factorize(
                pd.Series([None if label == "" else label for label in labels], dtype=object)
            )
        except TypeError:
            return np.full(len(self.table), -1)
        return np.append(tidied, -1)[codes]

    def _numbers(self, position: int) -> Floats:
        mark = self._options.decimal or decimal_mark(self.table, [position], doubt=",")
        return parse_numbers(to_arrow(self.table.columns[position]), mark)[0]

    def _times(self, columns: Columns) -> Floats:
        values = join_time_columns(self.table, columns)
        if pa.types.is_timestamp(values.type) or pa.types.is_duration(values.type):
            return values.cast(pa.int64()).cast(pa.float64(), safe=False).to_numpy()
        if len(columns) == 1 and not np.isnan(parse_numbers(values.take(self._probes), ",")[0]).all():
            return self.numbers(columns[0])
        # Where day and month are in doubt, the right order reads more dates and keeps them closer.
        readings = [_moments(to_text(values), dayfirst) for dayfirst in (True, False)]
        return min(readings, key=lambda times: (np.isnan(times).sum(), np.ptp(np.nan_to_num(times))))

    def _points(self, x: int, y: int) -> Floats:
        """Positions on a plane, without the wildest outliers. Degrees east are shortened as on the Earth."""
        points = np.column_stack([self._coordinate(x, "E", "W"), self._coordinate(y, "N", "S")])
        known = ~np.isnan(points).any(axis=1)
        if not known.any():
            return points
        points = np.clip(
            points, *np.quantile(points[known], [_OUTLIERS, 1 - _OUTLIERS], axis=0, method="nearest")
        )
        if names.degrees_named(self.table.names[y]) == "lat":
            points[:, 0] *= np.cos(np.radians(np.median(points[known, 1])))
        return points

    def _coordinate(self, position: int, ahead: str, behind: str) -> Floats:
        numbers = self.numbers(position)
        cells = to_arrow(self.table.columns[position])
        if np.isnan(numbers).mean() > 0.5 and is_text(cells):
            return parse_angles(cells.combine_chunks(), ahead, behind)
        return numbers


def _moments(text: pa.ChunkedArray, dayfirst: bool) -> Floats:
    moments = parse_moments(text, dayfirst, "", [])
    known = moments.dated if moments.dated.sum() >= moments.undated.sum() else moments.undated
    return np.where(known, moments.micros, np.nan)


def _some_rows(table: Table) -> Table:
    visible = table.visible()
    rows = range(len(table)) if visible.all() or not visible.any() else np.flatnonzero(visible)
    if len(rows) <= _BLOCKS * _ROWS_IN_A_BLOCK:
        blocks = [np.asarray(rows)]
    else:
        starts = np.linspace(0, len(rows) - _ROWS_IN_A_BLOCK, _BLOCKS).astype(int)
        blocks = [np.asarray(rows[start : start + _ROWS_IN_A_BLOCK]) for start in starts]
    columns = [
        pd.concat([_pick(column, block) for block in blocks], ignore_index=True) for column in table.columns
    ]
    return replace(table, columns=columns, rows=table.rows[np.concatenate(blocks)], hidden=None)


def _pick(column: pd.Series, rows: Ints) -> pd.Series:
    """A slice first, because to pick rows from a long Arrow column joins all its chunks."""
    stretch = column.iloc[rows[0] : rows[-1] + 1]
    return stretch if len(stretch) == len(rows) else stretch.iloc[rows - rows[0]]
