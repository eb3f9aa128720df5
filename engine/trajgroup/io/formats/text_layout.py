"""Where the table is in the first rows of a text file or a sheet, and how its cells are separated."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from trajgroup.io.common import names

HEAD_ROWS = 200
SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",")
_COMMENT_MARKS = ("#", "%")
_VALUE = re.compile(r"(?i)[-+−(]?[.,]?\d[\d\s.,:/+\-tez)]*|nan")
# A date and the time of day after it are one cell, if the header has one name for them.
_DATE_AND_CLOCK = r"\d+[-/.]\d+[-/.]\d+ \d+:\d\S*|"


class TextLayout(NamedTuple):
    names: list[str]  # positions, if there is no header
    start: int  # the number of rows before the data
    headed: bool
    above: list[list[str]]
    delimiter: str = ""
    dates_joined: bool = False


def split(line: str, delimiter: str, dates_joined: bool = False) -> list[str]:
    """The trimmed cells of one line."""
    if delimiter == SPACES:
        return [cell.strip('"') for cell in words(line, dates_joined)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def words(line: str, dates_joined: bool) -> list[str]:
    """The cells of a line that spaces separate, with their quotes."""
    if not dates_joined and '"' not in line:
        return line.split()
    return re.findall(rf'"[^"]*"|{_DATE_AND_CLOCK if dates_joined else ""}\S+', line)


def sniff(lines: Sequence[str], named: Sequence[str]) -> TextLayout:
    """The layout of a text that begins with these lines."""
    delimiter = _delimiter(lines, named)
    rows = [split(line, delimiter) for line in lines]
    header = _header(rows, named)
    joined = False
    commented = False
    if delimiter == SPACES and header is not None:
        if commented := rows[header][0] in _COMMENT_MARKS:
            rows[header] = rows[header][1:]
        together = [split(line, SPACES, dates_joined=True) for line in lines[header + 1 :]]
        if joined := _usual_width(rows[header + 1 :]) != _usual_width(together) == len(rows[header]):
            rows[header + 1 :] = together
    layout = _arrange(rows, header)
    above = [*layout.above, ["#"]] if commented else layout.above
    return layout._replace(above=above, delimiter=delimiter, dates_joined=joined)


def arrange(rows: list[list[str]], named: Sequence[str]) -> TextLayout:
    """The layout of a sheet that begins with these rows, which are equally long."""
    return _arrange(rows, _header(rows, named))


def _arrange(rows: list[list[str]], header: int | None) -> TextLayout:
    if header is None:
        start = next((i for i, row in enumerate(rows) if _is_data(row)), 0)
        return TextLayout([str(i) for i in range(_usual_width(rows[start:]))], start, False, [])
    labels = list(rows[header])
    body = [row for row in rows[header + 1 :] if any(row)]
    width = _usual_width(body)
    if width == len(labels) + 1 and _has_row_names(body):
        labels.insert(0, "")
    elif width > len(labels) and not any(any(row[len(labels) :]) for row in body):
        labels += [""] * (width - len(labels))
    while len(labels) > width > 0 and not labels[-1]:
        labels.pop()
    return TextLayout(labels, header + 1, True, [row for row in rows[:header] if any(row)])


def _delimiter(lines: Sequence[str], named: Sequence[str]) -> str:
    """The delimiter that reveals a header, or else the first that gives most lines the same few cells."""
    filled = [line for line in lines if line.strip()]
    present = [mark for mark in _DELIMITERS if any(mark in line for line in filled)]
    tables = {mark: [split(line, mark) for line in filled] for mark in [*present, SPACES]}
    widths = {mark: _usual_width(rows) for mark, rows in tables.items()}
    scores = {mark: max(_scores(rows, named), default=0) for mark, rows in tables.items() if widths[mark] > 1}
    if any(scores.get(mark, 0) >= 2 for mark in present):
        return max(present, key=lambda mark: scores.get(mark, 0))
    comments = [line for line in filled if line.startswith(_COMMENT_MARKS)]
    bare = [
        split(line, SPACES)
        for line in [*filled[:5], *comments]
        if not any(mark in line for mark in present if mark != "\t")
    ]
    if max(_scores(bare, named), default=0) >= 3:
        return SPACES
    return next((mark for least in (3, 2) for mark in tables if widths[mark] >= least), ",")


def _scores(rows: Sequence[list[str]], named: Sequence[str]) -> list[int]:
    return [0 if _is_data(row, share=0.5) else names.header_score(row, named) for row in rows]


def _header(rows: list[list[str]], named: Sequence[str]) -> int | None:
    """The row with most known names, or else the last full row of words above the data."""
    width = _usual_width([row for row in rows if _is_data(row)])
    scores = [
        score * (2 if len(row) >= width else 1) for score, row in zip(_scores(rows, named), rows, strict=True)
    ]
    best = max(range(len(rows)), key=scores.__getitem__, default=None)
    if best is not None and names.header_score(rows[best], named) >= 2 and scores[best]:
        return best
    start = next((i for i, row in enumerate(rows) if _is_data(row)), len(rows))
    worded = [
        i for i in range(start) if sum(map(bool, rows[i])) >= max(2, width / 2) and len(rows[i]) <= width + 1
    ]
    return max(reversed(worded), key=lambda i: sum(map(bool, rows[i])), default=None)


def _is_data(row: list[str], share: float = 0.0) -> bool:
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in row[:50])
    return values >= max(2, share * min(len(row), 50)) and not (row[0] == "#" or row[0].startswith("# "))


def _usual_width(rows: Sequence[list[str]]) -> int:
    data = [row for row in rows if _is_data(row)] or [row for row in rows if any(row)]
    widths = Counter(map(len, data))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _has_row_names(body: list[list[str]]) -> bool:
    """Whether the rows begin with their own number, which R writes without a name in the header."""
    firsts = [row[0] for row in body]
    return all(map(str.isdigit, firsts)) and len(set(firsts)) == len(firsts) and any(row[-1] for row in body)
