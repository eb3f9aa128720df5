"""The options of `read` that a visitor can correct, and what was guessed for them."""

from __future__ import annotations

from trajgroup import Trajectories
from trajgroup.io.peek import Preview

Field = tuple[str, str, list[tuple[str, str]]]
"""An option, its label, and its choices with their labels, or none for free text."""

_TIME_UNITS = {
    "number": "plain numbers",
    "frames": "frames",
    "s": "seconds",
    "epoch_s": "seconds since 1970",
    "epoch_ms": "milliseconds since 1970",
    "epoch_us": "microseconds since 1970",
    "epoch_ns": "nanoseconds since 1970",
    "excel": "Excel dates",
}
_POSE_FORMATS = ("DeepLabCut", "SLEAP")


def fields(sample: Preview | None) -> list[Field]:
    """Labels name the option too, because the reader's messages do."""
    columns = [(name, name) for name in sample.columns] if sample else []
    pose = bool(sample and any(name in sample.format for name in _POSE_FORMATS))
    return [
        ("id", "Who (id)", [*columns, ("file", "the file's name")]),
        ("time", "When (time)", columns),
        ("clock", "Time of day, if apart", columns),
        ("x", "x or longitude", columns),
        ("y", "y or latitude", columns),
        ("z", "Height (z)", [*columns, ("none", "none")]),
        ("crs", "Coordinates (crs)", []),
        ("tz", "Time zone (tz)", []),
        ("max_gap", "Absent after (max_gap)", []),
        ("max_speed", "Too fast (max_speed)", []),
        ("dayfirst", "03/04 is (dayfirst)", [("true", "3 April"), ("false", "March 4")]),
        ("time_unit", "Times are (time_unit)", list(_TIME_UNITS.items())),
        ("decimal", "Decimal mark", [(".", "point"), (",", "comma")]),
        ("encoding", "Text encoding", []),
        ("sheet", "Sheet", []),
        *[("bodypart", "Body part", []), ("min_likelihood", "Least likelihood", [])] * pose,
    ]


def read_options(form: dict[str, str], sample: Preview | None) -> dict[str, str]:
    options = dict(form)
    if clock := options.pop("clock", None):
        date = options.get("time") or (sample.roles.get("time", "") if sample else "")
        options["time"] = (
            f"{date}+{clock}" if date and date != clock and not date.endswith(f"+{clock}") else date or clock
        )
    return options


def guesses(sample: Preview | None, tracks: Trajectories | None) -> dict[str, str]:
    found = {"max_speed": "none, or 50 km/h", "crs": "planar, or EPSG:32611", "tz": "such as Europe/Oslo"}
    if sample:
        found |= sample.roles | ({"crs": sample.crs} if sample.crs else {})
    if tracks:
        report, clock = tracks.report, tracks.clock
        found |= report.columns | {"crs": report.crs or "planar", "tz": report.tz or "none stated"}
        if report.max_gap is not None:
            gap = clock.length(report.max_gap, "max_gap", infinite=True)
            found["max_gap"] = clock.describe_length(gap)
    return found
