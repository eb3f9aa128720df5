"""The time of each row. What a column means is decided once, for all files together."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Ints
from trajgroup.errors import InputError
from trajgroup.io.cells import epochs
from trajgroup.io.cells.arrow import BLANKS, is_blank, is_numeric, is_text, sample, to_text
from trajgroup.io.cells.dates import DAY, Moments, parse_moments
from trajgroup.io.cells.joining import join_time_columns
from trajgroup.io.cells.numbers import decimal_mark, parse_numbers
from trajgroup.io.common import names
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.spill import each_chunk
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.values.flaws import check_time_zones
from trajgroup.io.values.zones import localize
from trajgroup.tracks.stamps import TimeAxis

_NUMBER = re.compile(r"[-+−(]?(\d{1,3}([.,'\s]\d{3})+|\d*)([.,]\d*)?([eE][-+]?\d+)?[-)]?")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d){1,2})?")
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Times(NamedTuple):
    axis: TimeAxis
    stamps: NDArray[Any]  # int64 or float64
    known: Bools
    blank: Bools  # rows that are neither known nor blank could not be read


class TimeReader:
    """Reads the time columns of all tables. `entity` tells the rows of one track apart, with -1 for none."""

    def __init__(self, sources: Sequence[ColumnRoles], entity: Ints, draft: ReportDraft) -> None:
        self._sources = sources
        self._entity = entity
        self._draft = draft
        self._options = sources[0].options
        self._name = sources[0].name("time")
        self._unit = sources[0].unit("time")
        self._where = f"The column {self._name!r}"
        if len(sources) == 1:
            self._where += f" of {sources[0].table.name}"

    def read(self) -> Times:
        columns = [join_time_columns(roles.table, roles.columns["time"]) for roles in self._sources]
        numeric = [self._holds_numbers(values) for values in columns]
        if all(numeric):
            times = self._from_numbers(columns)
        elif len({values.type for values in columns}) == 1 and not is_text(columns[0]):
            times = self._from_typed(_concat(columns))
        else:
            times = self._from_text(_concat([to_text(values) for values in columns]))
        if self._options.tz and not times.axis.dated and times.known.any():
            raise InputError(
                f"{self._where} holds no dates, so tz= has no meaning. Leave it out, or pass time_unit=."
            )
        return times if self._options.fps is None else self._in_seconds(times, self._options.fps)

    def _in_seconds(self, times: Times, fps: float) -> Times:
        if times.axis.dated or times.axis.unit not in ("", "frames"):
            holds = "dates" if times.axis.dated else f"times in {times.axis.unit}"
            raise InputError(
                f"{self._where} holds {holds}, so fps= has no meaning. Leave it out, or name the column of "
                "frames with time=."
            )
        self._draft.notes.append(f"Frames were turned into seconds, at {fps:g} a second.")
        return times._replace(axis=TimeAxis(unit="s"), stamps=times.stamps / fps)

    def _holds_numbers(self, values: pa.ChunkedArray) -> bool:
        if not (is_numeric(values) or is_text(values) or pa.types.is_decimal(values.type)):
            return False
        cells = [str(cell).strip() for cell in sample(values, size=20)]
        cells = [cell for cell in cells if cell.lower() not in BLANKS]
        may_be_dates = self._options.time_unit is None and self._unit != "frames"
        if may_be_dates and sum(bool(_COMPACT_DATE.fullmatch(cell)) for cell in cells) > 0.9 * len(cells):
            return False
        return not is_text(values) or sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > len(cells) / 2

    def _from_numbers(self, columns: list[pa.ChunkedArray]) -> Times:
        parts = [self._numbers(roles, values) for roles, values in zip(self._sources, columns, strict=True)]
        values, known, blank = (np.concatenate(field) for field in zip(*parts, strict=True))
        given = self._options.time_unit
        if given is None and self._options.fps and not self._unit:
            given = "frames"
        meaning = given or epochs.guess_meaning(
            values[known].astype(float), self._name, self._unit, self._where
        )
        if meaning not in epochs.MEANINGS:
            unit = self._unit if meaning == "number" else meaning
            return Times(TimeAxis(unit=unit), values, known, blank)
        from_1904 = self._draft.for_each_row([roles.table.counts_from_1904 for roles in self._sources])
        micros, sound = epochs.to_micros(values, meaning, given is None, from_1904)
        self._draft.notes.append(f"The times were read as {epochs.MEANINGS[meaning]}.")
        return self._place(micros, known & sound, blank, np.full(len(micros), meaning != "excel"), UTC)

    def _numbers(self, roles: ColumnRoles, values: pa.ChunkedArray) -> tuple[NDArray[Any], Bools, Bools]:
        """Integers stay exact, also beyond the 53 bits of a float."""
        positions = [*roles.columns["time"], *roles.columns["x"], *roles.columns["y"]]
        mark = self._options.decimal or decimal_mark(roles.table, positions)
        numbers, unreadable = parse_numbers(values, mark)
        known = ~np.isnan(numbers)
        numbers = np.where(known, numbers, 0)
        if not pa.types.is_floating(values.type) and not (numbers % 1).any():
            if abs(numbers).max() < 2**53:
                numbers = numbers.astype(np.int64)
            else:
                with suppress(pa.ArrowException):
                    cells = pc.utf8_trim_whitespace(values) if is_text(values) else values
                    numbers = pc.if_else(known, cells, None).cast(pa.int64()).fill_null(0).to_numpy()
        return numbers, known, ~known & ~unreadable

    def _from_typed(self, values: pa.ChunkedArray) -> Times:
        if not (pa.types.is_timestamp(values.type) or pa.types.is_duration(values.type)):
            return self._from_text(to_text(values))
        known = np.asarray(values.is_valid())
        rate = _PER_SECOND[values.type.unit]
        counts = np.empty(len(values), np.int64)
        for rows, chunk in each_chunk(values):
            counts[rows] = chunk.cast(pa.int64()).fill_null(0)
        if pa.types.is_duration(values.type):
            return Times(TimeAxis(unit="s"), counts / rate, known, ~known)
        micros = counts
        if rate > 10**6:
            micros += 500
            micros //= 1000
        else:
            micros *= 10**6 // rate
        zone = values[:0].to_pandas().dt.tz
        return self._place(micros, known, ~known, np.full(len(micros), zone is not None), zone or UTC)

    def _from_text(self, text: pa.ChunkedArray) -> Times:
        stated = [roles.table.dayfirst for roles in self._sources if roles.is_own("time")]
        dayfirst = next((order for order in [self._options.dayfirst, *stated] if order is not None), None)
        moments = parse_moments(text, dayfirst, self._where, self._draft.cautions)
        dated = moments.dated.sum() >= moments.undated.sum()
        known = moments.dated if dated else moments.undated
        blank = np.zeros(len(known), dtype=bool)
        if not known.all():
            blank[~known] = is_blank(text.filter(~known))
        if not dated:
            return self._from_clocks(moments, blank)
        offsets = moments.offset[known & moments.zoned]
        minutes = int(offsets[0]) if len(offsets) and (offsets == offsets[0]).all() else 0
        return self._place(moments.micros, known, blank, moments.zoned, timezone(timedelta(minutes=minutes)))

    def _from_clocks(self, moments: Moments, blank: Bools) -> Times:
        rows = np.flatnonzero(moments.undated & (self._entity >= 0))
        steps = pd.Series(moments.micros[rows]).groupby(self._entity[rows]).diff().to_numpy()
        if (wraps := abs(steps) > 0.75 * DAY).any() and moments.micros[rows].max() < DAY:
            raise InputError(
                f"{self._where} has times of day without dates, and seems to pass midnight at "
                f"{self._draft.place(rows[wraps][0])}. Add dates, or name them: time='date+time'."
            )
        self._draft.notes.append("The times have no dates, begin with the hour, and count seconds from 0:00.")
        return Times(TimeAxis(unit="s"), moments.micros / 1e6, moments.undated, blank)

    def _place(self, micros: Ints, known: Bools, blank: Bools, zoned: Bools, written: tzinfo) -> Times:
        """Put the times that have no zone into `tz`. `written` is the zone of those that have one."""
        known = known & (micros > -epochs.CENTURIES) & (micros < epochs.CENTURIES)
        stated = [_stated_offset(roles) for roles in self._sources]
        if any(stated):
            shifts = self._draft.for_each_row([(minutes or 0) * 60_000_000 for minutes in stated])
            micros = np.where(zoned, micros, micros - shifts)
            if len(set(stated)) == 1 and not (known & zoned).any():
                written = timezone(timedelta(minutes=stated[0] or 0))
        zoned = zoned | self._draft.for_each_row([minutes is not None for minutes in stated])
        local = known & ~zoned & (self._entity >= 0)
        zone = self._options.tz
        for roles in self._sources if local.any() else ():
            check_time_zones(roles, self._draft)
        if zone is None and not (known & zoned).any():
            self._draft.notes.append("The times have no time zone, and are taken as they are written.")
            return Times(TimeAxis(dated=True), micros, known, blank)
        if local.any():
            rows = np.flatnonzero(local)
            if zone is None:
                raise InputError(
                    f"Some times have a time zone, but the one in {self._draft.place(rows[0])} has none. "
                    "Pass tz= to say in which zone such times are."
                )
            micros = micros.copy()
            micros[rows] = localize(
                micros[rows], self._entity[rows], zone, lambda i: self._draft.place(rows[i])
            )
        self._draft.notes.append(f"Times are {'read and ' if local.any() else ''}shown in {zone or written}.")
        return Times(TimeAxis(True, zone or written), micros, known, blank)


def _stated_offset(roles: ColumnRoles) -> int | None:
    """The minutes east of UTC that the column's name or the format gives to times without a zone."""
    named = names.utc_offset(roles.name("time"))
    return 0 if named is None and roles.table.utc and roles.is_own("time") else named


def _concat(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    if len({values.type for values in columns}) > 1:
        columns = [values.cast(pa.large_string()) for values in columns]
    return pa.chunked_array([chunk for values in columns for chunk in values.chunks], columns[0].type)
