"""NumPy arrays of shape (frame, entity, 2 or 3). Nothing is ever unpickled."""

from __future__ import annotations

import math
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy

from trajgroup.errors import InputError
from trajgroup.io import limits
from trajgroup.io.files import damage_named
from trajgroup.io.formats.request import Request
from trajgroup.io.table import Table, from_positions
from trajgroup.tracks.grid import check_grid


def read_npy(request: Request) -> list[Table]:
    name = request.file.name
    with damage_named(name, ValueError, SyntaxError, TokenError), request.file.seekable() as stream:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise InputError(
                f"{name} holds pickled Python objects, which could run code, and is not opened. "
                "Save a plain array of shape (frame, entity, 2), or export a CSV file."
            )
        limits.check_rows(math.prod(shape[:2]), name)
        limits.check_bytes(math.prod(shape) * dtype.itemsize, name)
        stream.seek(0)
        return [from_array(np.load(stream, allow_pickle=False), name)]


def from_array(array: Any, name: str) -> Table:
    """An array of shape (frame, 2) is one entity."""
    if array.ndim == 2 and array.shape[1] == 2:
        return from_positions("NumPy array", check_grid(array[:, None], name), [], name=name)
    xy = check_grid(array, name)
    table = from_positions("NumPy array", xy, range(xy.shape[1]), name=name)
    table.notes.append(
        f"The array's axes were taken as {len(xy):,} frames, {xy.shape[1]:,} entities and the position."
    )
    return table
