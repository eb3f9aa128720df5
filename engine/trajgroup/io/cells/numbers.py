"""Numbers as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup._util.arrays import Bools, Floats
from trajgroup.io.cells.arrow import is_blank, is_numeric, is_text, sample, to_arrow, to_text
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.spill import each_chunk
from trajgroup.io.common.table import Table

_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


def read_numbers(table: Table, positions: Iterable[int], decimal: str | None) -> list[tuple[Floats, Bools]]:
    """Columns as :func:`parse_numbers` gives them, with one decimal mark for all."""
    positions = list(positions)
    mark = decimal or decimal_mark(table, positions)
    return [parse_numbers(to_arrow(table.columns[position]), mark) for position in positions]


def parse_numbers(values: pa.ChunkedArray, mark: str) -> tuple[Floats, Bools]:
    """Finite numbers or NaN, and which of the NaN were something other than an empty cell."""
    numbers = np.empty(len(values))
    unreadable = np.zeros(len(values), dtype=bool)
    for rows, chunk in each_chunk(values if is_numeric(values) else to_text(values)):
        if is_numeric(values):
            numbers[rows] = chunk.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        else:
            numbers[rows], unreadable[rows] = _parse_chunk(chunk, mark)
    unreadable |= np.isinf(numbers)
    numbers[unreadable] = np.nan
    return numbers, unreadable


def decimal_mark(table: Table, positions: Iterable[int], doubt: str | None = None) -> str:
    """The mark that most numbers prove. ``1,234`` proves none; between semicolons it is a decimal comma.

    Otherwise it is a question, unless `doubt` gives the mark for that case.
    """
    columns = [values for i in positions if is_text(values := to_arrow(table.columns[i]))]
    cells = [
        re.sub(r"[\s'’()+−-]", "", cell) for values in columns for cell in sample(values, size=20) if cell
    ]
    doubtful = [cell for cell in cells if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)]
    points = _proofs(cells, ".", ",")
    commas = _proofs(cells, ",", ".")
    if points or commas or not doubtful:
        return "," if commas > points else "."
    if table.delimiter == ";":
        return ","
    if doubt:
        return doubt
    raise Question(
        f"In {table.name}, {doubtful[0]!r} could have a decimal comma or a thousands comma.",
        [Answer("A decimal comma", {"decimal": ","}), Answer("A thousands comma", {"decimal": "."})],
        "Say which with decimal=.",
    )


def _proofs(cells: list[str], mark: str, other: str) -> int:
    mark = re.escape(mark)
    other = re.escape(other)
    fraction = rf"(?![1-9]\d{{0,2}}{mark}\d{{3}}$)\d*{mark}\d+([eE]\d+)?"
    grouped = rf"\d{{1,3}}({other}\d{{3}})+({mark}\d*|{other}\d{{3}})"
    proof = re.compile(f"{fraction}|{grouped}")
    return sum(bool(proof.fullmatch(cell)) for cell in cells)


def _parse_chunk(text: pa.Array, mark: str) -> tuple[Floats, Bools]:
    """Try the cheap readings first."""
    nothing = np.zeros(len(text), dtype=bool)
    if mark == ".":
        with suppress(pa.ArrowInvalid):
            return _floats(text), nothing
    text = pc.if_else(is_blank(text), pa.scalar(None, text.type), pc.utf8_trim_whitespace(text))
    with suppress(pa.ArrowInvalid):
        if mark == ".":
            return _floats(text), nothing
        if not pc.any(pc.match_substring(text, ".")).as_py():
            return _floats(pc.replace_substring(text, ",", ".")), nothing
    odd = pa.array(~_is_plain(text) | (mark == ","))
    text = pc.replace_with_mask(text, odd, _respell(text.filter(odd), mark))
    plain = _is_plain(text)
    return _floats(pc.if_else(plain, text, pa.scalar(None, text.type))), ~plain & np.asarray(text.is_valid())


def _respell(text: pa.Array, mark: str) -> pa.Array:
    """Full-width digits, minus signs of all kinds, thousands separators and decimal commas, made plain."""
    text = pc.utf8_normalize(text, "NFKC")
    for pattern, plain in [("[−–]", "-"), (r"^\((.*)\)$", r"-\1"), (r"^(.*\d)-$", r"-\1"), (r"\s*°$", "")]:
        text = pc.replace_substring_regex(text, pattern, plain)
    separator = "[ '’.]" if mark == "," else "[ '’,]"
    grouped = pc.match_substring_regex(text, rf"^[+-]?[1-9]\d{{0,2}}({separator}\d{{3}})+([{mark}]\d*)?$")
    text = pc.if_else(grouped, pc.replace_substring_regex(text, separator, ""), text)
    return pc.replace_substring(text, ",", ".")


def _is_plain(text: pa.Array) -> Bools:
    return np.asarray(pc.match_substring_regex(text, _PLAIN).fill_null(False))


def _floats(text: pa.Array) -> Floats:
    return text.cast(pa.float64()).to_numpy(zero_copy_only=False)
