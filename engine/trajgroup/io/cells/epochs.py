"""Times that are numbers: plain counts, or dates in disguise."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.errors import InputError
from trajgroup.io.common import names
from trajgroup.io.common.questions import Answer, Question

SERIAL_DATE = r"[345]\d{4}([.,]0*)?"  # a spreadsheet's number for a day from 1982 to 2064
SHARE_OF_DAY = r"(0|0?[.,]\d+|\d([.,]\d+)?[eE]-\d+)"
MEANINGS = {
    "epoch_s": "seconds since 1970",
    "epoch_ms": "milliseconds since 1970",
    "epoch_us": "microseconds since 1970",
    "epoch_ns": "nanoseconds since 1970",
    "excel": "a spreadsheet's count of days",
}

_MICROSECONDS = {"epoch_s": 10**6, "epoch_ms": 10**3, "epoch_us": 1, "epoch_ns": 1e-3}
_YEAR_1990 = 631_152_000e6  # in microseconds since 1970
_YEAR_2100 = 4_102_444_800e6
_SERIALS_1990_TO_2050 = (32_874, 54_789)
_NEARLY_ALL = 0.9
_SAMPLE = 100_000
CENTURIES = 9 * 10**15  # the microseconds either side of 1970 that pandas can hold


def serial_of_1970(counts_from_1904: bool) -> int:
    return 24_107 if counts_from_1904 else 25_569


def guess_meaning(values: Floats, name: str, unit: str, where: str) -> str:
    """A key of MEANINGS, or "number". `name` and `unit` are the column's."""
    values = values[values > 0]  # A device without a fix may write 0.
    if not len(values) or unit == "frames":
        return "number"
    values = values[:: len(values) // _SAMPLE + 1]
    shares = {meaning: _is_recent(values, meaning).mean() for meaning in _MICROSECONDS}
    best = max(shares, key=shares.__getitem__)
    if shares[best] > _NEARLY_ALL:
        return best
    if sum(shares.values()) > _NEARLY_ALL:
        mixed = " and ".join(MEANINGS[meaning] for meaning, share in shares.items() if share)
        raise InputError(f"{where} seems to mix {mixed}. Use one unit, or pass time_unit='number'.")
    low, high = _SERIALS_1990_TO_2050
    if unit or ((values >= low) & (values <= high)).mean() <= _NEARLY_ALL:
        return "number"
    if names.is_date(name):
        return "excel"
    has_long_fractions = (abs(values - values.round(3)) > 1e-9).any()
    if has_long_fractions:
        raise Question(
            f"{where} holds numbers such as {values[0]:.5f}, which may be a spreadsheet's dates.",
            [
                Answer("A spreadsheet's dates", {"time_unit": "excel"}),
                Answer("Seconds", {"time_unit": "s"}),
                Answer("Plain numbers", {"time_unit": "number"}),
            ],
            "Say what they are with time_unit=.",
        )
    return "number"


def to_micros(
    values: NDArray[Any], meaning: str, guessed: bool, counts_from_1904: Bools
) -> tuple[Ints, Bools]:
    """Microseconds since 1970, and which of them can be believed."""
    if meaning == "excel":
        days = values - np.where(counts_from_1904, serial_of_1970(True), serial_of_1970(False))
        scaled = np.rint(days * 86_400_000.0) * 1000  # A spreadsheet keeps milliseconds.
    else:
        scaled = np.rint(values * float(_MICROSECONDS[meaning]))
    sound = abs(scaled) < CENTURIES
    if guessed:
        sound &= (scaled > _YEAR_1990 / 2) & (scaled < _YEAR_2100)
    if meaning == "epoch_ns" and values.dtype.kind == "i":
        return (values + 500) // 1000, sound
    return np.where(sound, scaled, 0).astype(np.int64), sound


def _is_recent(values: Floats, meaning: str) -> Bools:
    unit = _MICROSECONDS[meaning]
    return (values >= _YEAR_1990 / unit) & (values < _YEAR_2100 / unit)
