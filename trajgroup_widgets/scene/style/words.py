"""Plain text about groups and entities. Whoever puts it into HTML escapes it."""

from __future__ import annotations

import pandas as pd

from trajgroup import Trajectories
from trajgroup._util.arrays import Ints
from trajgroup.groups import Groups
from trajgroup.tracks.clock import describe_number
from trajgroup_widgets.scene.picture import CHARACTER_WIDTH


def headline(groups: Groups) -> tuple[str, str]:
    share = groups.share_in_groups()
    percent = "under 1%" if 0 < share < 0.005 else f"{share:.0%}"
    return f"{len(groups)} group{'s' * (len(groups) != 1)}", f"{percent} of tracked time in a group"


def distance(tracks: Trajectories, value: float) -> str:
    if tracks.space.unit == "m" and value >= 10_000:
        return f"{describe_number(value / 1000)} km"
    return f"{describe_number(value)} {tracks.space.unit}".strip()


def duration(tracks: Trajectories, length: float) -> str:
    """For a sentence, where a bare number would puzzle."""
    clock = tracks.clock
    return clock.describe_length(length) + " time units" * (not clock.dated and not clock.unit)


def names(tracks: Trajectories, members: Ints, most: int) -> str:
    text = ", ".join(map(str, tracks.names[members[:most]]))
    return f"{text} and {len(members) - most:,} more" if len(members) > most else text


def caption(tracks: Trajectories, members: Ints, room: float, number: str, suffix: str = "") -> str:
    """The most that can be said about some members in so many pixels: their names, or their `number`."""
    length = room / CHARACTER_WIDTH
    choices = [names(tracks, members, len(members))] if 2 * len(members) < length else []
    choices = [text + suffix for text in (*choices, number, str(len(members)))]
    return next((text for text in (*choices, str(len(members))) if len(text) <= length), "")


def interval(tracks: Trajectories, start: float, end: float) -> str:
    resolution = (end - start) / 100 or tracks.span / 10_000
    first, last = (tracks.clock.describe_time(offset, resolution) for offset in (start, end))
    if tracks.clock.dated and first.rpartition(" ")[0] == last.rpartition(" ")[0]:
        last = last.rpartition(" ")[2]
    return f"{first} to {last}"


def attribute_text(values: pd.Series) -> pd.Series:
    """The values of an attribute as people would write them."""

    def text(value: object) -> str:
        return "unknown" if pd.isna(value) else f"{value:.12g}" if isinstance(value, float) else str(value)

    return values.astype(object).map(text)
