"""Text with cells separated by commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np
import pyarrow as pa

from trajgroup.errors import InputError
from trajgroup.io.cells.arrow import series
from trajgroup.io.common import limits, spill
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.common.threads import map_ahead
from trajgroup.io.formats import text_layout
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.formats.text_splitting import Block, Splitter, is_remark
from trajgroup.io.sources.decoding import Decoder, wide_encoding

_FIRST_BLOCK = 2**18


def read_text(request: ReadRequest) -> list[Table]:
    file = request.file
    options = request.options
    decoder = Decoder(file.name, wide_encoding(file.head()) or options.encoding)
    with file.stream() as (stream, done):
        texts = decoder.blocks(stream, _FIRST_BLOCK)
        first = next(texts, "")
        if first.count("\n") < 20:
            first += next(texts, "")
        shape = text_layout.sniff(
            first.split("\n", text_layout.HEAD_ROWS)[: text_layout.HEAD_ROWS], options.named_columns()
        )
        if len(shape.names) < 2:
            raise NotTracksError(_describe_prose(file.name, first))
        limits.check_columns(len(shape.names), file.name)
        body = "".join(first.split("\n", shape.start)[shape.start :])
        blocks = _split(chain([body], () if request.head_only else texts), shape, request, done)
    table = _join(blocks, shape, file.name)
    if decoder.guess:
        table.cautions.append(
            f"{file.name} is not UTF-8, and was read as {decoder.guess}. "
            f"If {decoder.example!r} is misspelt, pass the right encoding=."
        )
    return [table]


def _describe_prose(name: str, text: str) -> str:
    if not text.strip():
        return f"{name} is empty. Download or export it again."
    return (
        f"{name} is not a table: it begins {text.strip()[:60]!r}. Give a file with the columns id, time, "
        "x and y, separated by commas, semicolons, tabs or spaces."
    )


def _split(
    texts: Iterable[str], shape: text_layout.TextLayout, request: ReadRequest, done: Callable[[], float]
) -> list[Block]:
    blocks: list[Block] = []

    def cells() -> Iterator[pa.Table]:
        lines = 0
        for block in map_ahead(Splitter(shape).split, _ending_whole(texts, shape, request.file.name)):
            blocks.append(block._replace(cells=None))
            lines += block.lines
            limits.check_rows(lines / done(), request.file.name)  # The estimate errs on the low side.
            request.progress(done())
            yield block.cells

    gathered = spill.gather(cells())
    return [block._replace(cells=own) for block, own in zip(blocks, gathered, strict=True)]


def _ending_whole(texts: Iterable[str], shape: text_layout.TextLayout, name: str) -> Iterator[str]:
    """The same texts, unless the last stops within a row."""
    for text in texts:
        if not text.endswith("\n"):
            *before, last = text.rsplit("\n", 20)[-20:]
            *widths, cut = (
                len(text_layout.split(line, shape.delimiter, shape.dates_joined)) for line in [*before, last]
            )
            regular = min(filter(None, widths), default=len(shape.names)) == len(shape.names)
            unfinished = cut < len(shape.names) or _ends_in_quotes(before, last, shape.delimiter)
            if regular and unfinished and last.strip() and not is_remark(last.strip()):
                raise InputError(
                    f"{name} seems truncated: it ends in the middle of a row, with {last[-60:]!r}. "
                    "Download or export it again, or delete that last row."
                )
        yield text


def _ends_in_quotes(before: list[str], last: str, delimiter: str) -> bool:
    """Whether the last cell opens a quote, in a text where no cell spans lines."""
    odd = [line.count('"') % 2 for line in [*before, last]]
    return odd[-1] == sum(odd) == 1 and bool(re.search(rf'{re.escape(delimiter)}"[^"]*$', last))


def _join(blocks: list[Block], shape: text_layout.TextLayout, name: str) -> Table:
    starts = (np.cumsum([0, *(block.lines for block in blocks[:-1])]) + shape.start + 1).tolist()
    placed = list(zip(starts, blocks, strict=True))
    cells = pa.concat_tables([block.cells for block in blocks])
    rows = np.concatenate([start + block.rows for start, block in placed])
    short = [start + line for start, block in placed for line in block.short]
    ragged = [start + line for start, block in placed for line in block.long]
    # Some programs leave off the empty cells at the end of a row. A rare short row may have lost any cell.
    if 0 < len(short) < max(3, 0.2 * len(rows)) and len(short) < len(rows):
        whole = ~np.isin(rows, short)
        cells = cells.filter(whole)
        rows = rows[whole]
        ragged = sorted(ragged + short)
    if len(ragged) > len(rows) and shape.headed:
        raise InputError(
            f"Most rows of {name}, such as row {ragged[0]}, do not have the {len(shape.names)} cells of its "
            "header. Look for a missing name, a stray quote, or decimal commas between commas."
        )
    columns = [series(column) for column in cells.columns]
    table = Table("text table", shape.names, columns, rows, text=True, headed=shape.headed, ragged=ragged)
    table.delimiter = shape.delimiter
    table.above = shape.above
    table.open_ended = blocks[-1].open_ended
    return table
