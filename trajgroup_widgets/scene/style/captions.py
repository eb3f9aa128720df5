"""What a picture that leaves the explorer says about its data."""

from __future__ import annotations

from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.words import interval

_SELECTION_NOTE = "This is a selection"  # ``tracks.select`` puts a note that begins so into the report.


def data_extent(scene: GroupsScene) -> str:
    """How many entities there are and when, and whether that is only a part of what was read."""
    tracks = scene.tracks
    extent = f"{counted(len(tracks), 'entity', 'entities')}, {interval(tracks, 0.0, tracks.span)}"
    is_narrowed = any(note.startswith(_SELECTION_NOTE) for note in tracks.report.notes)
    return f"Narrowed to {extent}" if is_narrowed else extent


def left_out(scene: GroupsScene) -> list[str]:
    """Sentences on what the picture leaves out of the time and of the ids."""
    sentences = []
    if scene.axis.length(scene.window) < scene.axis.length(scene.geometry.window):
        sentences.append(f"Zoomed to {interval(scene.tracks, *scene.window)}.")
    if prefix := scene.geometry.names.prefix:
        sentences.append(f"All ids begin with “{prefix}”.")
    return sentences
