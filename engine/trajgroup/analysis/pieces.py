"""Large tables in *pieces*: frames of consecutive rows, in which entities are still numbers.

A column of an Arrow type holds an entity's number in each row, or a list of them. No other column of a piece
has such a type. A piece becomes a frame with the user's ids, or a file without an object for each member.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup._util.arrays import Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core import EntitySets, name_tuples
from trajgroup.tracks import Trajectories
from trajgroup.tracks.trajectories import id_index


def coded_entities(entities: Ints) -> Any:
    """A column of single entities, in which -1 is none."""
    return pd.arrays.ArrowExtensionArray(pa.array(entities, mask=entities < 0))


def coded_sets(sets: EntitySets) -> Any:
    return pd.arrays.ArrowExtensionArray(pa.ListArray.from_arrays(sets.first.astype(np.int32), sets.entities))


def coded_columns(piece: pd.DataFrame) -> dict[Any, pa.Array]:
    """The columns of a piece that hold entities."""
    names = (name for name, dtype in piece.dtypes.items() if isinstance(dtype, pd.ArrowDtype))
    return {name: pa.chunked_array(piece[name].array.__arrow_array__()).combine_chunks() for name in names}


def holds_sets(column: pa.Array) -> bool:
    return isinstance(column, pa.ListArray)


def assemble(tracks: Trajectories, pieces: Iterable[pd.DataFrame], report: Callback = silent) -> pd.DataFrame:
    """One frame with the user's ids, and a tuple for each set.

    The columns are joined one at a time, so that only one exists twice and no step takes long.
    """
    names = id_index(tracks.ids)
    parts: dict[Any, list[pd.Series]] = defaultdict(list)
    for piece in pieces:
        for name, column in coded_columns(piece).items():
            if holds_sets(column):
                piece[name] = name_tuples(
                    tracks, EntitySets(column.offsets.to_numpy(), column.values.to_numpy())
                )
            else:
                piece[name] = names[column.to_numpy()]
        for name, part in piece.items():
            parts[name].append(part.copy())  # A view would keep the piece's other columns.
    columns: dict[Any, pd.Series] = {}
    for name in parts:
        report("Joining the table", len(columns) / len(parts))
        columns[name] = pd.concat(parts[name], ignore_index=True)
        parts[name].clear()
    return pd.DataFrame(columns, copy=False)
