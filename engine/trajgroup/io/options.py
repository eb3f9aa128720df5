"""The options of `read`, checked before any file is opened. Each may be given as text."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from trajgroup.errors import UserError

TIME_UNITS = ("number", "frames", "s", "epoch_s", "epoch_ms", "epoch_us", "epoch_ns", "excel")
PLANAR = "planar"
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Options:
    """See :func:`trajgroup.read`. None asks for a guess."""

    id: Any = None
    time: Any = None
    x: Any = None
    y: Any = None
    z: Any = None
    crs: Any = None  # a pyproj.CRS, or PLANAR
    tz: tzinfo | None = None
    max_gap: Any = None
    max_speed: Any = None
    dayfirst: bool | None = None
    time_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: Any = None
    bodypart: Any = None
    min_likelihood: float = 0.6

    @classmethod
    def check(cls, **given: Any) -> Options:
        """Options from the user's values. An empty text, as a form sends it, is no value."""
        values = {
            name: _CHECKS[name](value) if name in _CHECKS else value
            for name, value in given.items()
            if value is not None and not (isinstance(value, str) and not value.strip())
        }
        return cls(**values)

    def named_columns(self) -> list[str]:
        return [name for name in (self.id, self.time, self.x, self.y, self.z) if isinstance(name, str)]


def _check_crs(value: Any) -> Any:
    if value is False or (isinstance(value, str) and value.strip().lower() in (PLANAR, "none")):
        return PLANAR
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    expected = "Give a code such as 'EPSG:32611', 'EPSG:4326' for lon/lat, or 'planar'."
    # PROJ opens the files that a definition names, and this value may come from a visitor of the dashboard.
    if isinstance(value, str) and re.search(
        r"(?i)(grids|file|init)\s*=\s*(?!epsg:|@null)|PARAMETERFILE", value
    ):
        raise UserError(f"crs={value!r:.80} refers to a file. {expected}")
    try:
        crs = CRS.from_user_input(value)
    except CRSError:
        raise UserError(f"crs={value!r:.80} is not a coordinate reference system. {expected}") from None
    if not (crs.is_geographic or crs.is_projected):
        raise UserError(f"crs={value!r:.80} is neither lon/lat nor a map projection. {expected}")
    return crs


def _check_zone(value: Any) -> tzinfo:
    if isinstance(value, tzinfo):
        return value
    text = str(value).strip()
    if text.upper() in ("UTC", "GMT", "Z"):
        return UTC
    try:
        if offset := re.fullmatch(r"(?i)(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?", text):
            length = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return timezone(-length if offset[1] == "-" else length)
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise UserError(
            f"tz={value!r} is not a time zone. Give a name such as 'Europe/Berlin', 'UTC', or '+02:00'."
        ) from None


def _check_dayfirst(value: Any) -> bool:
    if str(value).strip().lower() not in _TRUTHS:
        raise UserError(f"dayfirst={value!r}: give True for 31/12/2021 or False for 12/31/2021.")
    return _TRUTHS[str(value).strip().lower()]


def _check_time_unit(value: Any) -> str:
    if value not in TIME_UNITS:
        raise UserError(f"time_unit={value!r}: give one of {', '.join(map(repr, TIME_UNITS))}.")
    return value


def _check_decimal(value: Any) -> str:
    if value not in (".", ","):
        raise UserError(f"decimal={value!r}: give '.' or ','.")
    return value


def _check_encoding(value: Any) -> str:
    try:
        "a".encode(value)
    except (LookupError, TypeError, UnicodeError):
        raise UserError(f"encoding={value!r} is unknown. Give one such as 'utf-8' or 'cp1250'.") from None
    return codecs.lookup(value).name


def _check_likelihood(value: Any) -> float:
    try:
        if 0 <= float(value) <= 1:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise UserError(f"min_likelihood={value!r}: give a number from 0 to 1.")


_CHECKS = {
    "crs": _check_crs,
    "tz": _check_zone,
    "dayfirst": _check_dayfirst,
    "time_unit": _check_time_unit,
    "decimal": _check_decimal,
    "encoding": _check_encoding,
    "min_likelihood": _check_likelihood,
}
