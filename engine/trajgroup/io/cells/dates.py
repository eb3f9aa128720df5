"""Dates and times of day, from text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.io.cells.arrow import is_blank
from trajgroup.io.cells.spellings import respell
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.spill import each_chunk
from trajgroup.io.common.threads import map_ahead

DAY = 86_400_000_000
_MONTHS = "january february march april may june july august september october november december"
_DATE_THEN_CLOCK = r"^(?:(?P<date>[^:]*[^:\s,])[\sT_,]+)?(?P<clock>\d+:.*)$"
_CLOCK = (
    r"(?i)^(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>(?:[0-5]\d|60)(?:[.,]\d+)?))?\s*(?P<half>[ap]\.?m\.?)?"
    r"\s*(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?$"
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)")


class Moments(NamedTuple):
    """Parsed text, one value for each row."""

    micros: Ints  # since 1970, or since midnight where there is no date; UTC where zoned
    dated: Bools
    undated: Bools  # a time of day or a duration; rows that are neither could not be read
    zoned: Bools
    offset: Ints  # minutes east of UTC, where zoned


def parse_moments(text: pa.ChunkedArray, dayfirst: bool | None, where: str, cautions: list[str]) -> Moments:
    """Parse a column. The order of day and month is decided once for all of it."""
    moments = Moments._make(np.empty(len(text), kind) for kind in (np.int64, bool, bool, bool, np.int16))

    def enter(rows: slice, fields: Iterable[np.ndarray]) -> None:
        for whole, field in zip(moments, fields, strict=True):
            whole[rows] = field

    rest = []
    for (rows, chunk), part in map_ahead(lambda item: (item, _parse_iso(item[1])), each_chunk(text)):
        if part:
            enter(rows, part)
        else:
            rest.append((rows, chunk))
    if rest:
        others = pa.chunked_array([chunk for _, chunk in rest]).cast(pa.large_string())
        encoded = others.combine_chunks().fill_null("").dictionary_encode()
        distinct = _parse_any(encoded.dictionary, dayfirst, where, cautions)
        at = 0
        for rows, chunk in rest:
            codes = encoded.indices[at : at + len(chunk)].to_numpy()
            enter(rows, (field[codes] for field in distinct))
            at += len(chunk)
    return moments


def _parse_iso(text: pa.Array) -> Moments | None:
    """The fast path: every cell is ISO 8601, and all or none have a zone."""
    first = text[0].as_py() if len(text) else ""
    zone = re.search(r":\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)$", first or "")
    if text.null_count or (zone and not pc.all(pc.ends_with(text, zone[1])).as_py()):
        return None
    try:
        micros = text.cast(pa.timestamp("us", "UTC" if zone else None)).cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    minutes = 0 if not zone or zone[1] == "Z" else int(zone[1][:3]) * 60 + int(zone[1][0] + zone[1][4:])
    dated, undated, zoned = (np.full(len(text), value) for value in (True, False, bool(zone)))
    return Moments(micros, dated, undated, zoned, np.full(len(text), minutes, dtype=np.int16))


def _parse_any(text: pa.Array, dayfirst: bool | None, where: str, cautions: list[str]) -> Moments:
    text = pc.utf8_trim_whitespace(
        text if pc.all(pc.string_is_ascii(text)).as_py() else pc.utf8_normalize(text, "NFKC")
    )
    text = respell(text)
    halves = pc.extract_regex(text, _DATE_THEN_CLOCK)
    dates = pc.if_else(halves.is_valid(), halves.field("date"), text).dictionary_encode()
    clocks = pc.if_else(halves.is_valid(), halves.field("clock"), "0:00").dictionary_encode()
    labels = dates.dictionary.to_pylist()
    which = dates.indices.to_numpy()
    days = _parse_dates(labels, dayfirst, where, cautions)[which]
    elapsed = np.array([_elapsed_days(label) for label in labels])[which]
    clock, zoned, offset = (field[clocks.indices.to_numpy()] for field in _parse_clocks(clocks.dictionary))
    dated = ~np.isnan(days) & (clock <= DAY)
    undated = ~np.isnan(elapsed + clock) & ~is_blank(text)
    micros = np.nan_to_num(np.where(dated, days, elapsed)).astype(np.int64) * DAY
    micros += np.nan_to_num(clock).astype(np.int64) - offset.astype(np.int64) * 60_000_000
    return Moments(micros, dated, undated, zoned, offset)


def _parse_clocks(text: pa.Array) -> tuple[Floats, Bools, Ints]:
    """Microseconds since midnight or NaN, whether there is a zone, and its offset in minutes."""
    parts = pc.extract_regex(text, _CLOCK)

    def number(name: str) -> Floats:
        digits = pc.replace_substring(pc.utf8_lpad(parts.field(name), 1, "0"), ",", ".")
        return digits.cast(pa.float64()).to_numpy(zero_copy_only=False)

    def begins(name: str, letters: str) -> Bools:
        return np.asarray(pc.match_substring_regex(parts.field(name), f"(?i)^[{letters}]").fill_null(False))

    hour = number("hour")
    hour = np.where(begins("half", "ap") & (hour <= 12), hour % 12 + 12 * begins("half", "p"), hour)
    micros = np.rint((hour * 3600 + number("minute") * 60 + number("second")) * 1e6)
    offset = np.nan_to_num(number("hours") * 60 + number("minutes")) * np.where(begins("sign", "-"), -1, 1)
    zoned = begins("utc", "zug") | begins("sign", "+-")
    return np.where(np.asarray(parts.is_valid()), micros, np.nan), zoned, offset.astype(np.int16)


def _elapsed_days(label: str) -> float:
    days = re.fullmatch(r"(\d{1,5}) days?|", label)
    return float(days[1] or 0) if days else np.nan


def _parse_dates(labels: list[str], dayfirst: bool | None, where: str, cautions: list[str]) -> Floats:
    """Days since 1970, or NaN."""
    labels = [re.sub(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", label) for label in labels]
    numeric = [match for label in labels if (match := _YEAR_LAST.fullmatch(label))]
    if numeric and dayfirst is None:
        dayfirst = _decide_order(numeric, where)
    if dayfirst and (short := [match for match in numeric if len(match[4]) == 2]):
        cautions.append(
            f"The date {short[0][0]!r} was read as day, month, year. If not, write years in full."
        )
    full = [int(match[1]) for label in labels if (match := re.fullmatch(r"\d{4}-\d\d-(\d\d)", label))]
    if numeric and full and max(full) <= 12:
        cautions.append(
            f"Only some dates are written like {numeric[0][0]!r}. A spreadsheet may have swapped day and "
            "month in the others: check the first and the last time."
        )
    return np.array([_parse_date(label, bool(dayfirst)) for label in labels], dtype=float)


def _decide_order(dates: list[re.Match[str]], where: str) -> bool:
    """Whether the day comes first."""
    day_first = [match[0] for match in dates if 31 >= int(match[1]) > 12 >= int(match[3])]
    month_first = [match[0] for match in dates if 31 >= int(match[3]) > 12 >= int(match[1])]
    doubtful = [match[0] for match in dates if int(match[1]) != int(match[3]) and int(match[1]) <= 12]
    if day_first and month_first:
        doubt = f"{where} mixes dates such as {day_first[0]!r} and {month_first[0]!r}."
        remedy = "Write all in one way, or pass dayfirst= to leave out those that do not fit."
    elif doubtful and not (day_first or month_first):
        doubt = f"{where} has dates such as {doubtful[0]!r}, where day and month cannot be told apart."
        remedy = "Say with dayfirst= whether the day comes first."
    else:
        return not month_first
    labels = [match[0] for match in dates]
    orders = sorted([True, False], key=lambda dayfirst: _implausibility(labels, dayfirst))
    words = {True: "The day comes first", False: "The month comes first"}
    raise Question(doubt, [Answer(words[order], {"dayfirst": order}) for order in orders], remedy)


def _implausibility(labels: list[str], dayfirst: bool) -> tuple[int, float]:
    """The wrong order makes dates impossible, or spreads a few days over as many months."""
    days = np.array([_parse_date(label, dayfirst) for label in labels], dtype=float)
    possible = days[~np.isnan(days)]
    return len(days) - len(possible), float(np.ptp(possible)) if len(possible) else 0.0


def _parse_date(label: str, dayfirst: bool) -> float:
    if match := _YEAR_LAST.fullmatch(label):
        day, month, year = (match[1], match[3], match[4]) if dayfirst else (match[3], match[1], match[4])
    elif match := re.fullmatch(r"(\d{4})[-/.年 ] ?(\w+?)[-/.月 ] ?(\d\d?)[.日]?", label) or re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)", label
    ):
        year, month, day = match.groups()
    elif match := re.fullmatch(r"(\d\d?)(?:st|nd|rd|th)?[-/. ]*([A-Za-z]{3,})[-/., ]*(\d{4}|\d\d)", label):
        day, month, year = match.groups()
    elif match := re.fullmatch(r"([A-Za-z]{3,})[-/. ]+(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)", label):
        month, day, year = match.groups()
    else:
        return np.nan
    named = (
        i + 1 for i, name in enumerate(_MONTHS.split()) if len(month) > 2 and name.startswith(month.lower())
    )
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    with suppress(ValueError):
        return (date(int(year) + century, next(named, 0) or int(month), int(day)) - date(1970, 1, 1)).days
    return np.nan
