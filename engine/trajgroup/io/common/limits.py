"""Limits, far above real use, that turn a hopeless load into a quick refusal."""

from __future__ import annotations

from trajgroup.errors import InputError

MAX_ROWS = 200_000_000
MAX_BYTES = 16 * 10**9
MAX_LINE = 2**24
MAX_COLUMNS = 100_000
# Tracks pack by 3 to 30 times. An archive may exceed this ratio only while it is small.
MAX_RATIO = 200
SMALL_BYTES = 10**8

_REMEDY = "Split the data by time or by entity, or thin it."


def check_rows(rows: float, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name} has about {rows:,.0f} rows, and the limit is {MAX_ROWS:,}. {_REMEDY}")


def check_columns(columns: int, name: str) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. Write a row for each fix."
        )


def check_bytes(unpacked: int, name: str, packed: int | None = None) -> None:
    if unpacked > MAX_BYTES:
        raise InputError(f"{name} holds more than the limit of {MAX_BYTES / 1e9:g} GB. {_REMEDY}")
    if packed is not None and unpacked > max(SMALL_BYTES, MAX_RATIO * packed):
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_RATIO} times its size, which tracks do not. "
            "If it does hold tracks, unpack it first."
        )
