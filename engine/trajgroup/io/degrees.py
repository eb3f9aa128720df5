"""Longitudes and latitudes that are not plain signed degrees: 45.5S, 45°30'S, or 45.5 beside a column N/S."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup._util.arrays import Bools, Floats
from trajgroup.io import names
from trajgroup.io.roles import Casting
from trajgroup.io.table import to_arrow, to_text

_SIDES = {"x": ("east", "west"), "y": ("north", "south")}
_SIDE_COLUMNS = {
    "x": ("ew", "eastwest", "londir", "longdir", "lonhemisphere", "longituderef", "gpslongituderef"),
    "y": ("ns", "northsouth", "latdir", "lathemisphere", "latituderef", "gpslatituderef"),
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_PRIME = "\N{PRIME}"
_ANGLE = (
    rf"(?i)^\s*(?P<before>[NSEW+−-]?)\s*(?P<degrees>{_NUMBER})"
    rf"(?:[°º:\s]+(?P<minutes>{_NUMBER})(?:['{_PRIME}’:\s]+(?P<seconds>{_NUMBER}))?)?"
    rf"[°º'{_PRIME}’\x22″”\s]*(?P<after>[NSEW]?)\s*$"
)


def read_degrees(casting: Casting, axis: str, numbers: Floats, unreadable: Bools) -> tuple[Floats, Bools]:
    """Signed degrees and the unreadable cells, given what the column is as plain numbers."""
    name, (ahead, behind) = casting.name(axis), _SIDES[axis]
    if names.unit(name) == "rad":
        return np.degrees(numbers), unreadable
    if unreadable.any():
        cells = to_text(to_arrow(casting.table.columns[casting.roles[axis][0]])).filter(unreadable)
        numbers = numbers.copy()
        numbers[unreadable] = _parse(cells.combine_chunks(), ahead[0], behind[0])
        unreadable = unreadable & np.isnan(numbers)
    if sides := names.find(casting.table.names, _SIDE_COLUMNS[axis]):
        cells = to_text(to_arrow(casting.table.columns[sides[0]]))
        numbers = np.where(_is(cells, f"{behind[0]}|{behind}"), -abs(numbers), numbers)
    elif _names_side(name, behind) and not _names_side(name, ahead) and not (numbers < 0).any():
        numbers = -numbers
    return numbers, unreadable


def _names_side(name: str, side: str) -> bool:
    """As ``Latitude (S)`` and ``lat_south`` do. ``lat_s`` may as well be smoothed."""
    return any(word == side[0].upper() or word.lower() == side for word in re.findall("[A-Za-z]+", name))


def _parse(text: pa.Array, ahead: str, behind: str) -> Floats:
    """NaN for a letter of the other axis, two signs, 60 minutes, or a fraction before the last part."""
    parts = pc.extract_regex(text, _ANGLE)
    digits = (pc.utf8_lpad(parts.field(name), 1, "0") for name in ("degrees", "minutes", "seconds"))
    degrees, minutes, seconds = (
        pc.replace_substring(part, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)
        for part in digits
    )
    sign = pc.binary_join_element_wise(
        *(parts.field(name).cast(pa.string()) for name in ("before", "after")), ""
    )
    negative = _is(sign, f"[{behind}−-]")
    sound = np.asarray(parts.is_valid()) & (negative | _is(sign, f"[{ahead}+]?"))
    sound &= (minutes < 60) & (seconds < 60)
    sound &= ((degrees % 1 == 0) | (minutes + seconds == 0)) & ((minutes % 1 == 0) | (seconds == 0))
    return np.where(sound, np.where(negative, -1, 1) * (degrees + minutes / 60 + seconds / 3600), np.nan)


def _is(cells: pa.Array | pa.ChunkedArray, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(cells, rf"(?i)^\s*({pattern})\s*$").fill_null(False))
