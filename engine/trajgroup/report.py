"""What was read, guessed, dropped and cut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any


@dataclass(frozen=True)
class Rows:
    """A number of rows, and where the first few are.

    Attributes
    ----------
    first
        Their numbers: lines of a text file or a sheet count from 1, rows of a frame or an array from 0.
    files
        The file of each of them, if several files were read.
    """

    count: int = 0
    first: tuple[int, ...] = ()
    files: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.count > 0

    def __str__(self) -> str:
        by_file: dict[str, dict[str, None]] = {}
        for row, file in zip(self.first, self.files or [""] * len(self.first), strict=True):
            by_file.setdefault(file, {})[str(row)] = None
        places = [
            f"{'rows' if len(rows) > 1 else 'row'} {', '.join(rows)}{f' of {file}' if file else ''}"
            for file, rows in by_file.items()
        ]
        return "; ".join(places) + (", …" if self.count > len(self.first) else "")


@dataclass(frozen=True, repr=False)
class Report:
    """What was read, guessed, dropped and cut. Print it, or take :meth:`sentences`.

    Attributes
    ----------
    entities, fixes
        How many were read.
    format, files
        The format or the producer, and the names of the files.
    gaps_cut, share_cut
        The gaps in which an entity counts as absent, and their share of the tracked time.
    columns
        The column for each of ``id, time, x, y, z``, in the form that :func:`trajgroup.read` takes.
    crs, tz
        None for planar coordinates, and for times without a zone.
    max_gap
        The value given. By default it is the limit that holds for all entities but those with rarer fixes.
    frame_rate
        The frames in a second that the file states, while the times still count frames. Pass it as ``fps``.
    unreadable, empty, hidden, repeated, conflicting, too_fast
        The rows left out for each reason.
    jumps
        Fixes that look like errors, and were kept.
    narrowed
        Whether these tracks are a selection from those that were read.
    stop_rule
        What counted as a stop, such as ``"within 50 m for 10 min or more"``, if stops were cut.
    notes, cautions
        The other decisions. Cautions are those that deserve a check.
    """

    entities: int
    fixes: int
    gaps_cut: int = 0
    share_cut: float = 0.0
    format: str = "array"
    files: tuple[str, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    tz: str | None = None
    max_gap: Any = None
    unreadable: Rows = field(default_factory=Rows)
    empty: Rows = field(default_factory=Rows)
    hidden: Rows = field(default_factory=Rows)
    repeated: Rows = field(default_factory=Rows)
    conflicting: Rows = field(default_factory=Rows)
    too_fast: Rows = field(default_factory=Rows)
    jumps: Rows = field(default_factory=Rows)
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    frame_rate: float | None = None
    narrowed: bool = False
    stop_rule: str | None = None

    def sentences(self) -> list[str]:
        """The whole report in plain words.

        Returns
        -------
        list of str
            They hold the user's own text, so escape them for HTML.
        """
        return [*self._overview(), *self.notes, *self._remarks(), *self.warnings()]

    def warnings(self) -> list[str]:
        """The sentences that :func:`trajgroup.read` also raises as warnings.

        Returns
        -------
        list of str
        """
        sentences = []
        if self.unreadable:
            sentences.append(_left_out(self.unreadable, "that could not be read"))
        if self.empty:
            sentences.append(_left_out(self.empty, "with no id, time or position"))
        if self.conflicting:
            lost = _left_out(self.conflicting, "with a second position for one entity and time")
            sentences.append(f"{lost} The position that makes the shortest path was kept.")
        return [*sentences, *self.cautions]

    def _overview(self) -> Iterator[str]:
        source = f" from {listing(self.files, 3)}" if self.files else ""
        fixes = counted(self.fixes, "fix", "fixes")
        entities = counted(self.entities, "entity", "entities")
        yield f"Read {fixes} of {entities}{source} ({self.format})."
        if self.columns:
            yield f"Columns: {', '.join(f'{role} is {name!r}' for role, name in self.columns.items())}."

    def _remarks(self) -> Iterator[str]:
        for rows, why in [
            (self.hidden, "in all that are not to be used"),
            (self.repeated, "repeating another exactly"),
            (self.too_fast, "that could only be reached above max_speed"),
        ]:
            if rows:
                yield _left_out(rows, why)
        if self.jumps:
            yield (
                f"Kept {counted(self.jumps.count, 'sudden jump')} that may be wrong ({self.jumps}). "
                "Set max_speed to remove such fixes."
            )

    def __str__(self) -> str:
        return "\n".join(self.sentences())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(sentence)}</li>" for sentence in self.sentences())
        return f'<ul class="tg-report">{items}</ul>'


def counted(count: int, one: str, many: str = "") -> str:
    """A count with its noun: ``1 row``, ``1,200 rows``."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def describe_bytes(size: float) -> str:
    """A size for people, to two digits: ``870 MB``."""
    for unit, scale in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size >= scale:
            return f"{float(f'{size / scale:.2g}'):,g} {unit}"
    return f"{size:.0f} bytes"


def listing(items: Sequence[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(map(str, items[:most]))
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def _left_out(rows: Rows, why: str) -> str:
    return f"Left out {counted(rows.count, 'row')} {why} ({rows})."
