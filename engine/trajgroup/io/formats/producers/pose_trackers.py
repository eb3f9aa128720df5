"""Programs that follow the body parts of animals in a video."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from trajgroup.io.cells.arrow import has_values
from trajgroup.io.cells.numbers import read_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.producers.declaration import Producer, locate
from trajgroup.io.formats.shapes.melting import may_melt
from trajgroup.io.formats.shapes.poses import Body, choose_parts, melt_bodies

_UNTRACKED = (
    "{} has several animals in a frame and no tracks, so they were numbered in the order of the columns, "
    "which may change from frame to frame. Run SLEAP's tracker, and export again."
)


def _header_levels(table: Table) -> dict[str, list[str]]:
    return {row[0].lower(): row for row in [*table.above, table.names] if row}


def _read_deeplabcut(table: Table, options: Options) -> Table:
    levels = _header_levels(table)
    animals = levels.get("individuals", [""] * len(table.names))
    bodies: dict[str, Body] = {}
    for position, (animal, part, coord) in enumerate(
        zip(animals, levels["bodyparts"], levels["coords"], strict=False)
    ):
        if coord in ("x", "y", "z", "likelihood"):
            body = bodies.setdefault(animal, Body(animal or None, {}))
            body.parts.setdefault(part, {})[coord] = position
    if len(bodies) > 1 and "single" in bodies:
        del bodies["single"]
        table.notes.append(
            "The points under 'single' are landmarks that belong to no animal, and were left out."
        )
    table.names = ["frame", *table.names[1:]]
    if re.search(r"\d\.\w{3,4}'$", table.cell(0, 0)) and not table.cell(0, 0)[-2].isdigit():
        # Labelled frames are named after their image, such as img0042.png.
        table.columns[0] = table.columns[0].astype(str).str.extract(r"(\d+)\.\w+$")[0]
    table.text = False  # An animal called 1 stays "1".
    return melt_bodies(table, list(bodies.values()), [0], "" if "z" in levels["coords"] else "px", options)


def _prefer_filtered(tables: list[Table], options: Options) -> list[Table]:
    """DeepLabCut saves the filtered poses beside the raw ones."""
    by_stem = {table.stem: table for table in tables}
    kept = []
    for table in tables:
        if filtered := by_stem.get(f"{table.stem}_filtered"):
            filtered.cautions.append(
                f"Passed over {table.name}, since {filtered.name} holds the same animals after filtering."
            )
        else:
            kept.append(table)
    return kept


def _find_parts(table: Table, pattern: str) -> dict[str, dict[str, int]]:
    """The columns of each part, by a pattern with groups for the part and the axis."""
    parts: dict[str, dict[str, int]] = {}
    for position, name in enumerate(table.names):
        if match := re.fullmatch(pattern, name):
            parts.setdefault(match[1], {})[match[2]] = position
    return {part: axes for part, axes in parts.items() if {"x", "y"} <= axes.keys()}


def _is_sleap(table: Table, options: Options, *columns: str) -> bool:
    return may_melt(options) and {"frame_idx", *columns} <= set(table.names)


def _melt_sleap(table: Table, bodies: list[Body], options: Options) -> Table:
    shared = [
        table.names.index(name) for name in ("frame_idx", "video_path", "video_idx") if name in table.names
    ]
    return melt_bodies(table, bodies, shared, "px", options)


def _read_sleap_slots(table: Table, options: Options) -> Table:
    """Each row is a frame, with a slot for each animal. An animal may change its slot."""
    slots = [name.removesuffix(".track") for name in table.names if re.fullmatch(r"inst\d+\.track", name)]
    tracks = [table.columns[table.names.index(f"{slot}.track")] for slot in slots]
    owners: list[object] = list(tracks)
    if not any(map(has_values, tracks)):
        owners = list(range(len(slots)))
        if len(slots) > 1:
            table.cautions.append(_UNTRACKED.format(table.name))
    bodies = [
        Body(owner, _find_parts(table, rf"{slot}\.(.+)\.([xy])"))
        for slot, owner in zip(slots, owners, strict=True)
    ]
    return _melt_sleap(table, bodies, options)


def _read_sleap_instances(table: Table, options: Options) -> Table:
    track = locate(table, "track")
    body = Body(table.columns[track[0]] if track else None, _find_parts(table, r"(.+)\.([xy])"))
    return _melt_sleap(table, [body], options)


def _read_sleap_points(table: Table, options: Options) -> Table:
    """Each row is one body part. The rows of an animal and frame become one, at their mean."""
    nodes = table.columns[table.names.index("node")].astype(str)
    chosen = nodes.isin(choose_parts(nodes.unique().tolist(), options, table)).to_numpy()
    axes = [table.names.index(axis) for axis in "xy"]
    points = np.column_stack([values for values, _ in read_numbers(table, axes, options.decimal)])
    points[~chosen | np.isnan(points).any(axis=1)] = np.nan
    keys = [table.columns[table.names.index(name)] for name in ("track", "frame_idx")]
    repeats = nodes.groupby([*keys, nodes], dropna=False).cumcount()  # of several animals without a track
    animal_and_frame = nodes.groupby([*keys, repeats], dropna=False).ngroup().to_numpy()
    centres = pd.DataFrame(points).groupby(animal_and_frame).mean()
    _, first_rows = np.unique(animal_and_frame, return_index=True)
    kept = names.find(table.names, ["track", "frameidx", "videopath", "videoidx"])
    table.names = [table.names[position] for position in kept]
    table.columns = [table.columns[position].take(first_rows).reset_index(drop=True) for position in kept]
    table.rows = table.rows[first_rows]
    table.units = {}
    for axis, values in zip("xy", centres.to_numpy().T, strict=True):
        table.roles[axis] = (table.append(axis, values, "px"),)
    return table


def _is_anipose(table: Table, options: Options) -> bool:
    return (
        may_melt(options) and "fnum" in table.names and any(name.endswith("_ncams") for name in table.names)
    )


def _read_anipose(table: Table, options: Options) -> Table:
    body = Body(None, _find_parts(table, r"(.+)_([xyz])"))
    return melt_bodies(table, [body], [table.names.index("fnum")], "", options)


_SLEAP_SOURCE = "The CSV layouts that sleap-io 0.9 writes"

DEEPLABCUT = Producer(
    "DeepLabCut",
    source="DeepLabCut's results, as a CSV file or a DataFrame, with one animal or several",
    signature=lambda table, options: (
        {"bodyparts", "coords"} <= _header_levels(table).keys() and len(table) > 0
    ),
    adjust=_read_deeplabcut,
    reconcile=_prefer_filtered,
)
SLEAP_SLOTS = Producer(
    "SLEAP",
    source=_SLEAP_SOURCE,
    signature=lambda table, options: _is_sleap(table, options, "inst0.track"),
    adjust=_read_sleap_slots,
)
SLEAP_INSTANCES = Producer(
    "SLEAP",
    source=_SLEAP_SOURCE,
    signature=lambda table, options: (
        _is_sleap(table, options, "track")
        and str(options.id) in ("None", "id", "file")
        and bool(_find_parts(table, r"(.+)\.([xy])"))
    ),
    adjust=_read_sleap_instances,
)
SLEAP_POINTS = Producer(
    "SLEAP",
    source=_SLEAP_SOURCE,
    signature=lambda table, options: (
        _is_sleap(table, options, "node", "track", "x", "y") and options.id != "node"
    ),
    sparse=True,
    adjust=_read_sleap_points,
)
ANIPOSE = Producer(
    "Anipose",
    source="The pose-3d files that Anipose 1.1 writes: the body parts of one animal, and the frame in `fnum`",
    signature=_is_anipose,
    adjust=_read_anipose,
)
