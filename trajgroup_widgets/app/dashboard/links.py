"""The view of the data named at launch, as the part of an address after ``#``. No server sees that part."""

from __future__ import annotations

import hashlib
import re
from dataclasses import replace
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pandas as pd

from trajgroup import Trajectories
from trajgroup.errors import UserError
from trajgroup.tracks.selection import choose
from trajgroup_widgets.state import State
from trajgroup_widgets.state.source import Source
from trajgroup_widgets.state.stored_view import PARAMETER_KINDS, StoredView, are_valid

_LOOKS = ("colour_by", "sort", "reeb_style", "follow")
_SAMPLED_POINTS = 1000


def write_link(state: State) -> str:
    """Call it under the state's lock."""
    source = state.source
    whole = (source.whole or source).engine.tracks
    scene = state.scene
    link: dict[str, Any] = scene.groups.settings._asdict()
    link["time"] = state.time
    link["group"] = state.selection
    link["entity"] = None if state.entity is None else scene.geometry.numbers[state.entity]
    link["from"], link["to"] = state.window
    link |= {name: getattr(state, name) for name in _LOOKS}
    link["skip_gaps"] = int(state.skip_gaps)
    link |= {name: source.narrowing.get(name) for name in ("start", "end")}
    if "ids" in source.narrowing:
        link["only"] = _write_ranges(np.flatnonzero(choose(whole.ids, source.narrowing["ids"])))
    link |= {f"stop_{name}": value for name, value in source.narrowing.get("stops", {}).items()}
    link["data"] = _fingerprint(whole)
    return urlencode({name: _text(value) for name, value in link.items() if value is not None}, safe=":,")


def follow_link(text: str, launched: Source) -> Source:
    """The data named at launch, narrowed as the link says and with its view."""
    link = dict(parse_qsl(text))
    whole = launched.whole or launched
    tracks = whole.engine.tracks
    if link.get("data", _fingerprint(tracks)) != _fingerprint(tracks):
        raise UserError("This link was made for other data, so its view is not shown.")
    try:
        ids = tracks.names[_read_ranges(link["only"], len(tracks))].tolist() if "only" in link else None
        stops = (
            {name: link[f"stop_{name}"] for name in ("radius", "duration")} if "stop_radius" in link else None
        )
        source = whole.narrow(
            ids=ids, start=_bound(link.get("start")), end=_bound(link.get("end")), stops=stops
        )
        parameters = {name: kind(link[name]) for name, kind in PARAMETER_KINDS.items() if name in link}
        if not are_valid(parameters):
            raise ValueError("A parameter is out of range.")
        traits: dict[str, Any] = {name: link[name] for name in ("time", *_LOOKS) if name in link}
        if "from" in link:
            traits["window"] = link["from"], link["to"]
        if "skip_gaps" in link:
            traits["skip_gaps"] = link["skip_gaps"] == "1"
        traits["entity"] = source.engine.tracks.names[int(link["entity"])] if "entity" in link else None
        group = int(link["group"]) if "group" in link else None
    except (ValueError, LookupError, OverflowError):
        raise UserError("This link is incomplete or damaged, so its view is not shown.") from None
    usual = launched.view or StoredView()
    return replace(source, view=StoredView(usual.parameters | parameters, usual.traits | traits, group))


@lru_cache(maxsize=1)
def _fingerprint(tracks: Trajectories) -> str:
    runs = tracks.runs
    step = len(runs.times) // _SAMPLED_POINTS + 1
    positions = runs.positions[::step]
    if tracks.space.geographic:  # They are computed, and their last digits depend on the processor.
        positions = np.rint(positions).astype(np.int64)
    digest = hashlib.sha256(repr(tracks.ids).encode())
    for values in (runs.first, runs.times[::step], positions):
        digest.update(values.tobytes())
    return digest.hexdigest()[:8]


def _text(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return value.isoformat()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _bound(text: str | None) -> int | str | None:
    """A whole number stays exact, however large."""
    return int(text) if text and re.fullmatch(r"-?\d+", text) else text


def _write_ranges(numbers: np.ndarray) -> str:
    """Ascending numbers as in ``0-5,7``."""
    ranges = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ",".join(f"{part[0]}-{part[-1]}" if len(part) > 1 else str(part[0]) for part in ranges)


def _read_ranges(text: str, count: int) -> np.ndarray:
    is_chosen = np.zeros(count, dtype=bool)
    for part in text.split(","):
        first, _, last = part.partition("-")
        if int(last or first) >= count:
            raise ValueError("There is no such entity.")
        is_chosen[int(first) : int(last or first) + 1] = True
    return is_chosen
