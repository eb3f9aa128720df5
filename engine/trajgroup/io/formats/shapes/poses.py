"""Animals that are tracked by their body parts. An animal is at the mean of those that were seen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats
from trajgroup.errors import InputError
from trajgroup.io.cells.numbers import read_numbers
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.shapes.melting import OwnerColumns, melt
from trajgroup.report import counted, listing


class Body(NamedTuple):
    owner: Any  # as in OwnerColumns
    parts: dict[str, dict[str, int]]  # for each part, its columns of x, y and perhaps z and likelihood


def melt_bodies(
    table: Table, bodies: Sequence[Body], shared: Sequence[int], unit: str, options: Options
) -> Table:
    """A long table with one position for each body and row."""
    chosen = choose_parts([part for body in bodies for part in body.parts], options, table)
    every_part = [columns for body in bodies for columns in body.parts.values()]
    axes = "xyz" if all("z" in columns for columns in every_part) else "xy"
    blocks = []
    unlikely = []
    for body in bodies:
        points = np.full((len(table), len(chosen), len(axes) + 1), np.nan)
        for number, part in enumerate(chosen):
            points[:, number] = _read_part(table, body.parts.get(part, {}), axes, options)
        unlikely.append(points[..., -1] < options.min_likelihood)
        points[unlikely[-1]] = np.nan
        centres = mean_of_seen(points[..., :-1])
        blocks.append(OwnerColumns(body.owner, dict(zip(axes, map(pd.Series, centres.T), strict=True))))
    if ignored := int(np.sum(unlikely)):
        sentences = table.cautions if np.mean(unlikely) > 0.5 else table.notes
        sentences.append(
            f"Ignored {counted(ignored, 'point')} below min_likelihood={options.min_likelihood}."
        )
    return melt(table, blocks, shared, unit)


def _read_part(table: Table, columns: dict[str, int], axes: str, options: Options) -> Floats:
    """The axes and the likelihood in each row, with NaN for those that the part lacks."""
    fields = [*axes, "likelihood"]
    present = [field for field in fields if field in columns]
    numbers = read_numbers(table, [columns[field] for field in present], options.decimal)
    values = np.full((len(table), len(fields)), np.nan)
    for field, (column, _) in zip(present, numbers, strict=True):
        values[:, fields.index(field)] = column
    return values


def choose_parts(parts: Sequence[str], options: Options, table: Table) -> list[str]:
    """The body parts that count, which the table's report then names."""
    parts = list(dict.fromkeys(parts))
    if not parts:
        raise InputError(f"{table.name} has no body part with columns for x and y. Export it again.")
    wanted = parts if options.bodypart is None else options.bodypart
    if not isinstance(wanted, list | tuple):
        wanted = [wanted] if wanted in parts else [part.strip() for part in str(wanted).split(",")]
    if not wanted or any(part not in parts for part in wanted):
        raise InputError(
            f"bodypart={listing(wanted)!r}: {table.name} has the body parts {listing(parts, 30)}."
        )
    chosen = list(dict.fromkeys(wanted))
    if len(chosen) == 1:
        table.notes.append(f"An animal's position is the body part {chosen[0]!r}.")
    else:
        table.notes.append(f"An animal's position is the mean of those seen of {listing(chosen, 4)}.")
    table.body_parts = parts
    return chosen


def mean_of_seen(points: Floats) -> Floats:
    """From the shape (..., part, axis) to (..., axis). It is NaN where no part was seen."""
    seen = np.isfinite(points).all(axis=-1, keepdims=True)
    with np.errstate(invalid="ignore"):
        return np.where(seen, points, 0).sum(axis=-2) / seen.sum(axis=-2)
