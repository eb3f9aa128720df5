"""The one path from tables to fixes: every row is read, or counted under the reason why not."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io.attributes import read_attributes
from trajgroup.io.coordinates import Positions, read_positions
from trajgroup.io.flaws import check_last_cell, check_second_header, check_utm_zones, hide_totals
from trajgroup.io.ids import number_entities, read_ids
from trajgroup.io.ledger import Ledger
from trajgroup.io.roles import Casting
from trajgroup.io.threads import both
from trajgroup.io.times import TimeReader, Times
from trajgroup.report import counted, listing
from trajgroup.tracks.stamps import TimeAxis


class Fixes(NamedTuple):
    entity: Ints
    stamps: NDArray[Any]
    points: Floats
    row: Ints  # the ledger's index

    def take(self, which: Ints | Bools) -> Fixes:
        if which.dtype == bool:
            if which.all():
                return self
            which = np.flatnonzero(which)
        points, others = both(
            lambda: self.points.take(which, axis=0),
            lambda: [field.take(which) for field in (self.entity, self.stamps, self.row)],
        )
        return Fixes(others[0], others[1], points, others[2])


class Meaning(NamedTuple):
    """What the numbers in the fixes stand for."""

    ids: list[Hashable]
    attributes: Any
    axis: TimeAxis
    crs: str | None
    unit: str


def gather(castings: Sequence[Casting], ledger: Ledger, progress: Callback) -> tuple[Fixes, Meaning]:
    """The fixes in row order."""
    for casting in castings:
        check_last_cell(casting, ledger)
        check_utm_zones(casting, ledger)
        hide_totals(casting, ledger)
    positions, named = both(
        lambda: _join([read_positions(casting) for casting in castings], castings), lambda: read_ids(castings)
    )
    codes, labels = named
    if positions.flat:
        ledger.cautions.append(
            f"Left out {counted(positions.flat, 'position')} with x and y but no z. "
            "Pass z='none' to keep them and ignore the heights."
        )
    progress("Checking", 0.25)
    hidden = np.concatenate([_or_none(casting.table.hidden, len(casting.table)) for casting in castings])
    times = TimeReader(castings, np.where(positions.known & ~hidden, codes, -1), ledger).read()
    progress("Checking", 0.4)
    sound = _account(castings, ledger, codes >= 0, times, positions, hidden)
    text = all(casting.table.text or not casting.roles["id"] for casting in castings)
    numbers, ids = number_entities(codes[sound], labels, text)
    entity = np.where(sound, numbers[codes], -1).astype(np.int32, copy=False)
    if lost := sorted(repr(labels[i]) for i in np.flatnonzero(numbers < 0)):
        ledger.notes.append(f"Left out because none of their rows is a usable fix: {listing(lost)}.")
    meaning = Meaning(ids, read_attributes(castings, entity, ids), times.axis, positions.crs, positions.unit)
    return Fixes(entity, times.stamps, positions.points, np.arange(len(entity), dtype=np.int32)).take(
        sound
    ), meaning


def _or_none(marks: Bools | None, count: int) -> Bools:
    return np.zeros(count, dtype=bool) if marks is None else marks


def _join(parts: list[Positions], castings: Sequence[Casting]) -> Positions:
    if len(parts) == 1:
        return parts[0]
    kinds = {
        ("on the Earth" if part.crs else "planar")
        + (" with z" if casting.roles["z"] else ""): casting.table.name
        for part, casting in zip(parts, castings, strict=True)
    }
    units = {
        f"in {part.unit}": casting.table.name
        for part, casting in zip(parts, castings, strict=True)
        if part.unit
    }
    for found in (kinds, units):
        if len(found) > 1:
            described = " and ".join(f"{kind} in {name}" for kind, name in found.items())
            raise InputError(
                f"Positions are {described}. Read the files apart, or settle it with crs= or z=."
            )
    points, known, blank = (np.concatenate([part[i] for part in parts]) for i in range(3))
    unit, flat = max(part.unit for part in parts), sum(part.flat for part in parts)
    return Positions(points, known, blank, parts[0].crs, unit, flat)


def _account(
    castings: Sequence[Casting],
    ledger: Ledger,
    named: Bools,
    times: Times,
    positions: Positions,
    hidden: Bools,
) -> Bools:
    """Count the rows that are no fix, and return those that are."""
    sound = named & times.known & positions.known & ~hidden
    sparse = np.repeat([casting.table.sparse for casting in castings], np.diff(ledger.bounds))
    nameless = np.repeat([not casting.roles["id"] for casting in castings], np.diff(ledger.bounds))
    void = positions.blank & (sparse | (times.blank & (nameless | ~named)))
    bad_time, bad_position = ~times.known & ~times.blank, ~positions.known & ~positions.blank
    unreadable = (bad_time | bad_position) & ~hidden & ~void
    for casting, start, stop in zip(castings, ledger.bounds, ledger.bounds[1:], strict=False):
        part = slice(start, stop)
        check_second_header(casting, unreadable[part])
        if unreadable[part].sum() > sound[part].sum():
            raise InputError(_describe_unreadable(casting, bad_time[part], bad_position[part]))
    if not sound.any():
        raise InputError(_describe_empty(castings[0], named, times.known, positions.known))
    ledger.count("hidden", np.flatnonzero(hidden))
    ledger.count("unreadable", np.flatnonzero(unreadable), [casting.table.ragged for casting in castings])
    ledger.count("empty", np.flatnonzero(~(sound | hidden | unreadable | void)))
    if missing := int((void & sparse & times.known).sum()):
        ledger.notes.append(f"{counted(missing, 'position')} of {int(sparse.sum()):,} had no value.")
    return sound


def _describe_unreadable(casting: Casting, bad_time: Bools, bad_position: Bools) -> str:
    table = casting.table
    if bad_time.sum() >= bad_position.sum():
        what, row, columns = "times", int(np.argmax(bad_time)), casting.roles["time"]
        remedy = (
            "Write them as numbers, or like 2021-03-20 10:00:00+01:00, or name another column with time=."
        )
    else:
        what, row = "positions", int(np.argmax(bad_position))
        columns = tuple(position for axis in "xyz" for position in casting.roles[axis])
        remedy = "Write them as plain numbers, in decimal degrees for lon/lat, or name others with x= and y=."
    cells = ", ".join(f"{table.names[column]} {table.cell(column, row)}" for column in columns)
    return f"Most {what} in {table.name} cannot be read: row {table.rows[row]} has {cells}. {remedy}"


def _describe_empty(casting: Casting, named: Bools, timed: Bools, placed: Bools) -> str:
    name = casting.table.name
    if not (timed.any() or placed.any()):
        return f"{name} has no rows with a time or a position. Export it again."
    for roles, filled in ((["id"], named), (["time"], timed), (["x", "y", "z"], placed)):
        if not filled.any():
            roles = [role for role in roles if casting.roles[role]]
            columns, options = (
                " or ".join(repr(casting.name(r)) for r in roles),
                ", ".join(f"{r}=" for r in roles),
            )
            hint = " ".join(casting.table.cautions)
            problem = f"In every row of {name}, {columns} is empty."
            return f"{problem} Name another column with {options}. {hint}".strip()
    return f"No row of {name} has an id, a time and a position and is marked as usable. Check the export."
