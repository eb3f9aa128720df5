"""The outcome of this stage: the columns of one table for each role."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from trajgroup.io.common.options import Options
from trajgroup.io.common.table import FILE, Columns, Table

# How strongly a column is proposed. A lower rank is stronger, and the ranks between these are for names.
FIXED = 0.0  # by the user, or by a format that leaves no doubt
BY_PRODUCER = 1.0
BY_DEFAULT = 50.0
UNNAMED = 100.0


class Proposal(NamedTuple):
    columns: Columns
    rank: float


@dataclass
class ColumnRoles:
    """`columns` has id, time, x, y and z once all is settled. No columns for z means a plane."""

    table: Table
    options: Options
    columns: dict[str, Columns] = field(default_factory=dict)

    def as_options(self) -> dict[str, str]:
        """The roles in the form that `read` takes."""
        settled = [role for role in ("id", "time", "x", "y", "z") if self.columns.get(role)]
        return {role: self.table.label(self.columns[role]) for role in settled}

    def name(self, role: str) -> str:
        return " ".join(self.table.names[position] for position in self.columns[role] if position != FILE)

    def unit(self, role: str) -> str:
        columns = self.columns[role]
        return self.table.unit(columns[0]) if len(columns) == 1 else ""

    def is_own(self, role: str) -> bool:
        """Whether the role has the columns that the format gives it."""
        return self.columns[role] == self.table.roles.get(role)

    def is_guessed(self, role: str) -> bool:
        return getattr(self.options, role) is None

    @property
    def named_after_file(self) -> bool:
        return self.columns["id"] == (FILE,)

    def used(self) -> set[int]:
        return {position for columns in self.columns.values() for position in columns} - {FILE}
