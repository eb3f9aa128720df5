"""The reader's messages name keyword arguments. On a page they name the fields of the Open dialog."""

from __future__ import annotations

import re

LABELS = {
    "id": "Who",
    "time": "When",
    "x": "X or longitude",
    "y": "Y or latitude",
    "z": "Height",
    "crs": "Coordinates",
    "tz": "Time zone",
    "max_gap": "Absent after",
    "max_speed": "Top speed",
    "dayfirst": "Date order",
    "time_unit": "Times are",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "sheet": "Sheet or layer",
    "where": "Only rows with",
    "fps": "Frames a second",
    "scale": "Size of a pixel",
    "bodypart": "Body part",
    "min_likelihood": "Least likelihood",
}
TIME_UNITS = {
    "number": "plain numbers",
    "frames": "frames",
    "s": "seconds",
    "epoch_s": "seconds since 1970",
    "epoch_ms": "milliseconds since 1970",
    "epoch_us": "microseconds since 1970",
    "epoch_ns": "nanoseconds since 1970",
    "excel": "spreadsheet dates",
}
THE_FILE = "the file's name"

_VALUE = r"""'[^']*'|"[^"]*"|-?\d+(?:\.\d+)?|\w+"""
_UNMISTAKABLE = "|".join(name for name in LABELS if "_" in name)
# A quotation is the user's own text, and stays as it is.
_MENTION = re.compile(
    rf"""(?<![^\s(])(?:(?P<quotation>'[^']*'|"[^"]*")|(?P<verb>[Pp]ass (?:[a-z]+ ){{0,2}}?)?"""
    rf"(?:(?P<option>{'|'.join(LABELS)})=(?P<value>{_VALUE})?|(?P<bare>{_UNMISTAKABLE})\b))"
)


def in_plain_words(sentence: str) -> str:
    """``Pass fps=25`` becomes ``Set “Frames a second” to 25``."""
    return _MENTION.sub(_reword, sentence)


def _reword(mention: re.Match[str]) -> str:
    if mention["quotation"]:
        return mention[0]
    option = mention["option"] or mention["bare"]
    words = f"“{LABELS[option]}”"
    verb = (mention["verb"] or "").replace("Pass", "Set").replace("pass", "set")
    if mention["value"] is None:
        return verb + words
    value = mention["value"].strip("'\"")
    spoken = {"id": {"file": THE_FILE}, "time_unit": TIME_UNITS}.get(option, {}).get(value, value)
    return f"{verb}{words} to {spoken}" if verb else f"{words} as {spoken}"
