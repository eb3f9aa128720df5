"""How tracks are narrowed, as JSON and back.

A narrowing is a dict with any of ``ids``, which is a list, ``start`` and ``end`` for ``tracks.select``, and
``stops``, which holds the arguments of ``tracks.without_stops``.
"""

from __future__ import annotations

from typing import Any

from trajgroup.io.saved.values import decode, encode, entry
from trajgroup.tracks import Trajectories


def narrowing_calls(narrowing: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The methods of the tracks to call in turn, each with its arguments."""
    selection = {name: value for name, value in narrowing.items() if name != "stops"}
    calls = {"select": selection, "without_stops": narrowing.get("stops", {})}
    return {method: arguments for method, arguments in calls.items() if arguments}


def narrowed(tracks: Trajectories, narrowing: dict[str, Any]) -> Trajectories:
    for method, arguments in narrowing_calls(narrowing).items():
        tracks = getattr(tracks, method)(**arguments)
    return tracks


def describe_narrowing(narrowing: dict[str, Any]) -> dict[str, Any]:
    stored: dict[str, Any] = {name: encode(narrowing[name]) for name in ("start", "end") if name in narrowing}
    if "ids" in narrowing:
        stored["ids"] = [encode(name) for name in narrowing["ids"]]
    if "stops" in narrowing:
        stored["stops"] = {name: encode(value) for name, value in narrowing["stops"].items()}
    return stored


def make_narrowing(stored: Any) -> dict[str, Any]:
    ids = entry(stored, "ids", list, None)
    stops = entry(stored, "stops", dict, None)
    narrowing = {
        "ids": ids and [decode(name) for name in ids],
        "start": decode(stored.get("start")),
        "end": decode(stored.get("end")),
        "stops": None if stops is None else {name: decode(stops[name]) for name in ("radius", "duration")},
    }
    return {name: value for name, value in narrowing.items() if value is not None}
