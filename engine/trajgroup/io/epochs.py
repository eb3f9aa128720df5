"""Times that are numbers: plain counts, or dates in disguise."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.errors import InputError
from trajgroup.io import names

_MICROSECONDS = {"epoch_s": 10**6, "epoch_ms": 10**3, "epoch_us": 1, "epoch_ns": 1e-3}
_YEARS_1990_TO_2100 = (631_152_000e6, 4_102_444_800e6)
_EXCEL_1970 = 25_569
_EXCEL_1990_TO_2050 = (32_874, 54_789)

MEANINGS = {
    "epoch_s": "seconds since 1970",
    "epoch_ms": "milliseconds since 1970",
    "epoch_us": "microseconds since 1970",
    "epoch_ns": "nanoseconds since 1970",
    "excel": "a spreadsheet's days since 1900",
}


def guess_meaning(values: Floats, name: str, where: str) -> str:
    """A key of MEANINGS, or "number"."""
    values = values[values > 0]  # A device without a fix may write 0.
    if not len(values) or names.unit(name) == "frames":
        return "number"
    values = values[:: len(values) // 100_000 + 1]
    shares = {meaning: _is_recent(values, meaning).mean() for meaning in _MICROSECONDS}
    best = max(shares, key=shares.__getitem__)
    if shares[best] > 0.9:
        return best
    if sum(shares.values()) > 0.9:
        mixed = " and ".join(MEANINGS[meaning] for meaning, share in shares.items() if share)
        raise InputError(f"{where} seems to mix {mixed}. Use one unit, or pass time_unit='number'.")
    low, high = _EXCEL_1990_TO_2050
    if names.unit(name) or ((values >= low) & (values <= high)).mean() <= 0.9:
        return "number"
    if "date" in names.key(name):
        return "excel"
    if (abs(values - values.round(3)) > 1e-9).any():
        raise InputError(
            f"{where} holds numbers such as {values[0]:.5f}, which may be a spreadsheet's dates. "
            "Pass time_unit='excel' if they are, or else time_unit='s' or time_unit='number'."
        )
    return "number"


def to_micros(values: NDArray[Any], meaning: str, guessed: bool) -> tuple[Ints, Bools]:
    """Microseconds since 1970, and which of them can be believed."""
    if meaning == "excel":
        scaled = np.rint((values - _EXCEL_1970) * 86_400_000.0) * 1000  # A spreadsheet keeps milliseconds.
    else:
        scaled = np.rint(values * float(_MICROSECONDS[meaning]))
    sound = abs(scaled) < 9e15
    if guessed:
        sound &= (scaled > 0) & (scaled < _YEARS_1990_TO_2100[1]) & (scaled > _YEARS_1990_TO_2100[0] / 2)
    if meaning == "epoch_ns" and values.dtype.kind == "i":
        return (values + 500) // 1000, sound
    return np.where(sound, scaled, 0).astype(np.int64), sound


def _is_recent(values: Floats, meaning: str) -> Bools:
    low, high = (bound / _MICROSECONDS[meaning] for bound in _YEARS_1990_TO_2100)
    return (values >= low) & (values < high)
