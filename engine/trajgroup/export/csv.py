"""CSV that a spreadsheet opens without running anything."""

from __future__ import annotations

import re
from typing import IO, Any

import pandas as pd

from trajgroup.export.values import MEMBER_COLUMNS, as_plain, is_number, join_members

# Where a spreadsheet would begin a formula. An apostrophe is guarded too, so that the guard can be undone.
_FORMULA = re.compile(r"\s*[=+\-@]|['\t\r]")


def write_csv(frame: pd.DataFrame, stream: IO[str]) -> None:
    """Write any frame, without its index, to a text stream."""
    text = as_plain(frame)
    for name in text:
        column = frame[name]
        holds_members = name in MEMBER_COLUMNS and all(isinstance(value, tuple) for value in column)
        if column.dtype.kind == "O" and not holds_members:
            text[name] = pd.Series([_guard_text(value) for value in column], frame.index, object)
    text = join_members(text, _guard)
    # Python quotes a carriage return only if the line terminator has one.
    terminator = "\r\n" if _has_carriage_return(text) else "\n"
    header = [_guard(name) for name in text]
    text.to_csv(stream, index=False, header=header, lineterminator=terminator)


def _has_carriage_return(frame: pd.DataFrame) -> bool:
    texts = (column for _, column in frame.items() if column.dtype.kind == "O")
    return any("\r" in str(value) for column in texts for value in column)


def _guard_text(value: Any) -> Any:
    """Numbers and missing values stay as they are."""
    return value if is_number(value) or pd.isna(value) is True else _guard(value)


def _guard(value: Any) -> str:
    text = str(value)
    return "'" + text if _FORMULA.match(text) else text
