"""The options of `read`, checked before any file is opened. Each may be given as text."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from trajgroup._util.quantities import read_number, with_decimal_points
from trajgroup.errors import UserError
from trajgroup.io.common import names

TIME_UNITS = ("number", "frames", "s", "epoch_s", "epoch_ms", "epoch_us", "epoch_ns", "excel")
PLANAR = "planar"
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_SCALE = re.compile(
    rf"(?P<x>{_NUMBER})(?:\s*[x×]\s*(?P<y>{_NUMBER}))?"
    r"\s*(?P<unit>[^\W\d]*)(?:\s*(?:/|\sper\s)\s*(?P<per>\w+))?"
)


class Scale(NamedTuple):
    """The length of one unit of x and of y, in `unit`. Heights are scaled like x."""

    x: float
    y: float
    unit: str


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
    fps: float | None = None
    scale: Scale | None = None
    where: dict[Any, list[Any]] = field(default_factory=dict)  # for each column, the values to keep

    @classmethod
    def check(cls, **values: Any) -> Options:
        """Options from the user's values."""
        return cls(
            **{
                name: _CHECKS[name](value) if name in _CHECKS else value
                for name, value in stated(values).items()
            }
        )

    def named_columns(self) -> list[str]:
        return [name for name in (self.id, self.time, self.x, self.y, self.z) if isinstance(name, str)]


def stated(values: Mapping[str, Any]) -> dict[str, Any]:
    """The options that have a value. An empty text, as a form sends it, is none."""
    return {
        name: value
        for name, value in values.items()
        if value is not None and not (isinstance(value, str) and not value.strip())
    }


def check_crs(value: Any, flat_allowed: bool = False) -> Any:
    """A pyproj.CRS, or PLANAR. With `flat_allowed`, a system that is not on the Earth is PLANAR too."""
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
    if crs.is_geographic or crs.is_projected:
        return crs
    if flat_allowed:
        return PLANAR
    raise UserError(f"crs={value!r:.80} is neither lon/lat nor a map projection. {expected}")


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
    likelihood = read_number(value, "min_likelihood")
    if likelihood is not None and 0 <= likelihood <= 1:
        return likelihood
    raise UserError(f"min_likelihood={value!r}: give a number from 0 to 1.")


def _check_fps(value: Any) -> float:
    rate = read_number(str(value).lower().removesuffix("fps").removesuffix("hz").strip(), "fps")
    if rate is not None and 0 < rate < math.inf:
        return rate
    raise UserError(f"fps={value!r}: give the frames in a second, such as 25, 29.97 or '30000/1001'.")


def _check_scale(value: Any) -> Scale:
    if match := _SCALE.fullmatch(with_decimal_points(str(value).strip(), "scale")):
        factors = [float(match["x"]), float(match["y"] or match["x"])]
        unit = names.length_unit(match["unit"])
        per = names.length_unit(match["per"] or "px")
        understood = bool(unit) == bool(match["unit"]) and all(0 < factor < math.inf for factor in factors)
        if understood and per == "px":
            return Scale(factors[0], factors[1], unit)
        if understood and per and unit == "px":
            return Scale(1 / factors[0], 1 / factors[1], per)
    raise UserError(
        f"scale={value!r}: give the length of one pixel, such as '0.04 cm' or '25 px/cm'. "
        "If x and y differ, give both, as in '105 x 68 m'."
    )


def _check_where(value: Any) -> dict[Any, list[Any]]:
    if isinstance(value, str) and all("=" in part for part in value.split(";")):
        pairs = [part.split("=", 1) for part in value.split(";")]
        return {name.strip(): [cell.strip() for cell in cells.split("|")] for name, cells in pairs}
    if isinstance(value, Mapping):
        return {
            name: list(cells) if isinstance(cells, list | tuple | set) else [cells]
            for name, cells in value.items()
        }
    raise UserError(
        f"where={value!r}: name a column and the value to keep, such as 'trial=2' or 'trial=2|3'."
    )


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "crs": check_crs,
    "tz": _check_zone,
    "dayfirst": _check_dayfirst,
    "time_unit": _check_time_unit,
    "decimal": _check_decimal,
    "encoding": _check_encoding,
    "min_likelihood": _check_likelihood,
    "fps": _check_fps,
    "scale": _check_scale,
    "where": _check_where,
}
