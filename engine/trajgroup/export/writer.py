"""Which content goes into which format, and how large the file will be."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import pandas as pd

from trajgroup._util import memory
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.association import association_graph
from trajgroup.analysis.paths import paths
from trajgroup.core import CoreGroups
from trajgroup.errors import UserError
from trajgroup.export import geojson, graphml, xlsx
from trajgroup.export.csv import stream_csv
from trajgroup.export.parquet import write_parquet
from trajgroup.export.replacing import replacing
from trajgroup.export.tables import CONTENTS, Request, Table, table_of
from trajgroup.export.values import IdSpeller, for_xml
from trajgroup.report import counted, describe_bytes
from trajgroup.version import __version__

TABLE_FORMATS = (".csv", ".parquet", ".xlsx")
FORMATS = {
    **dict.fromkeys(TABLE_FORMATS, tuple(CONTENTS)),
    ".geojson": ("groups", "paths", "events", "moves"),
    ".graphml": ("groups", "graph", "association"),
}
"""What each suffix can hold. On a map the groups are their paths, and as a graph the reduced Reeb graph."""

_BYTES_PER_CELL = {".csv": 14, ".parquet": 7, ".xlsx": 11, ".geojson": 40, ".graphml": 50}
_ZIPPED = 0.4  # the size of lists of members in a workbook, against that in CSV
_MEMORY_PER_BYTE = 6  # for the formats that are made whole before they are written


class Export:
    """A table of some groups that is ready to be written in one format. Its size is known beforehand.

    Attributes
    ----------
    rows
        How many it has.
    """

    def __init__(
        self,
        groups: CoreGroups,
        what: str,
        suffix: str,
        *,
        members: bool = True,
        report: Callback = silent,
        **options: Any,
    ) -> None:
        """`what` and `suffix` have been through `check_export`."""
        _check_options(what, options)
        self._groups = groups
        self._what = what
        self._suffix = suffix
        self._report = report
        self._about = describe_settings(groups, what) | {name: str(value) for name, value in options.items()}
        drawn_as = {(".geojson", "paths"): "groups", (".graphml", "groups"): "graph"}
        content = CONTENTS[drawn_as.get((suffix, what), what)]
        self._table = content.plan(Request(groups, members, report), **options)
        self.rows = self._table.rows
        self._widths = [len(str(name)) + 1 for name in groups.tracks.ids]  # with the separator

    def size(self, suffix: str | None = None, *, members: bool = True) -> int:
        """About how many bytes the file takes, or would take in another format or without members."""
        suffix = suffix or self._suffix
        table = self._table
        per_member = sum(self._widths) / len(self._widths)
        if suffix == ".parquet":
            per_member = math.log2(len(self._widths) + 1) / 8
        elif suffix == ".xlsx":
            per_member *= _ZIPPED
        return round(
            table.rows * table.columns * _BYTES_PER_CELL[suffix] + members * table.listed * per_member
        )

    def describe(self) -> str:
        """The rows and the size for people, with the way to less if the members take most of it."""
        text = f"{counted(self.rows, 'row')}, about {describe_bytes(self.size())}"
        if 2 * self.size(members=False) < self.size():
            text += f" ({describe_bytes(self.size(members=False))} with members=False)"
        return text

    def write(self, path: Any) -> None:
        """A write that fails leaves an existing file as it was."""
        table = self._table
        with replacing(Path(path).expanduser()) as draft:
            if self._suffix not in TABLE_FORMATS:
                self._write_whole(draft)
                return
            if self._suffix == ".xlsx":
                xlsx.check_fits(table.rows, table.columns, sum(sorted(self._widths)[: table.longest]) - 1)
            _write_table(self._pieces(), table, draft, self._suffix, self._about, self._groups.tracks.ids)

    def write_csv(self, stream: IO[str]) -> None:
        stream_csv(self._pieces(), self.rows, stream, self._groups.tracks.ids)

    def _pieces(self) -> Iterator[pd.DataFrame]:
        stage = f"Writing {self.describe()}"
        self._report(stage, 0.0)
        written = 0
        for piece in self._table.pieces():
            self._report(stage, written / max(self.rows, 1))
            yield piece
            written += len(piece)

    def _write_whole(self, path: Path) -> None:
        groups = self._groups
        memory.require(
            self.size() * _MEMORY_PER_BYTE,
            f"A {self._suffix} file of {self.describe()} would not fit in memory. "
            "Raise m or delta, or write .csv or .parquet instead.",
        )
        if self._what == "association":
            graphml.write_network(association_graph(groups), path, self._about)
            return
        speller = IdSpeller(groups.tracks.ids, for_xml if self._suffix == ".graphml" else str)
        frame = pd.concat(map(speller.spelled, self._pieces()), ignore_index=True)
        if self._suffix == ".graphml":
            graphml.write_reeb(groups, frame, path, self._about)
        elif self._what in ("groups", "paths"):
            geojson.write_paths(frame, paths(groups), path, self._about)
        else:
            geojson.write_points(frame, path, self._about)


def write_frame(frame: pd.DataFrame, path: Path, about: dict[str, Any]) -> None:
    """Write any frame in one of `TABLE_FORMATS`. `about` has numbers and text, and names the ``content``."""
    table = table_of(frame)
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        xlsx.check_fits(table.rows, table.columns, 0)
    with replacing(path) as draft:
        _write_table(table.pieces(), table, draft, suffix, about, ids=())


def _write_table(
    pieces: Iterator[pd.DataFrame],
    table: Table,
    path: Path,
    suffix: str,
    about: dict[str, Any],
    ids: Sequence[Hashable],
) -> None:
    if suffix == ".xlsx":
        xlsx.write_xlsx(pieces, path, about, ids)
    elif suffix == ".parquet":
        write_parquet(pieces, path, about, ids)
    else:
        with path.open("w", encoding="utf-8", newline="") as stream:
            stream_csv(pieces, table.rows, stream, ids)


def _check_options(what: str, options: dict[str, Any]) -> None:
    content = CONTENTS[what]
    known = content.required + content.optional
    for name, value in options.items():
        if name not in known:
            takes = f"takes only {' and '.join(known)}" if known else "takes no options"
            raise UserError(f"{name}={value!r}: the table of {what} {takes}.")
    for name in content.required:
        if name not in options:
            raise UserError(f"The table of {what} needs a duration. Pass {name}.")


def check_export(path: Any, what: Any, geographic: bool) -> str:
    """The suffix, if the export can be made. Call this first to refuse before any long work."""
    if not isinstance(what, str) or what not in CONTENTS:
        raise UserError(f"what={what!r}: choose from {', '.join(CONTENTS)}.")
    if not isinstance(path, str | os.PathLike):
        raise UserError(f"path={path!r:.60}: give the name of a file, such as '{what}.csv'.")
    suffix = Path(path).suffix.lower()
    possible = [key for key, held in FORMATS.items() if what in held]
    if suffix not in possible:
        raise UserError(f"path={str(path)!r}: to write {what}, end the name in one of {', '.join(possible)}.")
    if suffix == ".geojson" and not geographic:
        raise UserError(
            f"path={str(path)!r}: GeoJSON needs longitude and latitude, and these tracks are planar. "
            "Read them with crs=, or write what='paths' to a .csv file."
        )
    return suffix


def describe_settings(groups: CoreGroups, what: str) -> dict[str, Any]:
    """The parameters and the version, as numbers and text."""
    structure = groups.structure
    tracks = groups.tracks
    gap = tracks.report.max_gap
    about = {
        "content": what,
        "version": __version__,
        "eps": structure.eps,
        "link_distance": 2 * structure.eps,
        "alpha": structure.alpha,
        "m": groups.m,
        "delta": groups.delta,
        "max_gap": None if gap is None else tracks.clock.length(gap, "max_gap", infinite=True),
        "distance_unit": tracks.space.unit,
        "duration_unit": "s" if tracks.clock.dated else tracks.clock.unit,
        "time_zone": tracks.report.tz,
    }
    return {key: value for key, value in about.items() if value not in (None, "", float("inf"))}
