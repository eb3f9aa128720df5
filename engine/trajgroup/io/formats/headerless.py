"""The benchmarks of pedestrian tracking, which have no header and are known by the shape of their numbers."""

from __future__ import annotations

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats
from trajgroup.errors import InputError
from trajgroup.io.numbers import parse_numbers, read_numbers
from trajgroup.io.options import Options
from trajgroup.io.table import Table, to_arrow

_BOX = ["frame", "id", "left", "top", "width", "height", "conf"]


def from_obsmat(table: Table, options: Options) -> Table | None:
    head = _head(table, options, widths=(8,))
    if head is None or head[:, [3, 6]].any():
        return None
    table.format, table.unit, table.headed = "ETH/UCY obsmat", "m", True
    table.names = ["frame", "id", "x", "z", "y", "vx", "vz", "vy"]
    table.roles = {"time": (0,), "id": (1,), "x": (2,), "y": (4,), "z": ()}
    return table


def from_mot(table: Table, options: Options) -> Table | None:
    head = _head(table, options, widths=(9, 10))
    if head is None or (head[:, 4:6] < 0).any() or np.median(head[:, 4:6]) < 2:
        return None
    if (abs(head[:, 6]) > 1).any() and (head[:, 7:] != -1).any():
        return None
    if (head[:, 1] == -1).all():
        raise InputError(
            f"{table.name} holds MOTChallenge detections, which have no ids. Run a tracker on them."
        )
    (left, _), (top, _), (width, _), (height, _), (conf, _) = read_numbers(table, range(2, 7), ".")
    rest = ["class", "visibility"] if len(table.names) == 9 else ["world x", "world y", "world z"]
    table.format, table.unit, table.headed = "MOTChallenge", "px", True
    table.names = [*_BOX, *rest, "foot x", "foot y"]
    table.columns += [pd.Series(left + width / 2), pd.Series(top + height)]
    table.roles = {"time": (0,), "id": (1,), "x": (len(table.names) - 2,), "y": (len(table.names) - 1,)}
    if set(np.unique(conf[~np.isnan(conf)])) == {0, 1}:  # In ground truth, 0 marks a box to ignore.
        table.hidden = conf == 0
    table.notes.append("'foot x' and 'foot y' are the middle of the lower edge of each box.")
    return table


def _head(table: Table, options: Options, widths: tuple[int, ...]) -> Floats | None:
    """The first rows, if they are numbers that begin with a frame and an id, and the user does not differ."""
    if table.headed or len(table.names) not in widths or not len(table):
        return None
    if str(options.time) not in ("None", "0", "frame") or str(options.id) not in ("None", "1", "id"):
        return None
    head = np.column_stack([parse_numbers(to_arrow(column[:200]), ".")[0] for column in table.columns])
    head = head[~np.isnan(head).any(axis=1)]
    frames_and_ids = len(head) > min(len(table), 200) / 2 and not (head[:, :2] % 1).any()
    return head if frames_and_ids and 0 <= head[:, 0].min() <= head[:, 0].max() < 1e8 else None
