"""The options of `read` that a visitor can correct, and what was guessed for them."""

from __future__ import annotations

from typing import NamedTuple

from trajgroup import Trajectories
from trajgroup._util.quantities import is_bare
from trajgroup.io.peek import Preview
from trajgroup_widgets.scene.style.messages import LABELS, THE_FILE, TIME_UNITS

_CLOCK = "clock"  # No option of its own: it is joined to the time.
_HINTS = {
    "max_speed": "none, or 50 km/h",
    "crs": "planar, or EPSG:32611",
    "tz": "such as Europe/Oslo",
    "where": "such as trial=2",
    "fps": "such as 25",
    "scale": "such as 0.04 cm",
}


class Field(NamedTuple):
    name: str
    label: str
    choices: dict[str, str]  # each value with its label, or none for free text


def list_fields(sample: Preview | None, form: dict[str, str]) -> list[Field]:
    """A value in the form is always among its field's choices, also if it joins several columns."""
    columns = {name: name for name in sample.columns} if sample else {}
    choices = {
        "id": columns | {"file": THE_FILE},
        "time": columns,
        _CLOCK: columns,
        "x": columns,
        "y": columns,
        "z": columns | {"none": "none"},
        "dayfirst": {"true": "03/04 is 3 April", "false": "03/04 is March 4"},
        "time_unit": TIME_UNITS,
        "decimal": {".": "point", ",": "comma"},
    }
    labels = {"id": "", "time": "", _CLOCK: "Time of day, if apart"} | LABELS
    if not (sample and sample.body_parts) and "bodypart" not in form:
        del labels["bodypart"], labels["min_likelihood"]
    fields = []
    for name, label in labels.items():
        own = choices.get(name, {})
        if own and name in form and form[name] not in own:
            own = own | {form[name]: form[name]}
        fields.append(Field(name, label, own))
    return fields


def read_options(form: dict[str, str], sample: Preview | None) -> dict[str, str]:
    options = dict(form)
    if clock := options.pop(_CLOCK, None):
        date = options.get("time") or (sample.roles.get("time", "") if sample else "")
        is_joined = date == clock or date.endswith(f"+{clock}")
        options["time"] = date if is_joined else f"{date}+{clock}".removeprefix("+")
    return options


def shown_units(tracks: Trajectories) -> dict[str, str]:
    """The unit that a field shows, and that a number typed into it therefore has."""
    units = {}
    if tracks.clock.dated and tracks.report.max_gap is not None:
        units["max_gap"] = guesses(None, tracks)["max_gap"].split()[-1]
    if tracks.space.unit == "m" and tracks.clock.offset_unit == "s":
        units["max_speed"] = "km/h"
    return units


def with_units(form: dict[str, str], before: dict[str, str], units: dict[str, str]) -> dict[str, str]:
    """The form with a unit after each bare number that has just been typed."""
    typed = {name for name in form.keys() & units.keys() if form[name] != before.get(name)}
    return form | {name: f"{form[name]} {units[name]}" for name in typed if is_bare(form[name])}


def as_form(options: dict[str, object]) -> dict[str, str]:
    return {
        name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in options.items()
    }


def guesses(sample: Preview | None, tracks: Trajectories | None) -> dict[str, str]:
    """What an empty field stands for."""
    found = dict(_HINTS)
    if sample:
        found |= sample.roles
        found["bodypart"] = f"all, or {', '.join(sample.body_parts[:2])}"
        found["crs"] = sample.crs or found["crs"]
    if tracks:
        report = tracks.report
        found |= report.columns | {"crs": report.crs or "planar", "tz": report.tz or "none stated"}
        if report.max_gap is not None:
            gap = tracks.clock.length(report.max_gap, "max_gap", infinite=True)
            found["max_gap"] = tracks.clock.describe_length(gap)
    return found
