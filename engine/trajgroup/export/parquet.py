"""Parquet, with members as lists and the parameters in the file's metadata."""

from __future__ import annotations

import json
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd

from trajgroup.export.values import ID_COLUMNS, MEMBER_COLUMNS

_INT64_LIMIT = 2**63


def write_parquet(frame: pd.DataFrame, path: Path, about: dict[str, Any], ids: list[Hashable]) -> None:
    """Ids keep their type if all of them are whole or all are floats, and otherwise become text."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    spell: Any = str
    kind = pa.string()
    if all(isinstance(name, int) and abs(name) < _INT64_LIMIT for name in ids):
        spell = int
        kind = pa.int64()
    elif all(isinstance(name, float) for name in ids):
        spell = float
        kind = pa.float64()
    columns = {}
    for name, column in frame.items():
        if name in MEMBER_COLUMNS:
            columns[name] = pa.array([list(map(spell, members)) for members in column], pa.list_(kind))
        elif name in ID_COLUMNS:
            columns[name] = pa.array(map(spell, column), kind)
        else:
            columns[name] = pa.array(column)
    # pandas reads the second key into DataFrame.attrs.
    metadata = {"trajgroup": json.dumps(about), "PANDAS_ATTRS": json.dumps({"trajgroup": about})}
    pq.write_table(pa.table(columns, metadata=metadata), path)
