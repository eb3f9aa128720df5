"""Times, durations and ids in formats that have no type for them."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup.analysis.pieces import coded_columns, holds_sets

_SEPARATOR = ";"
_NEEDS_QUOTES = re.compile(r'[;"\r\n]|^$')
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class IdSpeller:
    """Puts the user's ids into the columns of a piece that hold entities."""

    def __init__(self, ids: Sequence[Hashable], spell: Callable[[Any], str] = str) -> None:
        self._ids = ids
        self._spell = spell

    def spelled(self, piece: pd.DataFrame) -> pd.DataFrame:
        """Each set becomes one line of CSV with semicolons, so that any ids can be told apart again."""
        piece = piece.copy(deep=False)
        for name, column in coded_columns(piece).items():
            if holds_sets(column):
                lists = pa.LargeListArray.from_arrays(column.offsets, self._fields.take(column.values))
                texts = pc.binary_join(lists, pa.scalar(_SEPARATOR, pa.large_string())).to_numpy(
                    zero_copy_only=False
                )
            else:
                texts = self._singles[column.fill_null(-1).to_numpy()]
            piece[name] = pd.Series(texts, piece.index, object)
        return piece

    @cached_property
    def _fields(self) -> pa.Array:
        return pa.array((_quoted(self._spell(name)) for name in self._ids), pa.large_string())

    @cached_property
    def _singles(self) -> np.ndarray:
        """Numbers stay numbers. The last entry stands for no entity."""
        values = [name if is_number(name) else self._spell(name) for name in self._ids]
        return np.array([*values, None], object)


def as_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """Durations as seconds."""
    return _replaced(frame, "m", lambda column: column / pd.Timedelta(seconds=1))


def as_plain(frame: pd.DataFrame, *, microseconds: bool = False) -> pd.DataFrame:
    """Durations as seconds, and times as ISO 8601 text. They get `microseconds` also if any has some."""
    return _replaced(as_numbers(frame), "M", lambda column: _iso_times(column, microseconds))


def distinct_names(names: Iterable[Hashable]) -> list[str]:
    """Names of columns as text. One that prints like an earlier one gets underscores at its end."""
    taken: dict[str, None] = {}
    for name in names:
        text = str(name)
        while text in taken:
            text += "_"
        taken[text] = None
    return list(taken)


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real)


def for_xml(text: Any) -> str:
    """Text with the characters that XML forbids in the ``_x0007_`` form that spreadsheets read back."""
    return _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(text))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _replaced(frame: pd.DataFrame, kind: str, change: Callable[[pd.Series], Any]) -> pd.DataFrame:
    frame = frame.copy(deep=False)
    for name, dtype in frame.dtypes.items():
        if dtype.kind == kind:
            frame[name] = change(frame[name])
    return frame


def _iso_times(column: pd.Series, microseconds: bool) -> pd.Series:
    """One precision for the whole column, because readers take the format from the first row."""
    codes, stamps = pd.factorize(column)
    on_the_clock = stamps.tz_localize(None)
    texts = np.datetime_as_string(
        on_the_clock.to_numpy(), "us" if microseconds or stamps.microsecond.any() else "s"
    )
    if stamps.tz is not None:
        _, examples, which = np.unique(
            on_the_clock - stamps.tz_convert(None), return_index=True, return_inverse=True
        )
        offsets = [
            stamp.isoformat(timespec="seconds")[len("2000-01-01T00:00:00") :] for stamp in stamps[examples]
        ]
        texts = np.strings.add(texts, np.array(offsets, str)[which])
    return pd.Series(np.array([*texts.tolist(), None], object)[codes], column.index, object)
