"""The id of each row."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.errors import InputError
from trajgroup.io.cells.labels import as_written, read_labels
from trajgroup.io.roles.column_roles import ColumnRoles


def read_ids(sources: Sequence[ColumnRoles]) -> tuple[Ints, list[Hashable]]:
    """For each row its place among the labels, or -1 if it has no id; and the labels."""
    places: dict[Hashable, int] = {}
    parts = []
    for roles in sources:
        try:
            codes, labels = read_labels(roles.table, roles.columns["id"])
        except TypeError:
            raise InputError(
                f"The column {roles.name('id')!r} of {roles.table.name} holds lists. Name another with id=."
            ) from None
        own_places = [-1 if label == "" else places.setdefault(label, len(places)) for label in labels]
        parts.append(np.array([*own_places, -1], dtype=np.int32)[codes])
    return np.concatenate(parts), list(places)


def number_entities(codes: Ints, labels: list[Hashable], text: bool) -> tuple[Ints, list[Hashable]]:
    """The entity number of each label, or -1 if no code uses it; and the sorted ids."""
    used = np.sort(pd.unique(codes))
    values: list[Any] = [labels[i] for i in used]
    if text:
        values = as_written([str(value) for value in values])
    elif all(isinstance(value, float) and value.is_integer() for value in values):
        values = [int(value) for value in values]
    try:
        ids = sorted(set(values))
    except TypeError:
        ids = sorted(set(values), key=_numbers_first)
    number = {value: i for i, value in enumerate(ids)}
    entity = np.full(len(labels), -1, dtype=np.int32)
    entity[used] = [number[value] for value in values]
    return entity, ids


def _numbers_first(value: Any) -> tuple[int, Any, str]:
    return (0, value, "") if isinstance(value, numbers.Real) else (1, 0, repr(value))
