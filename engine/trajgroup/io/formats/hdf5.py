"""The HDF5 files of SLEAP and idtracker.ai. Only plain arrays are read: nothing is unpickled."""

from __future__ import annotations

import json
import math
import numbers
from typing import Any

import numpy as np

from trajgroup.errors import InputError
from trajgroup.io.common import limits
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table, from_positions
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.formats.shapes.poses import choose_parts, mean_of_seen
from trajgroup.io.sources.files import damage_named
from trajgroup.tracks.grid import check_grid


def read_hdf5(request: ReadRequest) -> list[Table]:
    import h5py

    name = request.file.name
    damage = damage_named(name, KeyError, ValueError, TypeError, RuntimeError)
    with damage, request.file.seekable() as stream, h5py.File(stream, "r") as store:
        if store.get("trajectories", getlink=True) is not None:
            return [_read_idtrackerai(store, name)]
        return [_read_sleap(store, name, request.options)]


def _read_idtrackerai(store: Any, name: str) -> Table:
    """As idtracker.ai 6 writes it: an array (frame, animal, axis), and the video's facts as attributes."""
    xy = check_grid(_dataset(store, "trajectories", name)[()], name)
    labels = [_text(label) for label in np.atleast_1d(store.attrs.get("identities_labels", []))]
    named = len(set(labels)) == len(labels) == xy.shape[1] and not all(map(str.isdigit, labels))
    table = from_positions(
        "idtracker.ai", xy, labels if named else range(1, xy.shape[1] + 1), name=name, unit="px"
    )
    rate = store.attrs.get("frames_per_second")
    if isinstance(rate, numbers.Real) and float(rate) > 0:
        table.frame_rate = float(rate)
    return table


def _read_sleap(store: Any, name: str, options: Options) -> Table:
    tracks = _dataset(store, "tracks", name)
    parts = [_text(label) for label in _dataset(store, "node_names", name)[()]]
    ids: list[Any] = [_text(label) for label in _dataset(store, "track_names", name)[()]]
    points = np.transpose(tracks[()], _axis_order(store)).astype(float)
    animals = points.shape[1]
    if points.shape[2:] not in [(len(parts), 2), (len(parts), 3)] or len(ids) not in (0, animals):
        raise InputError(f"The tracks of {name} do not match their names. Export the analysis file again.")
    about = Table("SLEAP", [], [], np.empty(0, np.int64), name=name)
    chosen = [parts.index(part) for part in choose_parts(parts, options, about)]
    if len(set(ids)) < animals > 1:
        ids = [f"{label} ({i})" for i, label in enumerate(ids)] or list(range(animals))
    unit = "px" if points.shape[3] == 2 else ""
    table = from_positions("SLEAP", mean_of_seen(points[:, :, chosen]), ids, name=name, unit=unit)
    table.notes = about.notes
    table.body_parts = about.body_parts
    return table


def _dataset(store: Any, key: str, name: str) -> Any:
    """A dataset that lies in the file itself. HDF5 can also point at other files of this machine."""
    import h5py

    data = store[key] if isinstance(store.get(key, getlink=True), h5py.HardLink) else None
    if not isinstance(data, h5py.Dataset) or data.is_virtual or data.external:
        raise NotTracksError(
            f"{name} is an HDF5 file, but not a SLEAP analysis file or idtracker.ai's trajectories. "
            "In SLEAP, export the analysis HDF5 file. DeepLabCut's holds pickles, which could run code: "
            "save its results as CSV."
        )
    limits.check_rows(math.prod(data.shape) / 2, name)
    limits.check_bytes(math.prod(data.shape) * data.dtype.itemsize, name)
    return data


def _axis_order(store: Any) -> list[int]:
    """Where the axes frame, track, node and xy are. Older files do not name them."""
    stored = ["track", "xy", "node", "frame"]
    if not store.attrs.get("transpose", True):
        stored.reverse()
    dims = store["tracks"].attrs.get("dims", stored)
    dims = json.loads(dims) if isinstance(dims, str | bytes) else [_text(dim) for dim in dims]
    return [dims.index(axis) for axis in ("frame", "track", "node", "xy")]


def _text(label: Any) -> str:
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)
