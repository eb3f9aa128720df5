"""The rarer ways to write a date and a time, respelt as a date, a space and a time with colons."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

_USUAL = r"^(\d+[-/.]\d+[-/.]\d+[ T])?\d+:\d\d(:\d\d(\.\d+)?)?( [AP]M|Z|[+-][\d:]+)?$"
_COMPACT = r"^(\d{8}|\d{4}-\d\d-\d\d)[T _-]?(\d\d)(\d\d)"
_DATE = r"\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
_NAMED_MONTH = r"\d\d?[- ][A-Za-z]{3}[- ]\d{4}"
_RESPELLINGS = [
    (_COMPACT + r"(\d\d(?:\.\d+)?)(Z|[+-][\d:]+)?$", r"\1 \2:\3:\4\5"),
    (_COMPACT + "(Z?)$", r"\1 \2:\3\4"),
    (r"([+-]\d\d:\d\d|Z)\[[\w/+-]+\]$", r"\1"),  # Java: +01:00[Europe/Paris]
    (r"^(\d{4})[:_](\d\d)[:_](\d\d)([ _]\d)", r"\1-\2-\3\4"),  # EXIF: 2021:03:20 10:00:00
    (r"^(\d\d?/?[A-Za-z]{3}/?(?:\d{4}|\d\d)):(\d\d:)", r"\1 \2"),  # SAS: 20MAR2021:10:00:00
    (
        r"^\w{3} (\w{3}) +(\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$",
        r"\1 \2 \4 \3",
    ),  # Sat Mar 20 10:00:00 2021
    (rf"^(\d\d?:\d\d(?::[\d.]+)?(?: ?[APap][Mm])?),? ({_DATE}|{_NAMED_MONTH})$", r"\2 \1"),  # the time first
    (rf"^({_DATE})[ T_-](\d\d?)[-._](\d\d)[-._](\d\d(?:\.\d+)?Z?)$", r"\1 \2:\3:\4"),
    (rf"^({_DATE}) (\d\d?)h(\d\d)$", r"\1 \2:\3"),
    (r"(\d[ T]\d\d:\d\d:\d\d):(\d{3})$", r"\1.\2"),
    (r" at (\d)", r" \1"),
]
# CST, BST, IST and others name several zones.
_ZONES = {"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "SAST": 2, "JST": 9}
_ZONES |= {"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "AKST": -9, "AKDT": -8}
_ZONES |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}


def respell(text: pa.Array) -> pa.Array:
    rare = pc.invert(pc.match_substring_regex(text, _USUAL))
    cells = text.filter(rare)
    for pattern, plain in _RESPELLINGS:
        cells = pc.replace_substring_regex(cells, pattern, plain)
    for zone in set(pc.extract_regex(cells, " (?P<zone>[A-Z]{3,4})$").field("zone").unique().to_pylist()):
        if zone in _ZONES:
            cells = pc.replace_substring_regex(cells, f" {zone}$", f" {_ZONES[zone]:+03d}:00")
    return pc.replace_with_mask(text, rare, cells)
