"""Times, durations and ids in formats that have no type for them."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Any

import pandas as pd

MEMBER_COLUMNS = ("members", "larger", "smaller")
ID_COLUMNS = ("member", "a", "b")
_SEPARATOR = ";"
_NEEDS_QUOTES = re.compile(r'[;"\r\n]|^$')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """Durations as seconds."""
    lengths = [name for name in frame if frame[name].dtype.kind == "m"]
    return _replaced(frame, lengths, lambda column: column / pd.Timedelta(seconds=1))


def as_plain(frame: pd.DataFrame) -> pd.DataFrame:
    """Durations as seconds, and times as ISO 8601 text."""
    times = [name for name in frame if frame[name].dtype.kind == "M"]
    return _replaced(as_numbers(frame), times, _iso_times)


def join_members(frame: pd.DataFrame, spell: Callable[[Any], str] = str) -> pd.DataFrame:
    """Each tuple of members as one line of CSV with semicolons, so that any ids can be told apart again."""

    @lru_cache(maxsize=None, typed=True)
    def field(name: Hashable) -> str:
        text = spell(name)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    def join(members: Any) -> Any:
        return _SEPARATOR.join(map(field, members)) if isinstance(members, tuple) else members

    present = [name for name in MEMBER_COLUMNS if name in frame]
    return _replaced(frame, present, lambda column: column.map(join))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real)


def for_xml(text: str) -> str:
    """Text with the characters that XML forbids in the ``_x0007_`` form that spreadsheets read back."""
    return _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _replaced(frame: pd.DataFrame, names: Iterable[Any], change: Callable[[pd.Series], Any]) -> pd.DataFrame:
    frame = frame.copy(deep=False)
    for name in names:
        frame[name] = change(frame[name])
    return frame


def _iso_times(column: pd.Series) -> pd.Series:
    """One precision for the whole column, because readers take the format from the first row."""
    codes, stamps = pd.factorize(column)
    precision = "microseconds" if stamps.microsecond.any() else "seconds"
    texts = [stamp.isoformat(timespec=precision) for stamp in stamps]
    return pd.Series([*texts, None], dtype=object).take(codes).set_axis(column.index)
