"""Excel workbooks. Cells become text, so that a sheet is read exactly as a text file is."""

from __future__ import annotations

import warnings
from datetime import timedelta
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from trajgroup.io.cells.arrow import series
from trajgroup.io.common import names
from trajgroup.io.common.questions import Answer, NotTracksError, Question
from trajgroup.io.common.table import Table
from trajgroup.io.formats import text_layout
from trajgroup.io.formats.request import ReadRequest, choose_part
from trajgroup.io.sources.files import damage_named


def read_workbook(request: ReadRequest) -> list[Table]:
    from openpyxl import load_workbook

    name = request.file.name
    damage = damage_named(name, KeyError, ValueError, TypeError, IndexError, SyntaxError)
    with damage, request.file.seekable() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
        book = load_workbook(stream, read_only=True, data_only=True)
        sheets = _choose(book.worksheets, request)
        tables = [_table(sheet, request) for sheet in sheets]
    for sheet, table in zip(sheets, tables, strict=True):
        table.counts_from_1904 = book.epoch.year == 1904
        table.notes.append(f"Read the sheet {sheet.title!r} of {name}.")
        if len(tables) > 1:
            table.name = f"{name}, sheet {sheet.title!r}"
            table.stem = sheet.title
    return tables


def _choose(sheets: list[Any], request: ReadRequest) -> list[Any]:
    """The named sheet, the only one with tracks, or all of those if each is one entity."""
    name = request.file.name
    by_title = {sheet.title: sheet for sheet in sheets}
    if request.options.sheet is not None:
        return [by_title[choose_part(list(by_title), "sheet", request)]]
    named = request.options.named_columns()
    headers = [
        (sheet, text_layout.arrange(_rows(sheet, text_layout.HEAD_ROWS), named).names) for sheet in sheets
    ]
    filled = [sheet for sheet, header in headers if header]
    tracks = [(sheet, header) for sheet, header in headers if names.header_score(header, named) >= 3]
    if not filled:
        raise NotTracksError(f"{name} is empty. Export it again.")
    if len(tracks) > 1 and request.options.id != "file" and any(names.find(h, names.IDS) for _, h in tracks):
        answers = [Answer(f"The sheet {sheet.title}", {"sheet": sheet.title}) for sheet, _ in tracks]
        raise Question(
            f"{name} has tracks on several of its sheets.",
            [*answers, Answer("Each sheet is one entity", {"id": "file"})],
            "Choose one with sheet=.",
        )
    return [sheet for sheet, _ in tracks] or filled[:1]


def _table(sheet: Any, request: ReadRequest) -> Table:
    rows = _rows(sheet, text_layout.HEAD_ROWS if request.head_only else None, request)
    shape = text_layout.arrange(rows[: text_layout.HEAD_ROWS], request.options.named_columns())
    body = rows[shape.start :]
    columns = [series(pa.array([row[i] for row in body], pa.string())) for i in range(len(shape.names))]
    numbers = np.arange(len(body)) + shape.start + 1
    return Table("Excel", shape.names, columns, numbers, text=True, headed=shape.headed, above=shape.above)


def _rows(sheet: Any, most: int | None, request: ReadRequest | None = None) -> list[list[str]]:
    declared = sheet.max_row or 2**20
    sheet.reset_dimensions()  # Many programs declare the wrong size.
    rows = []
    for row in islice(sheet.iter_rows(values_only=True), most or 2**20):
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
        if request and len(rows) % 2000 == 0:
            request.progress(min(len(rows) / declared, 1.0))
    width = max(map(len, rows[: text_layout.HEAD_ROWS]), default=0)
    return [(row + [""] * (width - len(row)))[:width] for row in rows]


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        return f"{value.days} days {timedelta(seconds=value.seconds, microseconds=value.microseconds)}"
    return "" if value is None else str(value).strip()
