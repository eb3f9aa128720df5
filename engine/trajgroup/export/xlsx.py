"""Excel workbooks, with the parameters on a second sheet."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from trajgroup.errors import TooLargeError
from trajgroup.export.values import IdSpeller, as_numbers, for_xml, is_number

MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_MOST_CHARACTERS = 32_767
_EXACT_BELOW = 10**15
_COLUMN_WIDTH = 20  # In a narrower column a date shows as ###.
_REMEDY = "Write .csv or .parquet instead, or raise m or delta."
_SHORTER = "Write .csv or .parquet instead, or what='memberships'."


def check_fits(rows: int, columns: int, longest_list: float) -> None:
    """Refuse what a sheet cannot hold. `longest_list` is a lower bound, in characters."""
    if rows >= MOST_ROWS:
        raise TooLargeError(f"A sheet holds {MOST_ROWS - 1:,} rows, and there are {rows:,}. {_REMEDY}")
    if columns >= _MOST_COLUMNS:
        raise TooLargeError(
            f"A sheet holds {_MOST_COLUMNS - 1:,} columns, and there are {columns:,}. {_REMEDY}"
        )
    if longest_list > _MOST_CHARACTERS:
        raise TooLargeError(
            f"A cell holds {_MOST_CHARACTERS:,} characters, and a list of members has more. {_SHORTER}"
        )


def write_xlsx(
    pieces: Iterator[pd.DataFrame], path: Path, about: dict[str, Any], ids: Sequence[Hashable]
) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    _write_sheet(book.create_sheet(about["content"]), _rows(pieces, IdSpeller(ids)))
    _write_sheet(book.create_sheet("parameters"), iter([("parameter", "value"), *about.items()]))
    book.save(path)


def _rows(pieces: Iterator[pd.DataFrame], speller: IdSpeller) -> Iterator[Sequence[Any]]:
    """The header, and then the rows."""
    for number, piece in enumerate(pieces):
        if number == 0:
            yield list(piece)
        yield from speller.spelled(as_numbers(piece)).itertuples(index=False, name=None)


def _write_sheet(sheet: Any, rows: Iterator[Sequence[Any]]) -> None:
    from openpyxl.utils import get_column_letter

    header = next(rows)
    sheet.freeze_panes = "A2"
    for number in range(len(header)):
        sheet.column_dimensions[get_column_letter(number + 1)].width = _COLUMN_WIDTH
    with closing(sheet):
        for row in chain([header], rows):
            values = map(_value, row)
            sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in values])


def _value(value: Any) -> Any:
    """What a cell can hold: no time zone, and no more than fifteen digits."""
    if pd.isna(value) is True:
        return None
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if is_number(value) and (isinstance(value, float) or abs(value) < _EXACT_BELOW):
        return value
    text = for_xml(value)
    if len(text) > _MOST_CHARACTERS:
        raise TooLargeError(
            f"A cell holds {_MOST_CHARACTERS:,} characters, and {text[:20]!r}… has {len(text):,}. {_SHORTER}"
        )
    return text


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    if cell.data_type != "s":  # openpyxl takes "=1+1" for a formula and "#N/A" for an error.
        cell.data_type = "s"
        cell.quotePrefix = True
    return cell
