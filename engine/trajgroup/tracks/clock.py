"""Conversion between the user's times and *offsets*, the floats since the first fix that the engine uses."""

from __future__ import annotations

import math
import numbers
import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats
from trajgroup._util.quantities import SECONDS, read_duration, read_number
from trajgroup.errors import UserError

_MICROSECOND = 1e-6
_LONGEST = 250 * 365.25 * 86400  # Not far below the longest Timedelta in nanoseconds.
# With the year last, pandas would guess whether the day or the month comes first.
_YEAR_LAST = re.compile(r"(?<![\d./-])\d{1,2}([./-])\d{1,2}\1\d{2,4}")
_DURATION_UNITS = (("d", 86400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0))


@dataclass(frozen=True)
class Clock:
    """The time axis of a data set.

    Attributes
    ----------
    origin
        The time at offset 0. With a ``Timestamp`` the data are dated: offsets are seconds, and times come
        back to the microsecond in the origin's time zone. With a number, offsets are in the user's own unit.
    unit
        The name of that unit where it is known, such as ``"frames"``.
    """

    origin: Any = 0.0
    unit: str = ""

    @property
    def dated(self) -> bool:
        return isinstance(self.origin, pd.Timestamp)

    @property
    def offset_unit(self) -> str:
        return "s" if self.dated else self.unit

    def slack(self, span: float) -> float:
        """How far an offset up to `span` can move on its way to the user and back."""
        if self.dated:
            return max(_MICROSECOND, 2 * math.ulp(span))
        return 2 * math.ulp(abs(float(self.origin)) + span)

    def time(self, offset: float) -> Any:
        if self.dated:
            return self.origin + self.duration(offset)
        return self.origin + float(offset)

    def times(self, offsets: Floats) -> Any:
        return self.origin + self.durations(offsets)

    def duration(self, length: float) -> Any:
        if self.dated:
            return pd.Timedelta(np.timedelta64(round(length * 1e6), "us"))
        return float(length)

    def durations(self, lengths: Floats) -> Any:
        lengths = np.asarray(lengths, dtype=float)
        if self.dated:
            return pd.TimedeltaIndex(np.rint(lengths * 1e6).astype("timedelta64[us]"))
        return lengths

    def offset(self, time: Any, name: str = "time") -> float:
        """The offset of a user's time. On dated data a time without a zone is taken in the data's zone."""
        if not self.dated:
            value = read_number(time, name)
            if value is None or not math.isfinite(value):
                raise UserError(f"{name}={time!r}: the times of these tracks are numbers, so give a number.")
            exact = isinstance(time, numbers.Integral) and isinstance(self.origin, numbers.Integral)
            return float(int(time) - int(self.origin)) if exact else value - float(self.origin)
        unsafe = isinstance(time, numbers.Real) or (isinstance(time, str) and _YEAR_LAST.search(time))
        try:
            stamp = pd.NaT if unsafe else pd.Timestamp(time)
        except (TypeError, ValueError):
            stamp = pd.NaT
        if stamp is pd.NaT:
            example = f"{self.origin:%Y-%m-%d %H:%M}"
            raise UserError(f"{name}={time!r}: these tracks are dated, so give a date like '{example}'.")
        if stamp.tz is None:
            stamp = stamp.tz_localize(self.origin.tz, ambiguous="NaT", nonexistent="NaT")
            if stamp is pd.NaT:
                raise UserError(
                    f"{name}={time!r} is repeated or skipped when the clocks change in {self.origin.tz}. "
                    "Add its offset from UTC, such as +01:00."
                )
        elif self.origin.tz is None:
            raise UserError(
                f"{name}={time!r} has a time zone and these tracks have none. Drop it, or read them with tz=."
            )
        return float((stamp - self.origin) / pd.Timedelta(seconds=1))

    def length(self, duration: Any, name: str, *, infinite: bool = False, bare: str = "") -> float:
        """A user's duration as a difference of offsets. It must not be negative, nor by default infinite.

        A number without a unit is in the unit `bare`, or by default in that of the offsets.
        """
        unit = self.offset_unit
        value = read_duration(duration, name, unit, bare)
        if value is None and unit in SECONDS and (seconds := _seconds(duration)) is not None:
            value = seconds / SECONDS[unit]
        if value is None:
            expected = (
                "one such as '90min', '4h' or '1 week'"
                if unit in SECONDS
                else "a plain number, because the times of these tracks are numbers and not dates"
            )
            raise UserError(f"{name}={duration!r} is not a duration. Give {expected}.")
        if not value >= 0 or (math.isinf(value) and not infinite):
            raise UserError(f"{name}={duration!r}: give a finite duration of zero or more.")
        if self.dated and value > _LONGEST and not infinite:
            raise UserError(f"{name}={duration!r}: give a duration of less than 250 years.")
        return value + 0.0

    def describe_time(self, offset: float, resolution: float = 1.0) -> str:
        """A time for people, with no more digits than `resolution` calls for."""
        if not self.dated:
            decimals = max(0, -math.floor(math.log10(resolution))) if resolution > 0 else 6
            text = f"{self.time(offset):.{decimals}f}"
            return text.rstrip("0").rstrip(".") if decimals else text
        stamp = self.time(offset)
        if resolution >= 60:
            clock = f"{stamp:%H:%M}"
        elif resolution >= 0.1:
            clock = f"{stamp:%H:%M:%S}"
        else:
            clock = f"{stamp:%H:%M:%S}.{stamp.microsecond // 1000:03}"
        return f"{stamp.day} {stamp:%b %Y} {clock}"

    def describe_length(self, length: float) -> str:
        """A duration for people, to three digits. On dated data :meth:`length` reads it back."""
        if not self.dated:
            return f"{describe_number(length)} {self.unit}".strip()
        unit, seconds = next((u for u in _DURATION_UNITS if length >= u[1]), _DURATION_UNITS[-1])
        return f"{describe_number(length / seconds)} {unit}"

    def spell_length(self, length: float) -> str:
        """A duration on dated data, in the largest unit in which a few digits give it exactly."""
        for unit, seconds in _DURATION_UNITS:
            number = round(length / seconds, 2)
            if number >= 1 and abs(number * seconds - length) < _MICROSECOND:
                return f"{number:.12g} {unit}"
        return f"{length:.12g} s"


def describe_number(value: float, digits: int = 3) -> str:
    """A few significant digits, or all those before the point, without an exponent."""
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:.0f}"
    return np.format_float_positional(value, precision=digits, fractional=False, trim="-")


def _seconds(value: Any) -> float | None:
    """A timedelta, or a text in one of the further forms of pandas, such as "1 days 02:00:00" or "PT2H"."""
    if isinstance(value, str):
        value = re.sub(r"(?<=[a-z]), ", " ", value)
        # pandas skips commas and spaces, and would read "1,5h" and "1 5h" as 15 hours.
        if re.search(r",|[\d.]\s+[\d.]", value):
            return None
        if "P" not in value:  # ISO 8601 is all in capitals.
            value = re.sub(r"(?<=[\d\s])[dwH]\b", lambda unit: unit[0].swapcase(), value)
    elif not isinstance(value, timedelta | np.timedelta64):
        return None
    try:
        length = pd.Timedelta(value)
    except (ValueError, OverflowError):
        return None
    return None if length is pd.NaT else float(length / pd.Timedelta(seconds=1))
