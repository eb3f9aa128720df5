"""Plain text about groups and entities. Whoever puts it into HTML escapes it."""

from __future__ import annotations

import math

import pandas as pd

from trajgroup import Trajectories
from trajgroup.core import GROUP_COLUMNS, CoreGroups, CoreStructure, describe_distance
from trajgroup.report import counted
from trajgroup.tracks.clock import describe_number

_KILOMETRE = 1000.0
_STEPS_IN_AN_INTERVAL = 100  # Its ends are written just exactly enough to tell so many parts of it apart.
_STEPS_IN_THE_SPAN = 10_000  # the same for an instant


def headline(groups: CoreGroups) -> tuple[str, str]:
    """How many groups there are, and how much of the time they cover."""
    share = groups.share_in_groups()
    percent = f"{share:.0%}"
    if share and percent == "0%":
        percent = "under 1%"
    return counted(len(groups), "group"), f"{percent} of tracked time in a group"


def about_group(structure: CoreStructure, group: int) -> dict[str, str]:
    """A group's text for each of `GROUP_COLUMNS`, and a ``headline`` and an ``interval`` for sentences."""
    tracks = structure.tracks
    texts = {name: column.text(structure, group) for name, column in GROUP_COLUMNS.items()}
    members = counted(int(texts["size"]), "member")
    lasting = _name_bare_number(tracks, texts["duration"])
    return texts | {
        "members": members,
        "lasting": lasting,
        "headline": f"{GROUP_COLUMNS['id'].title} {texts['id']}: {members} for {lasting}",
        "interval": interval(tracks, *structure.table.interval(group)),
    }


def distance(tracks: Trajectories, value: float, kilometres_from: float = 10) -> str:
    if tracks.space.unit == "m" and value >= kilometres_from * _KILOMETRE:
        return f"{describe_number(value / _KILOMETRE)} km"
    return describe_distance(tracks, value)


def signed(value: float, largest: float) -> str:
    """A number of a column, with as many decimals as give the `largest` three digits."""
    decimals = max(2 - math.floor(math.log10(largest)), 0)
    return f"{value:+z.{decimals}f}".replace("-", "−")


def duration(tracks: Trajectories, length: float) -> str:
    """A length of time for a sentence."""
    return _name_bare_number(tracks, tracks.clock.describe_length(length))


def _name_bare_number(tracks: Trajectories, text: str) -> str:
    return text if tracks.clock.dated or tracks.clock.unit else f"{text} time units"


def axis_names(tracks: Trajectories) -> tuple[str, str]:
    return ("east", "north") if tracks.space.geographic else ("x", "y")


def with_unit(name: str, unit: object) -> str:
    """The title of an axis."""
    return f"{name} ({unit})" if unit else name


def interval(tracks: Trajectories, start: float, end: float) -> str:
    """From one offset to another. A date that both share is written once."""
    resolution = (end - start) / _STEPS_IN_AN_INTERVAL or tracks.span / _STEPS_IN_THE_SPAN
    first, last = (tracks.clock.describe_time(offset, resolution) for offset in (start, end))
    if tracks.clock.dated and first.rpartition(" ")[0] == last.rpartition(" ")[0]:
        last = last.rpartition(" ")[2]
    return f"{first} to {last}"


def attribute_text(values: pd.Series) -> pd.Series:
    """The values of an attribute as people would write them."""

    def text(value: object) -> str:
        if pd.isna(value):
            return "unknown"
        return f"{value:.12g}" if isinstance(value, float) else str(value)

    return values.astype(object).map(text)
