"""Ships' positions from the Automatic Identification System."""

from __future__ import annotations

import numpy as np

from trajgroup.io.cells.arrow import is_one_of
from trajgroup.io.cells.labels import read_labels
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.producers.declaration import Producer

_NOT_AVAILABLE = (181, 91)
_NO_VESSELS = (
    "aton",
    "base station",
    "sar airborne",
    "search and rescue transponder",
    "man overboard device",
    "emergency pirb",
)
_AID_TO_NAVIGATION = "99"  # how the nine digits of its MMSI begin


def _hide_other_stations(table: Table, options: Options) -> Table:
    kinds = table.find("typeofmobile")
    if any(str(column).strip() == table.names[kinds] for column in options.where if kinds is not None):
        return table
    if kinds is not None:
        table.hide(
            is_one_of(table.columns[kinds], *_NO_VESSELS), "from buoys, base stations and other non-vessels"
        )
    elif "id" in table.roles:
        codes, labels = read_labels(table, table.roles["id"])
        is_aid = [len(str(label)) == 9 and str(label).startswith(_AID_TO_NAVIGATION) for label in labels]
        table.hide(np.array([*is_aid, False])[codes], "from buoys and other aids to navigation")
    return table


DANISH = Producer(
    "AIS, Danish",
    source="The README of the Danish Maritime Authority's CSV files",
    signature="typeofmobile mmsi timestamp",
    roles={"id": "mmsi", "time": "timestamp"},
    utc=True,
    dayfirst=True,
    no_position=_NOT_AVAILABLE,
    adjust=_hide_other_stations,
)
MARINE_CADASTRE = Producer(
    "AIS, MarineCadastre",
    source="MarineCadastre's files, with the column names from before and since 2025",
    signature="mmsi basedatetime",
    roles={"id": "mmsi", "time": "basedatetime"},
    utc=True,
    no_position=_NOT_AVAILABLE,
    adjust=_hide_other_stations,
)
