"""NumPy arrays of shape (frame, entity, 2 or 3), and archives of columns. Nothing is ever unpickled."""

from __future__ import annotations

import math
import zipfile
from collections import Counter
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from trajgroup.errors import InputError
from trajgroup.io.common import limits
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table, from_positions
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.sources.files import damage_named
from trajgroup.tracks.grid import check_grid

_DAMAGE = (ValueError, SyntaxError, TokenError)


def read_npy(request: ReadRequest) -> list[Table]:
    name = request.file.name
    with damage_named(name, *_DAMAGE), request.file.seekable() as stream:
        return [from_array(_load(stream, name), name)]


def read_npz(request: ReadRequest) -> list[Table]:
    """One array of positions, or an array for each column, as TRex writes them."""
    name = request.file.name
    arrays = {}
    with damage_named(name, *_DAMAGE), request.file.seekable() as stream, zipfile.ZipFile(stream) as archive:
        for member in archive.namelist():
            with archive.open(member) as packed:
                arrays[member.removesuffix(".npy")] = _load(packed, name)
    grids = [array for array in arrays.values() if array.ndim == 3]
    if len(grids) == len(arrays) == 1:
        return [from_array(grids[0], name)]
    lengths = Counter(len(array) for array in arrays.values() if array.ndim == 1 and len(array) > 1)
    if not lengths:
        raise NotTracksError(f"{name} has no columns of tracks. Save one array of shape (frame, entity, 2).")
    length = lengths.most_common(1)[0][0]
    table = Table("NumPy archive", [], [], np.arange(length))
    for label, array in arrays.items():
        if array.shape == (length,):
            table.append(label, array)
    return [table]


def _load(stream: IO[bytes], name: str) -> Any:
    is_first_version = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (
        npy.read_array_header_1_0(stream) if is_first_version else npy.read_array_header_2_0(stream)
    )
    if dtype.hasobject:
        raise InputError(
            f"{name} holds pickled Python objects, which could run code, and is not opened. "
            "Save a plain array of shape (frame, entity, 2), or export a CSV file."
        )
    limits.check_rows(math.prod(shape[:2]), name)
    limits.check_bytes(math.prod(shape) * dtype.itemsize, name)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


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
