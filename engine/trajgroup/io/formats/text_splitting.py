"""Blocks of lines, split into cells.

Arrow does the work. Only what it cannot place goes through the csv module, so that every row is either
read or counted, under its own line number.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from trajgroup._util.arrays import Ints
from trajgroup.io.formats import text_layout

REMARKS = ("#", "```", "\x1a")
Record = tuple[int, list[str]]


class Block(NamedTuple):
    """Rows are numbered from 0 at the block's first line."""

    lines: int
    cells: pa.Table
    rows: Ints
    short: list[int]  # among `rows`, filled up with empty cells
    long: list[int]  # not among `rows`
    open_ended: bool = False  # no line break follows it


class Splitter:
    def __init__(self, shape: text_layout.TextLayout) -> None:
        self._shape = shape
        self._width = len(shape.names)
        self._delimiter = "\t" if shape.delimiter == text_layout.SPACES else shape.delimiter
        self._names = [str(i) for i in range(self._width)]

    def split(self, text: str) -> Block:
        open_ended = bool(text) and not text.endswith("\n")
        if self._shape.delimiter == text_layout.SPACES:
            joined = self._shape.dates_joined
            text = "\n".join("\t".join(text_layout.words(line, joined)) for line in text.split("\n"))
        if text and not text.endswith("\n"):
            text += "\n"
        data = text.encode(errors="replace")
        lines = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
        spaced_quotes = '"' in text and re.search(f'{re.escape(self._delimiter)} +"', text)
        cells, misfits = (None, []) if spaced_quotes else self._with_arrow(data)
        if cells is None or len(cells) + len(misfits) != lines:  # Not every line is one row.
            cells = self._table([])
            rows = np.empty(0, np.int32)
            misfits = list(self._records(text.split("\n")[:-1]))
        else:
            rows = np.delete(np.arange(lines, dtype=np.int32), [line for line, _ in misfits])
        return self._fit(Block(lines, cells, rows, [], [], open_ended), misfits)

    def _with_arrow(self, data: bytes) -> tuple[pa.Table | None, list[Record]]:
        from pyarrow import csv as arrow

        misfits: list[Record] = []

        def set_aside(row: Any) -> str:
            misfits.append((row.number - 1, text_layout.split(row.text, self._delimiter)))
            return "skip"

        reading = arrow.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=self._names)
        parsing = arrow.ParseOptions(
            delimiter=self._delimiter, ignore_empty_lines=False, invalid_row_handler=set_aside
        )
        as_text = arrow.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(self._names, pa.string()))
        try:
            return arrow.read_csv(pa.BufferReader(data), reading, parsing, as_text), misfits
        except pa.ArrowInvalid:
            return None, []

    def _records(self, lines: list[str]) -> Iterator[Record]:
        """A quoted cell may span lines, but a stray quote must not swallow the rows after it."""
        at = 0
        while at < len(lines):
            cells = text_layout.split(lines[at], self._delimiter)
            used = 1
            if lines[at].count('"') % 2:
                cells, used = self._spanning(lines[at : at + 100]) or (cells, 1)
            yield at, cells
            at += used

    def _spanning(self, lines: list[str]) -> tuple[list[str], int] | None:
        ended = (line + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error:
            return None
        return (cells, reader.line_num) if len(cells) == self._width else None

    def _fit(self, block: Block, misfits: list[Record]) -> Block:
        """Add the records that fit the columns once empty cells are added or taken off at the end."""
        fitted = {}
        for line, cells in misfits:
            if not any(cells) or (len(cells) != self._width and is_remark(cells[0])):
                continue
            if any(cells[self._width :]):
                block.long.append(line)
                continue
            if len(cells) < self._width:
                block.short.append(line)
            fitted[line] = (cells + [""] * self._width)[: self._width]
        if not fitted:
            return block
        rows = np.concatenate([block.rows, list(fitted)], dtype=np.int32)
        order = np.argsort(rows)
        table = pa.concat_tables([block.cells, self._table(list(fitted.values()))])
        return block._replace(cells=table.take(order), rows=rows[order])

    def _table(self, rows: list[list[str]]) -> pa.Table:
        return pa.table(
            [pa.array([row[i] for row in rows], pa.string()) for i in range(self._width)], self._names
        )


def is_remark(start: str) -> bool:
    """Whether a line that does not fit the columns is a comment. ``#17`` is an id."""
    return start.startswith(REMARKS) and not start[1:2].isdigit()
