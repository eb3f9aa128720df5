"""Whatever the user passes, as long tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io.cells.labels import as_written, read_labels
from trajgroup.io.common import limits, names
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.containers import choose_reader
from trajgroup.io.formats.frames import from_object
from trajgroup.io.formats.producers import PRODUCERS
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.formats.shapes import geometry, header_rows
from trajgroup.io.formats.shapes.wide import from_wide
from trajgroup.io.sources.files import File, damage_named
from trajgroup.io.sources.finding import SIDE_SUFFIXES, Sources
from trajgroup.report import listing


class Loaded(NamedTuple):
    tables: list[Table]
    passed_over: list[NotTracksError]  # why other files of folders and archives hold no tracks


def load_tables(sources: Sources, options: Options, progress: Callback, head_only: bool = False) -> Loaded:
    loaded = Loaded([from_object(item) for item in sources.objects], [])
    if len(sources.objects) + len(sources.files) > 1:
        for number, table in enumerate(loaded.tables):
            table.name = f"table {number}"
            table.stem = str(number)
    side_files = [file for file in sources.files if file.optional and file.suffix in SIDE_SUFFIXES]
    main_files = [file for file in sources.files if file not in side_files]
    _read_files(main_files, loaded, options, progress, head_only)
    located = [table for table in loaded.tables if table.roles or any(map(names.is_coordinate, table.names))]
    if not located:
        _read_files(side_files, loaded, options, progress, head_only)
    elif side_files:
        unread = listing([file.name for file in side_files], 3)
        located[0].notes.append(f"Did not read {unread}, since there are tables of tracks beside them.")
    if not loaded.tables:
        raise loaded.passed_over[0]
    return Loaded(_interpret(loaded.tables, options), loaded.passed_over)


def _read_files(
    files: list[File], loaded: Loaded, options: Options, progress: Callback, head_only: bool
) -> None:
    uses = Counter(file.stem for file in files)
    for number, file in enumerate(files):
        request = ReadRequest(file, options, _share_of(progress, number, len(files)), head_only)
        try:
            loaded.tables.extend(
                _read(request, f"{file.folder}/{file.stem}" if uses[file.stem] > 1 else file.stem)
            )
        except NotTracksError as error:
            if not file.optional:
                raise
            loaded.passed_over.append(error)
        limits.check_rows(sum(map(len, loaded.tables)), "The data")


class _Abandoned(BaseException):
    """Carries an error of the progress callback past the handlers that blame errors on the file."""


def _share_of(progress: Callback, number: int, count: int) -> Callable[[float], None]:
    def show(fraction: float) -> None:
        try:
            progress("Reading", (number + min(fraction, 1.0)) / count)
        except Exception as error:
            raise _Abandoned(error) from None

    return show


def _read(request: ReadRequest, stem: str) -> list[Table]:
    file = request.file
    try:
        request.progress(0.0)
        with damage_named(file.name):
            tables = choose_reader(file)(request)
    except _Abandoned as carrier:
        raise carrier.args[0] from None
    if len(tables) == 1:
        tables[0].name = file.name
        tables[0].stem = stem
    for table in tables:
        table.optional = file.optional or len(tables) > 1
    return tables


def _interpret(tables: list[Table], options: Options) -> list[Table]:
    """Each table as its producer means it, or else by its shape."""
    long_tables = []
    by_producer: dict[int, list[Table]] = {}
    for table in tables:
        header_rows.take_unit_row(table)
        header_rows.find_frame_rate(table)
        geometry.add_geometry(table, options)
        known = next((i for i, producer in enumerate(PRODUCERS) if producer.wrote(table, options)), None)
        if known is None:
            header_rows.name_pairs(table)
            long_tables.append(from_wide(table, options) or table)
        else:
            long_tables.append(PRODUCERS[known].interpret(table, options))
            by_producer.setdefault(known, []).append(long_tables[-1])
    _keep_where(long_tables, options)
    for known, own in by_producer.items():
        dropped = set(map(id, own)) - set(map(id, PRODUCERS[known].reconcile(own, options)))
        long_tables = [table for table in long_tables if id(table) not in dropped]
    return long_tables


def _keep_where(tables: list[Table], options: Options) -> None:
    for column, values in options.where.items():
        wanted = {_comparable(value) for value in values}
        seen: dict[str, None] = {}
        for table in tables:
            positions = table.matches(column)
            if not positions and table.optional:
                continue
            if not positions:
                raise InputError(
                    f"where={column!r} is not a column of {table.name}, which has {table.describe()}."
                )
            codes, labels = read_labels(table, (positions[0],))
            labels = [_comparable(label) for label in labels]
            seen |= dict.fromkeys(labels)
            unwanted = np.array([label not in wanted for label in [*labels, ""]])
            table.hide(
                unwanted[codes], f"whose {table.names[positions[0]]!r} is not {' or '.join(sorted(wanted))}"
            )
        if not wanted & seen.keys():
            raise InputError(
                f"where={column!r}: no row has {listing(values)} there. Choose from {listing(list(seen))}."
            )


def _comparable(value: object) -> str:
    """2, 2.0 and "2" are one value."""
    return str(as_written([str(value).strip()])[0])
