"""The one path from tables to fixes: every row is read, or counted under the reason why not."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.threads import both, is_long
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.values.attributes import read_attributes
from trajgroup.io.values.flaws import check_last_cell, check_second_header, check_utm_zones, hide_totals
from trajgroup.io.values.ids import number_entities, read_ids
from trajgroup.io.values.positions import Positions, read_positions
from trajgroup.io.values.times import TimeReader, Times
from trajgroup.report import counted, listing
from trajgroup.tracks.stamps import TimeAxis


class Fixes(NamedTuple):
    entity: Ints
    stamps: NDArray[Any]
    points: Floats
    row: Ints  # the index in all tables laid end to end

    def take(self, which: Ints | Bools) -> Fixes:
        if which.dtype == bool:
            if which.all():
                return self
            which = np.flatnonzero(which)
        points, others = both(
            lambda: self.points.take(which, axis=0),
            lambda: [field.take(which) for field in (self.entity, self.stamps, self.row)],
        )
        entity, stamps, row = others
        return Fixes(entity, stamps, points, row)


class FixContext(NamedTuple):
    """What the numbers in the fixes stand for."""

    ids: list[Hashable]
    attributes: pd.DataFrame
    axis: TimeAxis
    crs: str | None
    unit: str


def read_fixes(
    sources: Sequence[ColumnRoles], draft: ReportDraft, progress: Callback
) -> tuple[Fixes, FixContext]:
    """The fixes in row order."""
    for roles in sources:
        check_last_cell(roles, draft)
        check_utm_zones(roles, draft)
        hide_totals(roles, draft)
    if is_long(sum(len(roles.table) for roles in sources)):
        named = read_ids(sources)
        pa.default_memory_pool().release_unused()
        positions = read_positions(sources)
    else:
        positions, named = both(lambda: read_positions(sources), lambda: read_ids(sources))
    codes, labels = named
    visible = np.concatenate([roles.table.visible() for roles in sources])
    if positions.lacks_height.any():
        positions = _settle_missing_heights(sources, positions, np.where(visible, codes, -1), draft)
    progress("Checking", 0.25)
    times = TimeReader(sources, np.where(positions.known & visible, codes, -1), draft).read()
    progress("Checking", 0.4)
    sound = _account(sources, draft, codes >= 0, times, positions, visible)
    is_text = all(roles.table.text or roles.named_after_file for roles in sources)
    numbers, ids = number_entities(codes[sound], labels, is_text)
    entity = np.where(sound, numbers[codes], -1).astype(np.int32, copy=False)
    if lost := sorted(repr(labels[i]) for i in np.flatnonzero(numbers < 0)):
        draft.notes.append(f"Left out because none of their rows is a usable fix: {listing(lost)}.")
    context = FixContext(
        ids, read_attributes(sources, entity, ids), times.axis, positions.crs, positions.unit
    )
    fixes = Fixes(entity, times.stamps, positions.points, np.arange(len(entity), dtype=np.int32))
    return fixes.take(sound), context


def _settle_missing_heights(
    sources: Sequence[ColumnRoles], positions: Positions, codes: Ints, draft: ReportDraft
) -> Positions:
    """A z that was only guessed must not cost most of the rows, nor a whole entity."""
    flat = codes[positions.lacks_height & (codes >= 0)]
    whole = codes[positions.known]
    costs_much = len(flat) > len(whole) or not np.isin(flat, whole).all()
    if costs_much and sources[0].is_guessed("z"):
        name = sources[0].as_options()["z"]
        draft.cautions.append(
            f"Heights were ignored, because {name!r} is empty for {counted(len(flat), 'position')} of "
            f"{len(flat) + len(whole):,}. Pass z={name!r} to use it and leave those out."
        )
        for roles in sources:
            roles.table.erase(roles.columns["z"][0])
            roles.columns["z"] = ()
        return read_positions(sources)
    if len(flat):
        draft.cautions.append(
            f"Left out {counted(len(flat), 'position')} with x and y but no z. "
            "Pass z='none' to keep them and ignore the heights."
        )
    return positions


def _account(
    sources: Sequence[ColumnRoles],
    draft: ReportDraft,
    named: Bools,
    times: Times,
    positions: Positions,
    visible: Bools,
) -> Bools:
    """Count the rows that are no fix, and return those that are."""
    sound = named & times.known & positions.known & visible
    sparse = draft.for_each_row([roles.table.sparse for roles in sources])
    lacks_own_id = draft.for_each_row([roles.named_after_file for roles in sources]) | ~named
    void = positions.blank & (sparse | (times.blank & lacks_own_id))
    bad_time = ~times.known & ~times.blank
    bad_position = ~positions.known & ~positions.blank
    unreadable = (bad_time | bad_position) & visible & ~void
    for roles, start, stop in zip(sources, draft.bounds, draft.bounds[1:], strict=False):
        part = slice(start, stop)
        check_second_header(roles, unreadable[part])
        if unreadable[part].sum() > sound[part].sum():
            raise InputError(_describe_unreadable(roles, bad_time[part], bad_position[part]))
    if not sound.any():
        raise InputError(_describe_empty(sources[0], named, times.known, positions.known))
    empty = np.flatnonzero(visible & ~(sound | unreadable | void))
    kept = int(np.count_nonzero(sound))
    if len(empty) > kept:
        located = empty[positions.known[empty]]
        _ask_about_blanks(sources[0], "id", int((~named[located]).sum()), kept)
        _ask_about_blanks(sources[0], "time", int(times.blank[located].sum()), kept)
    draft.count("hidden", np.flatnonzero(~visible))
    draft.count("unreadable", np.flatnonzero(unreadable), [roles.table.ragged for roles in sources])
    draft.count("empty", empty)
    if missing := int((void & sparse & times.known & visible).sum()):
        draft.notes.append(f"{counted(missing, 'position')} of {int(sparse.sum()):,} had no value.")
    return sound


def _ask_about_blanks(roles: ColumnRoles, role: str, lost: int, kept: int) -> None:
    """A guess must not cost most of the rows."""
    if lost > kept and roles.is_guessed(role) and role not in roles.table.certain:
        label = roles.as_options()[role]
        raise Question(
            f"{label!r} looks like the {role}, but is empty for {lost:,} of {lost + kept:,} positions in "
            f"{roles.table.name}. Fill it in, or name another column with {role}=.",
            [Answer(f"Only the rows that have {label}", {role: label})],
        )


def _describe_unreadable(roles: ColumnRoles, bad_time: Bools, bad_position: Bools) -> str:
    table = roles.table
    if bad_time.sum() >= bad_position.sum():
        what = "times"
        row = int(np.argmax(bad_time))
        columns = roles.columns["time"]
        remedy = (
            "Write them as numbers, or like 2021-03-20 10:00:00+01:00, or name another column with time=."
        )
    else:
        what = "positions"
        row = int(np.argmax(bad_position))
        columns = tuple(position for axis in "xyz" for position in roles.columns[axis])
        remedy = "Write them as plain numbers, in decimal degrees for lon/lat, or name others with x= and y=."
    cells = ", ".join(f"{table.names[column]} {table.cell(column, row)}" for column in columns)
    return f"Most {what} in {table.name} cannot be read: row {table.rows[row]} has {cells}. {remedy}"


def _describe_empty(roles: ColumnRoles, named: Bools, timed: Bools, placed: Bools) -> str:
    table = roles.table
    hints = [*table.cautions, *table.notes]
    if not (timed.any() or placed.any()):
        return f"{table.name} has no rows with a time or a position. Export it again."
    for group, filled in ((["id"], named), (["time"], timed), (["x", "y", "z"], placed)):
        if not filled.any():
            used = [role for role in group if roles.columns[role]]
            columns = " or ".join(repr(roles.name(role)) for role in used)
            options = ", ".join(f"{role}=" for role in used)
            problem = f"In every row of {table.name}, {columns} is empty. Name another column with {options}."
            return " ".join([problem, *hints])
    return " ".join([f"No row of {table.name} has an id, a time and a position and may be used.", *hints])
