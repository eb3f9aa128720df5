"""What a picture that leaves the explorer says about its data."""

from __future__ import annotations

from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.colouring import MOTION_MODES
from trajgroup_widgets.scene.style.words import interval


def data_extent(scene: GroupsScene) -> str:
    """How many entities there are and when, and whether that is only a part of what was read."""
    tracks = scene.tracks
    extent = f"{counted(len(tracks), 'entity', 'entities')}, {interval(tracks, 0.0, tracks.span)}"
    if tracks.report.stop_rule:
        extent += f", without stops {tracks.report.stop_rule}"
    return f"Narrowed to {extent}" if tracks.report.narrowed else extent


def remarks(scene: GroupsScene) -> list[str]:
    """Sentences on what the colours mean, and on what the picture leaves out of the time and of the ids."""
    sentences = []
    if scene.colouring.of_entities is None:
        mode = scene.colouring.mode
        sentences.append(f"Colour: the {'mean ' * (mode in MOTION_MODES)}{mode} of a party's main group.")
    if scene.axis.length(scene.window) < scene.axis.length(scene.geometry.window):
        sentences.append(f"Zoomed to {interval(scene.tracks, *scene.window)}.")
    if prefix := scene.geometry.names.prefix:
        sentences.append(f"All ids begin with “{prefix}”.")
    return sentences
