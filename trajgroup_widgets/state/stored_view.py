"""What a state shows, apart from its tracks: as a value, as the JSON of a saved file, and back on screen."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from traitlets import TraitError

from trajgroup.errors import UserError
from trajgroup.io.saved.values import decode, encode, entry, require
from trajgroup_widgets.background.values import from_stored, to_stored

if TYPE_CHECKING:
    from trajgroup_widgets.state.traits import State

PARAMETER_KINDS = {"eps": float, "alpha": float, "m": int, "delta": float}
_LOOK_KINDS = {"skip_gaps": bool, "reeb_style": str, "colour_by": str, "sort": str, "follow": str}


class StoredGroup(NamedTuple):
    """A group by what defines it, because its number may differ in another release."""

    members: frozenset[Hashable]
    start: Any
    end: Any


@dataclass(frozen=True)
class StoredView:
    """Whatever is missing stays as it is when data are opened."""

    parameters: dict[str, Any] = field(default_factory=dict)
    traits: dict[str, Any] = field(default_factory=dict)  # the others, but for the selected group
    group: StoredGroup | int | None = None

    def overridden(self, given: dict[str, Any]) -> StoredView:
        """With the parameters and the background that a user gave, where they are not None."""
        parameters = {name: value for name, value in given.items() if value is not None}
        background = {"background": parameters.pop("background")} if "background" in parameters else {}
        return StoredView(self.parameters | parameters, self.traits | background, self.group)


def take_view(state: State) -> StoredView:
    """The view with the parameters of the result on screen, and not those of one that may yet fail."""
    with state.lock:
        clock = state.tracks.clock
        parameters = state.scene.groups.settings._asdict()
        traits = {
            name: getattr(state, name) for name in ("time", "window", "entity", "background", *_LOOK_KINDS)
        }
        focus = state.selected if state.selection is not None else None
        if focus is None:
            return StoredView(parameters, traits)
        members = frozenset(state.tracks.names[focus.members])
        return StoredView(
            parameters, traits, StoredGroup(members, clock.time(focus.start), clock.time(focus.end))
        )


def show_view(state: State, view: StoredView) -> str:
    """Under the lock, with the scene for the parameters. Gives a sentence about what did not fit, if any."""
    unfit = []
    for name, value in view.traits.items():
        try:
            setattr(state, name, value)
        except (UserError, TraitError, OverflowError):
            unfit.append(name.replace("_", " "))
    try:
        state.selection = _find(state, view.group)
    except (UserError, OverflowError):
        unfit.append("selection")
    return f"Could not restore: {', '.join(unfit)}." if unfit else ""


def essentials(state: State) -> tuple[object, ...]:
    """What makes work unsaved when it changes. Moving about in time does not."""
    return state.source, state.eps, state.alpha, state.m, state.delta, state.background


def to_json(view: StoredView) -> tuple[dict[str, Any], bytes]:
    """A view from :func:`take_view` as JSON, and the bytes of its background."""
    traits = view.traits
    stored = view.parameters | {name: traits[name] for name in _LOOK_KINDS}
    stored["time"] = encode(traits["time"])
    stored["window"] = [encode(time) for time in traits["window"]]
    stored["entity"] = encode(traits["entity"])
    stored["selection"] = None
    if isinstance(group := view.group, StoredGroup):
        members = [encode(name) for name in sorted(group.members, key=str)]
        stored["selection"] = {"members": members, "start": encode(group.start), "end": encode(group.end)}
    description, content = to_stored(traits["background"]) if traits["background"] else (None, b"")
    return stored | {"background": description}, content


def from_json(stored: dict[str, Any], background: bytes) -> StoredView:
    """The inverse of :func:`to_json`, where any name may be missing. Call it within ``checking``."""
    parameters = {name: entry(stored, name, kind) for name, kind in PARAMETER_KINDS.items() if name in stored}
    traits = {name: entry(stored, name, kind) for name, kind in _LOOK_KINDS.items() if name in stored}
    traits |= {name: decode(stored[name]) for name in ("time", "entity") if name in stored}
    if window := entry(stored, "window", list, None):
        traits["window"] = tuple(map(decode, window))
    if "background" in stored:
        traits["background"] = stored["background"] and from_stored(stored["background"], background)
    require(are_valid(parameters), "a parameter is out of range")
    selection = entry(stored, "selection", dict, None)
    if selection is None:
        return StoredView(parameters, traits)
    members = frozenset(map(decode, entry(selection, "members", list)))
    group = StoredGroup(members, decode(selection.get("start")), decode(selection.get("end")))
    return StoredView(parameters, traits, group)


def are_valid(parameters: dict[str, Any]) -> bool:
    return all(0 <= value < np.inf for value in parameters.values()) and parameters.get("m") != 0


def _find(state: State, group: StoredGroup | int | None) -> int | None:
    if not isinstance(group, StoredGroup):
        return group
    structure = state.scene.structure
    table = structure.table
    clock = state.tracks.clock
    is_alike = table.size == len(group.members)
    is_alike &= np.abs(table.start - clock.offset(group.start)) <= structure.slack
    is_alike &= np.abs(table.end - clock.offset(group.end)) <= structure.slack
    candidates = np.flatnonzero(is_alike)
    members = structure.group_members(candidates)
    for k, number in enumerate(candidates):
        if frozenset(structure.names_of(members.of(k))) == group.members:
            return int(number)
    raise UserError("The stored group is none of these.")
