"""Ids, times and other single values as JSON, and back."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from trajgroup.errors import InputError, TooLargeError

# The types whose text says all: each with its class, its writer and its reader.
_AS_TEXT: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Any]]] = {
    "number": (float, repr, float),
    "duration": (dt.timedelta, lambda length: pd.Timedelta(length).isoformat(), pd.Timedelta),
    "date": (dt.date, dt.date.isoformat, dt.date.fromisoformat),
    "time of day": (dt.time, dt.time.isoformat, dt.time.fromisoformat),
    "decimal": (Decimal, str, Decimal),
    "uuid": (UUID, str, UUID),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
}
_COLLECTIONS: dict[str, Any] = {"tuple": tuple, "set": frozenset}


def encode(value: Any) -> Any:
    """A value of a kind that the format does not know becomes the text that it prints as."""
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    elif isinstance(value, np.timedelta64):
        value = pd.Timedelta(value)
    elif isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NaT or value is pd.NA:
        return None
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    if isinstance(value, dt.datetime):
        zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)
        return {"type": "time", "value": value.isoformat(), "zone": zone}
    for name, kind in _COLLECTIONS.items():
        if isinstance(value, kind):
            return {"type": name, "value": [encode(part) for part in value]}
    for name, (kind, write, _) in _AS_TEXT.items():
        if isinstance(value, kind):
            return {"type": name, "value": write(value)}
    return str(value)


def decode(stored: Any) -> Any:
    """The inverse of :func:`encode`. Call it within :func:`checking`."""
    if isinstance(stored, list):
        raise ValueError("a list stands in place of a single value")
    if not isinstance(stored, dict):
        return stored
    kind = entry(stored, "type", str)
    if kind in _COLLECTIONS:
        return _COLLECTIONS[kind](map(decode, entry(stored, "value", list)))
    text = entry(stored, "value", str)
    if kind == "time":
        return _read_time(text, entry(stored, "zone", str, None))
    require(kind in _AS_TEXT, f"{kind!r} is no type of value")
    return _AS_TEXT[kind][2](text)


def _read_time(text: str, zone: str | None) -> pd.Timestamp:
    dt.datetime.fromisoformat(text)  # pandas would also take "now".
    time = pd.Timestamp(text)
    if not time.nanosecond:
        time = time.as_unit("us")
    if zone:
        with suppress(KeyError, OSError):  # A computer that lacks the zone keeps the offset from UTC.
            return time.tz_convert(ZoneInfo(zone))
    return time


def entry(record: Any, name: str, *kinds: type | None) -> Any:
    """The value of a name in a JSON object, if it is of one of these kinds. With None it may be missing."""
    require(isinstance(record, dict), f"what should hold {name!r} is no object")
    value = record.get(name)
    kind = None if value is None else type(value)
    if kind is int and int not in kinds and float in kinds:
        return float(value)
    require(kind in kinds, f"{name!r} is missing or of the wrong kind")
    return value


def entries(record: Any, name: str, kind: type) -> tuple[Any, ...]:
    """Likewise a list, whose items are all of one kind."""
    items = entry(record, name, list)
    return tuple(entry({name: item}, name, kind) for item in items)


def require(condition: Any, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


@contextmanager
def checking(name: str) -> Iterator[None]:
    """Turn whatever stored content provokes into a refusal of the file with this name."""
    try:
        yield
    except InputError:
        raise
    except TooLargeError as error:
        raise InputError(str(error)) from None
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        cause = str(error).partition("\n")[0][:120].rstrip(".")
        raise InputError(f"{name} is damaged ({cause}). Copy or save it again.") from error
