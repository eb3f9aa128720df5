"""DeepLabCut CSV files and SLEAP analysis files. An animal is at the mean of its body parts."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.errors import InputError
from trajgroup.io import limits
from trajgroup.io.files import damage_named
from trajgroup.io.formats.request import Request
from trajgroup.io.numbers import read_numbers
from trajgroup.io.options import Options
from trajgroup.io.table import NotTracksError, Table, from_positions
from trajgroup.report import counted, listing


def from_deeplabcut(table: Table, options: Options) -> Table | None:
    levels = {row[0].lower(): row[1:] for row in [*table.above, table.names]}
    if not {"bodyparts", "coords"} <= levels.keys():
        return None
    animals = levels.get("individuals", [""] * len(levels["coords"]))
    # DeepLabCut files the landmarks that belong to no animal under "single".
    labels = [
        (i + 1, animal, part, coord)
        for i, (animal, part, coord) in enumerate(
            zip(animals, levels["bodyparts"], levels["coords"], strict=False)
        )
        if coord in ("x", "y", "z", "likelihood") and (animal != "single" or set(animals) == {"single"})
    ]
    ids = list(dict.fromkeys(label[1] for label in labels))
    parts = list(dict.fromkeys(label[2] for label in labels))
    axes = ["x", "y", "z"] if "z" in levels["coords"] else ["x", "y"]
    chosen = _choose_parts(parts, options.bodypart, table.name)
    labels = [label for label in labels if label[2] in chosen]
    points = np.full((len(table), len(ids), len(chosen), len(axes) + 1), np.nan)
    numbers = read_numbers(table, [label[0] for label in labels], options.decimal)
    for (_, animal, part, coord), (values, _) in zip(labels, numbers, strict=True):
        points[:, ids.index(animal), chosen.index(part), [*axes, "likelihood"].index(coord)] = values
    unlikely = points[..., -1] < options.min_likelihood
    points[unlikely] = np.nan
    frames = table.columns[0].to_numpy(dtype=object)
    poses = _table("DeepLabCut", points[..., :-1], ids if any(ids) else [], chosen, frames)
    poses.rows, poses.ragged, poses.cautions = table.rows[poses.rows], table.ragged, table.cautions
    if unlikely.any():
        (poses.cautions if unlikely.mean() > 0.5 else poses.notes).append(
            f"Ignored {counted(int(unlikely.sum()), 'point')} below min_likelihood={options.min_likelihood}."
        )
    return poses


def read_sleap(request: Request) -> list[Table]:
    import h5py

    name = request.file.name
    damage = damage_named(name, KeyError, ValueError, TypeError, RuntimeError)
    with damage, request.file.seekable() as stream, h5py.File(stream, "r") as store:
        tracks, parts, ids = (_dataset(store, key, name) for key in ("tracks", "node_names", "track_names"))
        parts, ids = ([_text(label) for label in labels[()]] for labels in (parts, ids))
        points = np.transpose(tracks[()], _axis_order(store))
    if points.shape[2:] not in [(len(parts), 2), (len(parts), 3)] or len(ids) not in (0, points.shape[1]):
        raise InputError(f"The tracks of {name} do not match their names. Export the analysis file again.")
    chosen = _choose_parts(parts, request.options.bodypart, name)
    if len(set(ids)) < points.shape[1] > 1:
        ids = [f"{label} ({i})" for i, label in enumerate(ids)] or list(range(points.shape[1]))
    return [_table("SLEAP", points[:, :, [parts.index(part) for part in chosen]].astype(float), ids, chosen)]


def _dataset(store: Any, key: str, name: str) -> Any:
    """A dataset that lies in the file itself. HDF5 can also point at other files of this machine."""
    import h5py

    data = store[key] if isinstance(store.get(key, getlink=True), h5py.HardLink) else None
    if not isinstance(data, h5py.Dataset) or data.is_virtual or data.external:
        raise NotTracksError(
            f"{name} is an HDF5 file, but not a SLEAP analysis file. "
            "In SLEAP, export the analysis HDF5 file; in DeepLabCut, save the results as CSV."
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


def _choose_parts(parts: list[str], wanted: Any, name: str) -> list[str]:
    if wanted is None:
        return parts
    if not isinstance(wanted, list | tuple):
        wanted = [wanted] if wanted in parts else [part.strip() for part in str(wanted).split(",")]
    if not wanted or any(part not in parts for part in wanted):
        raise InputError(f"bodypart={listing(wanted)!r}: {name} has the body parts {listing(parts, 30)}.")
    return list(dict.fromkeys(wanted))


def _table(format: str, points: Floats, ids: Sequence[Any], parts: list[str], frames: Any = None) -> Table:
    """`points` has the shape (frame, animal, part, axis)."""
    seen = np.isfinite(points).all(axis=3, keepdims=True)
    with np.errstate(invalid="ignore"):
        centres = np.where(seen, points, 0).sum(axis=2) / seen.sum(axis=2)
    table = from_positions(format, centres, ids, frames, unit="px" if points.shape[3] == 2 else "")
    table.roles = {axis: (table.names.index(axis),) for axis in "xy"}
    where = (
        f"the body part {parts[0]!r}" if len(parts) == 1 else f"the mean of those seen of {listing(parts, 4)}"
    )
    table.notes.append(f"An animal's position is {where}.")
    return table
