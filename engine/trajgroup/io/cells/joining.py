"""Times that are spread over several columns."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup.io.cells import epochs
from trajgroup.io.cells.arrow import is_blank, to_arrow, to_text
from trajgroup.io.cells.numbers import parse_numbers
from trajgroup.io.common.table import Columns, Table

_HEAD = 100  # cells that tell how a column is written
_MILLISECONDS_A_DAY = 86_400_000


def join_time_columns(table: Table, columns: Columns) -> pa.ChunkedArray:
    """The time column, or its parts joined as text: a date or year, month, day; the time of day; AM or PM."""
    times = _join(table, columns)
    half_column = table.find("ampm", "meridiem")
    if half_column is None:
        return times
    text = to_text(times).cast(pa.string())
    half = to_text(to_arrow(table.columns[half_column])).cast(pa.string())
    bare = pc.match_substring_regex(text, r"(^|[ T])\d\d?(:\d\d){1,2}(\.\d+)?\s*$")
    if not pc.any(bare).as_py():
        return times
    return pc.if_else(bare, pc.binary_join_element_wise(text, half.fill_null(""), " "), text)


def _join(table: Table, columns: Columns) -> pa.ChunkedArray:
    if len(columns) == 1:
        return to_arrow(table.columns[columns[0]])
    parts = [_spell(to_arrow(table.columns[position])) for position in columns]
    if len(parts) > 2 and _mostly(parts[0], r"^\d{4}$"):
        date = pc.binary_join_element_wise(*parts[:3], "-")
        rest = parts[3:]
    else:
        date = _date(parts[0], table.counts_from_1904)
        rest = parts[1:]
    if not rest:
        return date
    # Half a time is no time: it must not become midnight, nor a time without a date.
    joined = pc.binary_join_element_wise(date, _time_of_day(rest), " ")
    return pc.if_else(is_blank(parts[0]) | is_blank(rest[0]), "", joined)


def _mostly(text: pa.ChunkedArray, pattern: str) -> bool:
    head = text.filter(pc.not_equal(text, ""))[:_HEAD]
    return 2 * (pc.sum(pc.match_substring_regex(head, pattern)).as_py() or 0) > len(head)


def _date(text: pa.ChunkedArray, counts_from_1904: bool) -> pa.ChunkedArray:
    """Dates without a midnight after them. A spreadsheet's serial numbers are written out."""
    if not _mostly(text, rf"^{epochs.SERIAL_DATE}$"):
        return pc.replace_substring_regex(text, r"[ T]00:00(:00(\.0*)?)?$", "")
    serials, _ = parse_numbers(pc.replace_substring(text, ",", "."), ".")
    is_serial = np.asarray(pc.match_substring_regex(text, rf"^{epochs.SERIAL_DATE}$"))
    days = np.where(is_serial, serials, 0).astype(np.int32) - epochs.serial_of_1970(counts_from_1904)
    return pc.if_else(is_serial, pa.array(days).cast(pa.date32()).cast(pa.string()), text)


def _time_of_day(parts: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    """From hour, minute and second; or from one column with 13:45:00, 134500, 1345, 13 or 0.5729."""
    if len(parts) > 1:
        padded = [pc.replace_substring_regex(part, r"^\d(\.|$)", r"0\0") for part in parts]
        return pc.binary_join_element_wise(*padded, ":")
    text = parts[0]
    if _mostly(text, rf"^{epochs.SHARE_OF_DAY}$") and pc.max(pc.utf8_length(text)).as_py() > 1:
        return _from_shares_of_a_day(text)
    digits = pc.match_substring_regex(text, r"^\d{1,6}$")
    longest = pc.max(pc.utf8_length(text.filter(digits))).as_py()
    if longest is None:
        return text
    full = pc.utf8_rpad(pc.utf8_lpad(text, longest + longest % 2, "0"), 6, "0")
    return pc.if_else(digits, pc.replace_substring_regex(full, r"(..)(..)(..)", r"\1:\2:\3"), text)


def _from_shares_of_a_day(text: pa.ChunkedArray) -> pa.ChunkedArray:
    shares, _ = parse_numbers(pc.replace_substring(text, ",", "."), ".")
    is_share = (shares >= 0) & (shares < 1)
    milliseconds = np.rint(np.where(is_share, shares, 0) * _MILLISECONDS_A_DAY)
    clocks = pa.array(np.minimum(milliseconds, _MILLISECONDS_A_DAY - 1).astype(np.int32), pa.time32("ms"))
    return pc.if_else(is_share, clocks.cast(pa.string()), text)


def _spell(values: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_duration(values.type):
        values = values.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.time64("us"))
    return pc.utf8_trim_whitespace(to_text(values)).cast(pa.string()).fill_null("")
