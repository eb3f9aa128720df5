"""The column that would take a mixture of tracks apart: a trial, a study, an arena, or the file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats, Ints
from trajgroup.io.cells.labels import read_labels
from trajgroup.io.common import names
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.table import FILE
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.roles.evidence import weigh
from trajgroup.io.values.fixes import Fixes

_MOST_COLUMNS = 60


class Separator(NamedTuple):
    """A column whose values, taken apart, give sound tracks."""

    label: str
    values: list[str]


def find_separator(
    sources: Sequence[ColumnRoles], fixes: Fixes, times: Floats, draft: ReportDraft
) -> Separator | None:
    joined = weigh(fixes.entity, times, fixes.points)
    found = []
    for label, cells in _spare_columns(sources, fixes.row, draft):
        codes, values = pd.factorize(cells)
        if not 1 < len(values) <= len(times) / 3 or (codes < 0).any():
            continue
        apart = weigh(fixes.entity.astype(np.int64) * len(values) + codes, times, fixes.points)
        is_better = apart.step <= joined.step if joined.is_conflicted else 2 * apart.step <= joined.step
        is_cut = joined.is_cut_by(codes, apart)
        if apart.is_sound and is_better and apart.steps >= 2 * apart.entities and not is_cut:
            is_occasion = names.key(label) in names.OCCASIONS
            found.append(
                (not apart.is_smooth, not is_occasion, apart.entities, Separator(label, sorted(values)))
            )
    return min(found)[-1] if found else None


def _spare_columns(
    sources: Sequence[ColumnRoles], rows: Ints, draft: ReportDraft
) -> Iterator[tuple[str, np.ndarray]]:
    """Each column without a role, and the files, as text for these rows."""
    first = sources[0]
    spare = [i for i in range(min(len(first.table.names), _MOST_COLUMNS)) if i not in first.used()]
    tables = np.searchsorted(draft.bounds, rows, side="right") - 1
    for position in [*spare, FILE]:
        label = first.table.label((position,))
        if position != FILE and names.is_coordinate(label):
            continue
        cells = np.full(len(rows), None, dtype=object)
        for number in np.unique(tables):
            table = sources[number].table
            own = rows[tables == number] - draft.bounds[number]
            if position == FILE:
                cells[tables == number] = table.stem
            elif matches := table.matches(label):
                picked = replace(table, columns=[table.columns[matches[0]].iloc[own]], rows=own)
                try:
                    codes, labels = read_labels(picked, (0,))
                except TypeError:
                    continue
                cells[tables == number] = np.array([*map(str, labels), None], dtype=object)[codes]
        yield label, cells


def joined_id(roles: ColumnRoles, separator: Separator) -> str:
    return separator.label if roles.named_after_file else f"{separator.label}+{roles.as_options()['id']}"


def advise(roles: ColumnRoles, separator: Separator) -> str:
    joined = f"id={joined_id(roles, separator)!r}"
    if separator.label == "file":
        return f"The files tell them apart. Read one at a time, or pass {joined} if they share a place."
    first_part = f"{separator.label}={separator.values[0]}"
    return (
        f"The column {separator.label!r} tells them apart. Pass where={first_part!r} to "
        f"read one part at a time, or {joined} if these are different entities in one place."
    )
