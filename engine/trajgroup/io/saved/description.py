"""All about the tracks but their points, as JSON and back. The names are the format's, and never change."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.io.saved.values import decode, encode, entries, entry, require
from trajgroup.report import Report, Rows
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.earth import Earth
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Space
from trajgroup.tracks.trajectories import id_index

_REPORT_VALUES: dict[str, tuple[type | None, ...]] = {
    "gaps_cut": (int,),
    "share_cut": (float,),
    "format": (str,),
    "crs": (str, None),
    "tz": (str, None),
    "frame_rate": (float, None),
    "narrowed": (bool, None),
    "stop_rule": (str, None),
}
_REPORT_TEXTS = ("files", "notes", "cautions")
_REPORT_ROWS = ("unreadable", "empty", "hidden", "repeated", "conflicting", "too_fast", "jumps")
_WIDEST_INTEGER = 2**63
_FIRST_NOTE_OF_A_SELECTION = "This is a selection"  # The earliest files say only so that they are narrowed.


def describe_tracks(tracks: Trajectories) -> dict[str, Any]:
    attributes = [
        {
            "name": encode(name),
            "values": [None if pd.isna(value) is True else encode(value) for value in column],
        }
        for name, column in tracks.attributes.items()
    ]
    return {
        "ids": [encode(name) for name in tracks.ids],
        "attributes": attributes,
        "time": {"origin": encode(tracks.clock.origin), "unit": tracks.clock.unit},
        "space": _describe_space(tracks.space),
        "report": _describe_report(tracks.report),
    }


def make_tracks(description: Any, runs: Runs, added: Ints) -> Trajectories:
    ids = [decode(name) for name in entry(description, "ids", list)]
    require(len(set(ids)) == len(ids) and None not in ids, "an id is repeated or missing")
    columns = {
        decode(column["name"]): [decode(value) for value in entry(column, "values", list)]
        for column in entries(description, "attributes", dict)
    }
    require(all(len(values) == len(ids) for values in columns.values()), "an attribute has the wrong length")
    attributes = pd.DataFrame(columns, index=id_index(ids))
    clock = _make_clock(entry(description, "time", dict), float(runs.end.max()))
    space = _make_space(entry(description, "space", dict), runs.positions.shape[1])
    report = _make_report(entry(description, "report", dict), len(ids), len(runs.times) - len(added))
    return Trajectories(ids, runs, clock, space, report, attributes, added)


def _make_clock(stored: Any, span: float) -> Clock:
    origin = decode(stored.get("origin"))
    clock = Clock(origin, entry(stored, "unit", str))
    if clock.dated:
        clock.time(span).to_pydatetime(warn=False)  # It raises beyond the calendar.
    elif type(origin) is int:
        require(-_WIDEST_INTEGER <= origin < 2 * _WIDEST_INTEGER, "the first time is too large")
    else:
        require(type(origin) is float and math.isfinite(origin + span), "the first time is no time")
    return clock


def _describe_space(space: Space) -> dict[str, Any]:
    if isinstance(space, Earth):
        return {"kind": "earth", "lon": space.lon, "lat": space.lat, "heights": space.heights}
    return {"kind": "plane", "unit": space.unit, "scale": space.scale}


def _make_space(stored: Any, dimensions: int) -> Space:
    kind = entry(stored, "kind", str)
    if kind == "earth":
        lon = entry(stored, "lon", float)
        lat = entry(stored, "lat", float)
        require(dimensions == 3 and abs(lon) <= 360 and abs(lat) <= 90, "the tracks are not on the Earth")
        return Earth(lon=lon, lat=lat, heights=entry(stored, "heights", bool))
    require(kind == "plane", f"{kind!r} is no kind of space")
    unit = entry(stored, "unit", str)
    if stored.get("scale") is None:
        return Space(unit)
    across, down = entries(stored, "scale", float)
    require(0 < across < math.inf and 0 < down < math.inf, "the scale is not positive")
    return Space(unit, scale=(across, down))


def _describe_report(report: Report) -> dict[str, Any]:
    stored = {name: encode(getattr(report, name)) for name in (*_REPORT_VALUES, "max_gap")}
    stored |= {name: list(getattr(report, name)) for name in _REPORT_TEXTS}
    stored["columns"] = report.columns
    for name in _REPORT_ROWS:
        rows = getattr(report, name)
        stored[name] = {"count": int(rows.count), "first": list(map(int, rows.first)), "files": rows.files}
    return stored


def _make_report(stored: Any, entities: int, fixes: int) -> Report:
    facts = {name: entry(stored, name, *kinds) for name, kinds in _REPORT_VALUES.items()}
    facts |= {name: entries(stored, name, str) for name in _REPORT_TEXTS}
    facts |= {name: _make_rows(entry(stored, name, dict)) for name in _REPORT_ROWS}
    if facts["narrowed"] is None:
        facts["narrowed"] = any(note.startswith(_FIRST_NOTE_OF_A_SELECTION) for note in facts["notes"])
    columns = entry(stored, "columns", dict)
    facts["columns"] = {role: entry(columns, role, str) for role in columns}
    max_gap = decode(stored.get("max_gap"))
    if max_gap is not None:
        length = max_gap.total_seconds() if isinstance(max_gap, pd.Timedelta) else max_gap
        require(length >= 0, "max_gap is negative")
    return Report(entities, fixes, max_gap=max_gap, **facts)


def _make_rows(stored: Any) -> Rows:
    rows = Rows(entry(stored, "count", int), entries(stored, "first", int), entries(stored, "files", str))
    require(len(rows.files) in (0, len(rows.first)), "the report's rows and files do not match")
    return rows
