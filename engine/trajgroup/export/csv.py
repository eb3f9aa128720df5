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
        lists = name in MEMBER_COLUMNS and all(isinstance(value, tuple) for value in column)
        if column.dtype.kind == "O" and not lists:
            cells = [
                value if is_number(value) or pd.isna(value) is True else _guard(value) for value in column
            ]
            text[name] = pd.Series(cells, frame.index, object)
    text = join_members(text, _guard)
    # Python quotes a carriage return only if the line terminator has one.
    returns = any("\r" in str(value) for name in text if text[name].dtype.kind == "O" for value in text[name])
    header = [_guard(name) for name in text]
    text.to_csv(stream, index=False, header=header, lineterminator="\r\n" if returns else "\n")


def _guard(value: Any) -> str:
    text = str(value)
    return "'" + text if _FORMULA.match(text) else text
