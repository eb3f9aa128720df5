"""Programs that follow animals, cells or players in a video, with one point for each."""

from __future__ import annotations

import numpy as np

from trajgroup.io.cells.arrow import is_one_of, is_true
from trajgroup.io.cells.numbers import read_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.producers.declaration import Producer, locate
from trajgroup.io.formats.shapes.header_rows import name_pairs
from trajgroup.io.formats.shapes.wide import from_wide


def _adjust_trackmate(table: Table, options: Options) -> Table:
    for position in table.roles.get("id", ()):
        table.hide(is_one_of(table.columns[position], "", "none"), "that are spots in no track")
    heights = locate(table, "positionz")
    if heights and not read_numbers(table, heights, options.decimal)[0][0].any():
        table.roles["z"] = ()  # A flat image has z = 0 throughout.
    return table


def _hide_ignored(table: Table, options: Options) -> Table:
    for position in locate(table, "ignore"):
        table.hide(is_true(table.columns[position]), "that are marked to be ignored")
    return table


def _is_trackr(table: Table, options: Options) -> bool:
    keys = [names.key(name) for name in table.names]
    return keys[:6] == ["id", "x", "y", "size", "frame", "track"] or {"trackfixed", "ignore", "frame"} <= set(
        keys
    )


def _adjust_trex(table: Table, options: Options) -> Table:
    """A frame without the animal has infinite coordinates, or interpolated ones."""
    lost = np.zeros(len(table), dtype=bool)
    for position in locate(table, "missing"):
        lost |= is_true(table.columns[position])
    for position in table.roles.get("x", ()):
        lost |= is_one_of(table.columns[position], "inf", "-inf")
    table.hide(lost, "in which the animal is missing")
    return table


def _number_within_arenas(table: Table, options: Options) -> Table:
    arena = locate(table, "arena")
    if arena and table.columns[arena[0]].nunique() > 1:
        table.roles["id"] = (*arena, *table.roles.get("id", ()))
        table.notes.append(
            "AnimalTA numbers the animals within each arena, so each id begins with its arena."
        )
    return table


def _is_metrica(table: Table, options: Options) -> bool:
    keys = [names.key(name) for name in table.names]
    return keys[:3] == ["period", "frame", "time"] and keys[-2:] == ["ball", ""]


def _adjust_metrica(table: Table, options: Options) -> Table:
    if options.scale is None:
        table.cautions.append(
            "Metrica's x and y run from 0 to 1 along both sides of the pitch, which distorts distances. "
            "Pass scale='105 x 68 m', or the size of your pitch."
        )
    name_pairs(table)
    long = from_wide(table, options) or table
    long.format = "Metrica"
    return long


TRACKMATE = Producer(
    "TrackMate",
    source="The table of spots that TrackMate 7 exports. `ID` numbers the spots, and row 4 has the units",
    signature="trackid positionx positiony positiont",
    roles={"id": "trackid", "time": "positiont", "x": "positionx", "y": "positiony"},
    adjust=_adjust_trackmate,
)
TRACKR = Producer(
    "trackR",
    source="The example export in trackdf. `id` numbers a frame's detections; `track_fixed` is corrected",
    signature=_is_trackr,
    roles={"id": "trackfixed|track", "time": "frame", "x": "x", "y": "y"},
    units={"x": "px", "y": "px"},
    adjust=_hide_ignored,
)
TREX = Producer(
    "TRex",
    source="The page on file formats in TRex's manual. A file is one animal, and plain X and Y are its head",
    signature="frame xwcentroid|xpcentroid ywcentroid|ypcentroid",
    roles={
        "id": "file",
        "time": "time|timecentroid|frame",
        "x": "xwcentroid|xpcentroid",
        "y": "ywcentroid|ypcentroid",
    },
    units={"time": "s", "x": "cm", "y": "cm"},
    adjust=_adjust_trex,
)
ANIMALTA = Producer(
    "AnimalTA",
    source="AnimalTA's detailed export, as the R package aniread describes it. The raw one is wide",
    signature="frame time arena ind x y",
    roles={"id": "ind", "time": "time", "x": "x", "y": "y"},
    units={"time": "s"},
    sparse=True,
    adjust=_number_within_arenas,
)
ETHOVISION = Producer(
    "EthoVision",
    source="The raw data export of EthoVision XT: a sheet or a file for each subject, and - for no position",
    signature="trialtime xcenter ycenter",
    roles={"time": "trialtime", "x": "xcenter", "y": "ycenter"},
    sparse=True,
)
METRICA = Producer(
    "Metrica",
    source="Metrica Sports' sample tracking data, and their reader in kloppy 3",
    signature=_is_metrica,
    adjust=_adjust_metrica,
)
