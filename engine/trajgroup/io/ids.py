"""The ids of the entities."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.errors import InputError
from trajgroup.io.roles import Casting

# 7, 7.0, 7.0e+00 or 1e+05, but neither 007 nor the ear tag 12E3.
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,30})([.,]0+|(\.\d+)?[eE][+-]\d\d?)?", re.ASCII)


def read_ids(castings: Sequence[Casting]) -> tuple[Ints, list[Hashable]]:
    """For each row its place among the labels, or -1 if it has no id; and the labels."""
    labels: dict[Hashable, int] = {}
    parts = []
    for casting in castings:
        codes, values = _factorize(casting)
        places = [-1 if value == "" else labels.setdefault(value, len(labels)) for value in values]
        parts.append(np.array([*places, -1], dtype=np.int32)[codes])
    return np.concatenate(parts), list(labels)


def number_entities(codes: Ints, labels: list[Hashable], text: bool) -> tuple[Ints, list[Hashable]]:
    """The entity number of each label, or -1 if no code uses it; and the sorted ids."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(labels)))
    values: list[Any] = [labels[i] for i in used]
    if text:
        values = as_written([str(value) for value in values])
    elif all(isinstance(value, float) and value.is_integer() for value in values):
        values = [int(value) for value in values]
    try:
        ids = sorted(set(values))
    except TypeError:
        ids = sorted(
            set(values), key=lambda v: (0, v, "") if isinstance(v, numbers.Real) else (1, 0, repr(v))
        )
    number = {value: i for i, value in enumerate(ids)}
    entity = np.full(len(labels), -1, dtype=np.int32)
    entity[used] = [number[value] for value in values]
    return entity, ids


def as_written(labels: list[str]) -> list[Any]:
    """Integers if all labels are plainly whole numbers, and otherwise the labels themselves."""
    if not all(_WHOLE.fullmatch(label) for label in labels):
        return list(labels)
    values = [Decimal(label.replace(",", ".")) for label in labels]
    return list(map(int, values)) if all(value == int(value) for value in values) else list(labels)


def lookalikes(ids: Sequence[Hashable]) -> list[str]:
    """A caution if ids differ only as typing errors do: in case, in width or by a final full stop."""
    spellings: dict[str, str] = {}
    for name in (name for name in ids if isinstance(name, str)):
        other = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            return [
                f"The ids {other!r} and {name!r} look alike, and were read as two entities. "
                "If they are one, spell them the same."
            ]
    return []


def tidy(label: str) -> str:
    """A label without the differences that nobody can see."""
    return unicodedata.normalize("NFC", label).replace("\u00a0", " ").strip()


def _factorize(casting: Casting) -> tuple[Ints, list[Any]]:
    table = casting.table
    if not casting.roles["id"]:
        return np.zeros(len(table), dtype=np.int8), [tidy(table.stem) or "track"]
    try:
        codes, uniques = pd.factorize(table.columns[casting.roles["id"][0]])
    except (TypeError, NotImplementedError):
        raise InputError(
            f"The column {casting.name('id')!r} of {table.name} holds lists. Name another with id=."
        ) from None
    values = [value.item() if isinstance(value, np.generic) else value for value in uniques.tolist()]
    values = ["" if value != value else value for value in values]  # Arrow does not take NaN as missing.
    return codes, [tidy(str(value)) for value in values] if table.text else values
