"""The exports of Movebank, AIS services and the Starkey project, known by their columns."""

from __future__ import annotations

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools
from trajgroup.io import names
from trajgroup.io.options import Options
from trajgroup.io.table import Table

_MOVEBANK_IDS = ("individuallocalidentifier", "individualid", "taglocalidentifier", "tagid")


def from_movebank(table: Table, options: Options) -> Table | None:
    if not _claim(table, "Movebank", time=["timestamp"], x=["locationlong"], y=["locationlat"]):
        return None
    for position in names.find(table.names, _MOVEBANK_IDS):
        if not _is(table.columns[position], "", "na").all():
            table.roles["id"] = (position,)
            break
    # "visible" sums up the other marks, and the owner may have overruled them.
    if visible := names.find(table.names, ["visible"]):
        table.hidden = _is(table.columns[visible[0]], "false", "f", "0")
    elif marks := names.find(table.names, ["manuallymarkedoutlier", "algorithmmarkedoutlier"]):
        table.hidden = np.any([_is(table.columns[mark], "true", "t", "1") for mark in marks], axis=0)
    return table


def from_ais(table: Table, options: Options) -> Table | None:
    danish = names.find(table.names, ["typeofmobile"])
    if danish and _claim(table, "AIS, Danish", id=["mmsi"], time=["timestamp"]):
        table.dayfirst = True
    elif not _claim(table, "AIS, MarineCadastre", id=["mmsi"], time=["basedatetime"]):
        return None
    table.no_position = (181, 91)
    return table


def from_starkey(table: Table, options: Options) -> Table | None:
    if not _claim(table, "Starkey", id=["id"], time=["gmdate", "gmtime"], x=["utme"], y=["utmn"]):
        return None
    table.unit = "m"
    return table


def _claim(table: Table, format: str, **keys: list[str]) -> bool:
    """Give the columns their roles, if all are there. These formats all keep their times in UTC."""
    roles = {role: tuple(names.find(table.names, wanted)) for role, wanted in keys.items()}
    if any(len(roles[role]) != len(wanted) for role, wanted in keys.items()):
        return False
    table.format, table.roles, table.utc = format, roles | table.roles, True
    return True


def _is(column: pd.Series, *words: str) -> Bools:
    """Which cells are one of these words. A missing cell is the empty word."""
    codes, values = pd.factorize(column)
    return np.array([str(value).strip().lower() in words for value in values] + ["" in words])[codes]
