"""Cells that name something: an entity, a trial, a sensor."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.io.common import spill
from trajgroup.io.common.table import FILE, Columns, Table

# 7, 7.0, 7.0e+00 or 1e+05, but neither 007 nor the ear tag 12E3.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,30})([.,]0+|(\.\d+)?[eE][+-]\d\d?)?", re.ASCII)


def tidy(label: str) -> str:
    """A label without the differences that nobody can see."""
    return unicodedata.normalize("NFC", label).replace("\u00a0", " ").strip()


def as_written(labels: list[str]) -> list[Any]:
    """Integers if all labels are plainly whole numbers, and otherwise the labels themselves."""
    if not all(_WHOLE.fullmatch(label) for label in labels):
        return list(labels)
    values = [Decimal(label.replace(",", ".")) for label in labels]
    if any(value != int(value) for value in values):
        return list(labels)
    return [int(value) for value in values]


def read_labels(table: Table, columns: Columns) -> tuple[Ints, list[Any]]:
    """Each row's place among the labels, and the labels. A row has none at -1, or if its label is empty.

    The labels of several columns are joined, as in ``Alps/F1``. Cells that hold lists raise `TypeError`.
    """
    codes, labels = _read_column(table, columns[0])
    for position in columns[1:]:
        more_codes, more_labels = _read_column(table, position)
        width = len(more_labels) + 1
        codes, pairs = pd.factorize((codes.astype(np.int64) + 1) * width + more_codes + 1)
        firsts = ["", *labels]
        seconds = ["", *more_labels]
        labels = [_join(firsts[pair // width], seconds[pair % width]) for pair in pairs]
    return codes, labels


def _join(first: Any, second: Any) -> str:
    return "" if "" in (first, second) else f"{first}/{second}"


def _read_column(table: Table, position: int) -> tuple[Ints, list[Any]]:
    if position == FILE:
        return np.zeros(len(table), dtype=np.int8), [tidy(table.stem) or "track"]
    try:
        codes, uniques = pd.factorize(table.columns[position])
    except NotImplementedError as error:
        raise TypeError(str(error)) from error
    spill.release()
    values = [value.item() if isinstance(value, np.generic) else value for value in uniques.tolist()]
    values = ["" if value != value else value for value in values]  # Arrow does not take NaN as missing.
    if table.text:
        values = [tidy(str(value)) for value in values]
    return codes, values
