"""Runs a part of the explorer's work on a few entities, which leaves its kernels compiled on disk.

``links`` is only that stage of the engine. ``graph`` is all that the first picture needs after it, and then
what the first summary and the first selection will need.
"""

from __future__ import annotations

import os

import numpy as np

import trajgroup as tg
from trajgroup.core import Links, both_present, build, find_links
from trajgroup_widgets.head_start import receipt
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.story import tell_story
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.scene.sampling import sample
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.scene.summary.sentences import summarise
from trajgroup_widgets.scene.timeline.chart import Arrangement, TimelineChart
from trajgroup_widgets.scene.window import StructureScene, WindowScene

_SIZE = (800, 200)
_EPS = 5.0
_LOWEST_PRIORITY = 19


def rehearse_links(tracks: tg.Trajectories) -> None:
    find_links(tracks, _EPS)


def rehearse_graph(tracks: tg.Trajectories) -> None:
    # A made-up link lets this begin while another process compiles the search for links.
    link = Links(np.zeros(1, np.int32), np.ones(1, np.int32), np.zeros(1), np.ones(1))
    structure = build(tracks, _EPS, links=link)
    groups = structure.filter(2, 0.0)
    groups.share_in_groups()
    structure.edge_members(groups.edge_ids)
    both_present(tracks.runs, np.array([0]), np.array([1]))
    sample(structure, np.zeros(1))
    scene = _scene(tracks)
    TimelineChart(scene, _SIZE, Arrangement())
    reeb_chart(scene, _SIZE, "ribbons")
    _give_way()
    reeb_chart(scene, _SIZE, "strands")
    summarise(scene.groups, scene.geometry.names, scene.geometry.step)
    tell_story(scene, scene.focus(int(scene.groups.ids[0])))


def _scene(tracks: tg.Trajectories) -> GroupsScene:
    geometry = TrackGeometry(tracks)
    structure_scene = StructureScene(tg.Engine(tracks), geometry, _EPS, 1.0)
    window_scene = WindowScene(structure_scene, geometry.window, geometry.axis)
    return GroupsScene(window_scene, structure_scene.result.groups(), "group", THEMES["light"])


def _give_way() -> None:
    """What follows must not slow the first picture."""
    if hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)


def rehearse(stage: str) -> None:
    {"links": rehearse_links, "graph": rehearse_graph}[stage](tg.datasets.crowd(8, 40))
    receipt(stage).touch()
