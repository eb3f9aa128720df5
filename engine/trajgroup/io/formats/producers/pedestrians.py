"""The data sets and tools of pedestrian tracking. Most have no header, and are known by their numbers."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats
from trajgroup.errors import InputError
from trajgroup.io.cells.arrow import is_one_of, to_arrow
from trajgroup.io.cells.numbers import parse_numbers, read_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.producers.declaration import Producer

_HEAD = 200
_MOST_FRAMES = 1e8


def _numeric_head(table: Table, options: Options, *, frame: int, id: int, columns: int) -> Floats | None:
    """The first rows, if they are numbers with a frame and an id, and the user names no others."""
    if table.headed or not len(table):
        return None
    if str(options.time) not in ("None", str(frame), "frame") or str(options.id) not in (
        "None",
        str(id),
        "id",
    ):
        return None
    head = np.column_stack(
        [parse_numbers(to_arrow(column[:_HEAD]), ".")[0] for column in table.columns[:columns]]
    )
    head = head[~np.isnan(head).any(axis=1)]
    if len(head) <= min(len(table), _HEAD) / 2 or (head[:, [frame, id]] % 1).any():
        return None
    return head if 0 <= head[:, frame].min() <= head[:, frame].max() < _MOST_FRAMES else None


def _name_columns(table: Table, header: list[str]) -> None:
    table.names = header
    table.headed = True
    table.roles = {"time": (header.index("frame"),), "id": (header.index("id"),), "z": ()}
    table.certain = {"id", "time"}


def _is_obsmat(table: Table, options: Options) -> bool:
    head = _numeric_head(table, options, frame=0, id=1, columns=8) if len(table.names) == 8 else None
    return head is not None and not head[:, [3, 6]].any()


def _read_obsmat(table: Table, options: Options) -> Table:
    _name_columns(table, ["frame", "id", "x", "z", "y", "vx", "vz", "vy"])
    table.roles |= {"x": (2,), "y": (4,)}
    table.units = {2: "m", 4: "m"}
    return table


def _is_mot(table: Table, options: Options) -> bool:
    head = _numeric_head(table, options, frame=0, id=1, columns=10) if len(table.names) in (9, 10) else None
    if head is None:
        return False
    sizes = head[:, 4:6]
    has_boxes = (sizes >= 0).all() and np.median(sizes) >= 2
    return bool(has_boxes and ((abs(head[:, 6]) <= 1).all() or (head[:, 7:] == -1).all()))


def _read_mot(table: Table, options: Options) -> Table:
    rest = ["class", "visibility"] if len(table.names) == 9 else ["world x", "world y", "world z"]
    _name_columns(table, ["frame", "id", "left", "top", "width", "height", "conf", *rest])
    ids, left, top, width, height, conf, *world = (
        values for values, _ in read_numbers(table, range(1, len(table.names)), ".")
    )
    if (ids == -1).all():
        raise InputError(
            f"{table.name} holds MOTChallenge detections, which have no ids. Run a tracker on them."
        )
    table.hide(ids == -1, "with the id -1, which are detections that belong to no track")
    if set(np.unique(conf[~np.isnan(conf)])) == {0, 1}:
        table.hide(conf == 0, "whose conf of 0 marks a box to ignore")
    if len(world) == 3:
        _blank_unknown_world(table, (world[0] == -1) & (world[1] == -1))
    table.roles["x"] = (table.append("foot x", left + width / 2, "px"),)
    table.roles["y"] = (table.append("foot y", top + height, "px"),)
    table.notes.append("'foot x' and 'foot y' are the middle of the lower edge of each box.")
    return table


def _blank_unknown_world(table: Table, unknown: np.ndarray) -> None:
    for position in names.find(table.names, ["worldx", "worldy", "worldz"]):
        table.columns[position] = table.columns[position].mask(unknown, "")
    if unknown.all():
        table.notes.append("The world coordinates are all -1, which means that there are none.")


def _is_stanford_drone(table: Table, options: Options) -> bool:
    head = _numeric_head(table, options, frame=5, id=0, columns=9) if len(table.names) == 10 else None
    if head is None or not table.cell(9, 0)[1:2].isalpha():
        return False
    return bool(np.isin(head[:, 6:], (0, 1)).all() and (head[:, 1:3] <= head[:, 3:5]).all())


def _read_stanford_drone(table: Table, options: Options) -> Table:
    _name_columns(
        table, ["id", "xmin", "ymin", "xmax", "ymax", "frame", "lost", "occluded", "generated", "label"]
    )
    left, top, right, bottom = (values for values, _ in read_numbers(table, range(1, 5), "."))
    table.hide(is_one_of(table.columns[6], "1"), "that are marked as lost from view")
    table.roles["x"] = (table.append("centre x", (left + right) / 2, "px"),)
    table.roles["y"] = (table.append("centre y", (top + bottom) / 2, "px"),)
    table.notes.append("'centre x' and 'centre y' are the middle of each box.")
    return table


def _is_petrack(table: Table, options: Options) -> bool:
    keys = [names.key(name) for name in table.names[:5]]
    comments = [row[0] for row in [*table.above, table.names] if row and row[0].startswith("#")]
    return bool(comments) and keys in (["id", "frame", "x", "y", "z"], ["persid", "frame", "x", "y", "z"])


def _read_petrack(table: Table, options: Options) -> Table:
    table.roles = {"id": (0,), "time": (1,), "x": (2,), "y": (3,)}
    if stated := re.search(r"(?i)\bin (c?m)\b", " ".join(cell for row in table.above for cell in row)):
        table.units = {position: table.unit(position) or stated[1].lower() for position in (2, 3, 4)}
    heights = pd.DataFrame({"id": table.columns[0], "z": table.columns[4]}).drop_duplicates()
    if not heights["id"].duplicated().any() and options.z is None:
        table.roles["z"] = ()
        table.notes.append(
            f"{table.names[4]!r} never changes for a person, so it is body height and no position."
        )
    return table


OBSMAT = Producer(
    "ETH/UCY obsmat",
    source="The ETH walking pedestrians data set (Pellegrini et al. 2009)",
    signature=_is_obsmat,
    adjust=_read_obsmat,
)
MOT = Producer("MOTChallenge", source="MOTChallenge's file format", signature=_is_mot, adjust=_read_mot)
STANFORD_DRONE = Producer(
    "Stanford Drone",
    source="The README of the Stanford Drone Dataset (Robicquet et al. 2016)",
    signature=_is_stanford_drone,
    adjust=_read_stanford_drone,
)
PETRACK = Producer(
    "PeTrack",
    source="The Jülich pedestrian data archive, and its loader in PedPy 1.5",
    signature=_is_petrack,
    adjust=_read_petrack,
)
