"""Columns as Arrow values, on which the parsers work, and back."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup._util.arrays import Bools

BLANKS = ("", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "-", ".", "\\n")


def series(values: pa.Array | pa.ChunkedArray) -> pd.Series:
    """Arrow values as a column, without a copy."""
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if values.type == pa.string_view():
        values = values.cast(pa.large_string())
    return pd.Series(pd.arrays.ArrowExtensionArray(values))


def to_arrow(column: pd.Series) -> pa.ChunkedArray:
    """A column as Arrow values. Python objects become text, which is then read like a file's."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return to_arrow(pd.Series(column.cat.categories)).take(pa.array(column.cat.codes, mask=column.isna()))
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    try:
        values = None if column.dtype == object else pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError):
        values = None
    if values is None:
        values = pa.array(column.astype(object).map(str, na_action="ignore"), pa.string(), from_pandas=True)
    return values if isinstance(values, pa.ChunkedArray) else pa.chunked_array([values])


def to_text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Any values as text. Those that have no text, such as lists, become question marks."""
    try:
        return values if is_text(values) else values.cast(pa.string())
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat("?", len(values))])


def is_text(values: pa.Array | pa.ChunkedArray) -> bool:
    return pa.types.is_string(values.type) or pa.types.is_large_string(values.type)


def sample(values: pa.ChunkedArray, parts: int = 20, size: int = 50) -> list[Any]:
    """Some values from all along a column."""
    stride = max(size, len(values) // parts)
    return [
        value for start in range(0, len(values), stride) for value in values[start : start + size].to_pylist()
    ]


def is_numeric(values: pa.ChunkedArray) -> bool:
    return pa.types.is_integer(values.type) or pa.types.is_floating(values.type)


def is_blank(text: pa.Array | pa.ChunkedArray) -> Bools:
    words = pc.utf8_lower(pc.utf8_trim_whitespace(text)).fill_null("")
    return np.asarray(pc.is_in(words, pa.array(BLANKS, words.type)))


def is_one_of(column: pd.Series, *words: str) -> Bools:
    """Which cells are one of these words, in any letter case. A missing cell is the empty word."""
    codes, values = pd.factorize(column)
    matches = [str(value).strip().lower() in words for value in values]
    return np.array([*matches, "" in words])[codes]


def is_true(column: pd.Series) -> Bools:
    return is_one_of(column, "true", "t", "1", "1.0")


def has_values(column: pd.Series) -> bool:
    """Whether any cell is not blank. The first few usually tell."""
    if any(str(value).strip().lower() not in BLANKS for value in column.iloc[:20]):
        return True
    return not is_blank(to_text(to_arrow(column))).all()
