"""What is known about the exports of one program or service."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from trajgroup.io.cells.arrow import has_values
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import FILE, Columns, Table


@dataclass(frozen=True)
class Producer:
    """Columns are named as :func:`names.key` or :func:`names.slug` spells them.

    Attributes
    ----------
    source
        Where these facts come from.
    signature
        The columns by which an export is known, with ``|`` between alternatives. Or a function that knows it.
    roles
        The columns that are proposed for each role. ``|`` separates alternatives, the best first, and ``+``
        joins columns.
    units
        The unit of each role's column, where the file does not state it.
    adjust
        Does to one table what cannot be declared, and returns it or the long table that it becomes.
    reconcile
        Does what needs all tables of this producer, and returns those to keep.
    """

    name: str
    source: str
    signature: str | Callable[[Table, Options], bool]
    roles: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    utc: bool = False
    dayfirst: bool | None = None
    no_position: tuple[float, float] | None = None
    sparse: bool = False
    adjust: Callable[[Table, Options], Table] = lambda table, options: table
    reconcile: Callable[[list[Table], Options], list[Table]] = lambda tables, options: tables

    def wrote(self, table: Table, options: Options) -> bool:
        if callable(self.signature):
            return self.signature(table, options)
        return all(table.find(*wanted.split("|")) is not None for wanted in self.signature.split())

    def interpret(self, table: Table, options: Options) -> Table:
        table.format = self.name
        table.utc = self.utc
        table.dayfirst = self.dayfirst
        table.no_position = self.no_position
        table.sparse = self.sparse
        for role, alternatives in self.roles.items():
            if role not in table.roles and (columns := locate(table, alternatives)):
                table.roles[role] = columns
        for role, unit in self.units.items():
            for position in table.roles.get(role, ()):
                table.units[position] = table.unit(position) or unit
        return self.adjust(table, options)


def locate(table: Table, alternatives: str) -> Columns:
    """The first alternative whose columns are there and hold something, or none."""
    for alternative in alternatives.split("|"):
        if alternative == "file":
            return (FILE,)
        found = [names.find(table.names, [key]) for key in alternative.split("+")]
        if all(len(positions) == 1 and has_values(table.columns[positions[0]]) for positions in found):
            return tuple(positions[0] for positions in found)
    return ()
