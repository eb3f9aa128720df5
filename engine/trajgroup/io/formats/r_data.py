"""Data frames in R's .rds and .rda files, through rdata. It parses the bytes, and runs no R code."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.frames import from_pandas
from trajgroup.io.formats.request import ReadRequest, choose_part, import_extra
from trajgroup.io.formats.shapes.geometry import add_points, parse_crs
from trajgroup.io.sources.files import damage_named

_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}


class _Frame(NamedTuple):
    columns: dict[str, Any]


class _Points(NamedTuple):
    """The geometry column of the package sf."""

    coordinates: np.ndarray
    crs: str | None


def read_r_data(request: ReadRequest) -> list[Table]:
    name = request.file.name
    rdata = import_extra("rdata", "r", f"{name} is an R data file")
    constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, **_CONSTRUCTORS}
    damage = damage_named(name, ValueError, TypeError, LookupError, AssertionError, RuntimeError)
    with damage, request.file.stream() as (stream, _), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about classes, such as a tibble's, that add nothing here.
        data = stream.read()
        parsed = rdata.parser.parse_data(data, extension=".rda" if data.startswith(b"RD") else ".rds")
        content = rdata.conversion.convert(
            parsed, constructors, default_encoding=request.options.encoding or "utf-8"
        )
    objects = content if isinstance(content, dict) else {name: content}
    frames = {str(label): value for label, value in objects.items() if isinstance(value, _Frame)}
    if not frames:
        raise NotTracksError(f"{name} holds no data frame. In R, convert the tracks with as.data.frame().")
    return [_to_table(frames[choose_part(list(frames), "data frame", request)], name)]


def _to_table(frame: _Frame, name: str) -> Table:
    plain = {
        label: values
        for label, values in frame.columns.items()
        if not isinstance(values, _Points | _Frame | list | dict) and np.ndim(values) == 1
    }
    table = from_pandas(pd.DataFrame(plain))
    table.format = "R data frame"
    points = next((values for values in frame.columns.values() if isinstance(values, _Points)), None)
    if points:
        add_points(table, list(points.coordinates.T), parse_crs(points.crs, name) if points.crs else None)
    return table


def _frame(columns: Any, attributes: Mapping[str, Any]) -> _Frame:
    return _Frame({str(label): _unmask(values) for label, values in dict(columns).items()})


def _unmask(values: Any) -> Any:
    """R's NA in whole numbers and truth values comes as a mask."""
    if not isinstance(values, np.ma.MaskedArray):
        return values
    return pd.Series(pd.array(values.data)).mask(np.ma.getmaskarray(values))


def _numbers(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _instants(seconds: Any, attributes: Mapping[str, Any]) -> pd.Series:
    """A POSIXct counts from 1970 in UTC. Its zone is only how R shows it."""
    times = pd.Series(pd.to_datetime(np.rint(_numbers(seconds) * 1e6), unit="us", utc=True))
    with suppress(LookupError, ValueError, TypeError):
        return times.dt.tz_convert(str(attributes["tzone"][0]) or "UTC")
    return times


def _dates(days: Any, attributes: Mapping[str, Any]) -> pd.Series:
    return pd.Series(pd.to_datetime(_numbers(days), unit="D"))


def _durations(lengths: Any, attributes: Mapping[str, Any]) -> pd.Series:
    return pd.Series(pd.to_timedelta(_numbers(lengths) * _SECONDS[str(attributes["units"][0])], unit="s"))


def _points(points: Any, attributes: Mapping[str, Any]) -> _Points:
    crs = attributes.get("crs")
    definitions = [crs.get(key) for key in ("wkt", "proj4string")] if isinstance(crs, dict) else []
    stated = [str(value[0]) for value in definitions if value is not None and isinstance(value[0], str)]
    return _Points(np.array([point[:2] for point in points], dtype=float), stated[0] if stated else None)


_CONSTRUCTORS = {
    "data.frame": _frame,
    "POSIXct": _instants,
    "Date": _dates,
    "difftime": _durations,
    "sfc_POINT": _points,
}
