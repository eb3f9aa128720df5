"""CSV that a spreadsheet opens without running anything."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import IO, Any

import pandas as pd

from trajgroup.export.values import IdSpeller, as_plain, is_number

# Where a spreadsheet would begin a formula. An apostrophe is guarded too, so that the guard can be undone.
_FORMULA = re.compile(r"\s*[=+\-@]|['\t\r]")


def write_csv(frame: pd.DataFrame, stream: IO[str]) -> None:
    """Write any frame, without its index, to a text stream."""
    stream_csv([frame], len(frame), stream, ids=())


def stream_csv(pieces: Iterable[pd.DataFrame], rows: int, stream: IO[str], ids: Sequence[Hashable]) -> None:
    """Write the pieces of a table that has so many `rows` in all."""
    speller = IdSpeller(ids, _guard)
    terminator = ""
    for piece in pieces:
        is_first = not terminator
        texts = [name for name, dtype in piece.dtypes.items() if _is_text(dtype)]
        # A later piece may need microseconds, and all rows must have one format.
        plain = speller.spelled(as_plain(piece, microseconds=len(piece) < rows))
        for name in texts:
            plain[name] = pd.Series([_guard_text(value) for value in piece[name]], piece.index, object)
        if is_first:
            # Python quotes a carriage return only if the line terminator has one.
            free_texts = [ids, piece.columns, *(piece[name] for name in texts)]
            terminator = "\r\n" if any("\r" in str(value) for some in free_texts for value in some) else "\n"
        header = [_guard(name) for name in plain] if is_first else False
        plain.to_csv(stream, index=False, header=header, lineterminator=terminator)


def _is_text(dtype: Any) -> bool:
    return dtype.kind == "O" and not isinstance(dtype, pd.ArrowDtype)


def _guard_text(value: Any) -> Any:
    """Numbers and missing values stay as they are."""
    if isinstance(value, str):
        return _guard(value)
    return value if is_number(value) or pd.isna(value) is True else _guard(value)


def _guard(value: Any) -> str:
    text = str(value)
    return "'" + text if _FORMULA.match(text) else text
