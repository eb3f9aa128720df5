"""Excel workbooks, with the parameters on a second sheet."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from trajgroup.errors import UserError
from trajgroup.export.values import as_numbers, for_xml, is_number, join_members

_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_EXACT_BELOW = 10**15
_COLUMN_WIDTH = 20  # In a narrower column a date shows as ###.
_REMEDY = "Write .csv or .parquet instead, or raise m or delta."


def write_xlsx(frame: pd.DataFrame, path: Path, about: dict[str, Any]) -> None:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    if len(frame) >= _MOST_ROWS:
        raise UserError(f"A sheet holds {_MOST_ROWS - 1:,} rows, and there are {len(frame):,}. {_REMEDY}")
    frame = join_members(as_numbers(frame))
    sheets = {
        about["content"]: [list(frame), *frame.itertuples(index=False, name=None)],
        "parameters": [("parameter", "value"), *about.items()],
    }
    # Every value is checked before the first is written, so that a refusal leaves no half-made sheet behind.
    sheets = {title: [[_value(value) for value in row] for row in rows] for title, rows in sheets.items()}
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, _ in enumerate(rows[0], start=1):
            sheet.column_dimensions[get_column_letter(number)].width = _COLUMN_WIDTH
        for row in rows:
            sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in row])
    book.save(path)


def _value(value: Any) -> Any:
    """What a cell can hold: no time zone, and no more than fifteen digits."""
    if pd.isna(value) is True:
        return None
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if is_number(value) and (isinstance(value, float) or abs(value) < _EXACT_BELOW):
        return value
    text = for_xml(str(value))
    if len(text) > _MOST_CHARACTERS:
        raise UserError(
            f"A cell holds {_MOST_CHARACTERS:,} characters, and {text[:20]!r}… has {len(text):,}. "
            "Write .csv or .parquet instead, or what='memberships'."
        )
    return text


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    if cell.data_type != "s":  # openpyxl takes "=1+1" for a formula and "#N/A" for an error.
        cell.data_type = "s"
        cell.quotePrefix = True
    return cell
