"""Small multiples over m and δ: raising either only ever removes groups."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from trajgroup._util.arrays import Floats
from trajgroup.core import GROUP_COLUMNS, MemberBatches
from trajgroup.errors import UserError
from trajgroup.groups import Groups
from trajgroup.report import counted
from trajgroup.structure import Structure
from trajgroup.teaching.trees import check_structure
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.teaching.figure import (
    GREY,
    INK,
    WIDTH,
    TeachingFigure,
    colour_of,
    during,
    fit_map,
    panel_values,
    shorten,
    tint,
    write,
)

# In inches.
_LEFT = 0.75
_TOP = 0.35
_GAP = 0.1
_CAPTION = 0.25
_WIDEST_PANEL = 3.6
_KEY_ROW = 0.22
_BOTTOM = 0.15

_PADDING = 0.1  # around the tracks, as a share of their extent
_PANEL_SHAPES = (0.4, 1.2)  # the least and the most height, as a share of the width
_MOST_VALUES = 6
_MOST_NAMED = 12
_MOST_PATHS = 50_000


def draw_multiples(structure: Structure, m: Any, delta: Any) -> TeachingFigure:
    """Draw a map of the tracks for each combination of m (rows) and δ (columns).

    Each maximal group colours the tracks of its members for as long as it lasts, and looks the same in every
    panel. Larger groups are broader and lie underneath, so that groups within them stay visible.

    Parameters
    ----------
    structure
        What :meth:`trajgroup.Engine.structure` returns.
    m
        The least number of members: one value, or a list of up to six.
    delta
        The least duration, in the unit of the times: one value, or a list of up to six.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each combination, and a key if there are at most twelve groups.
    """
    tracks = check_structure(structure).tracks
    sizes = panel_values(m, "m", _MOST_VALUES)
    durations = panel_values(delta, "delta", _MOST_VALUES)
    grid = [[structure.groups(size, duration) for duration in durations] for size in sizes]
    every = structure.groups(min(row[0].m for row in grid), min(groups.core.delta for groups in grid[0]))
    geometry = TrackGeometry(tracks)
    lines = [geometry.route(run) for run in range(structure.core.run_count)]
    strokes = _strokes(every, geometry, 1.0 if len(tracks) <= _MOST_NAMED else 0.4)
    low = np.concatenate(lines).min(axis=0)
    high = np.concatenate(lines).max(axis=0)
    extent = high - low + _PADDING * ((high - low).max() or 1)
    width = min((WIDTH - _LEFT) / len(grid[0]) - _GAP, _WIDEST_PANEL)
    height = width * float(np.clip(extent[1] / extent[0], *_PANEL_SHAPES))

    key_columns = 1 if tracks.clock.dated else 2
    key_rows = math.ceil(len(every) / key_columns) if len(every) <= _MOST_NAMED else 0
    picture = TeachingFigure(WIDTH, _TOP + len(grid) * (height + _CAPTION) + _KEY_ROW * key_rows + _BOTTOM)
    for i, j in np.ndindex(len(grid), len(grid[0])):
        axes = picture.panel(_LEFT + j * (width + _GAP), _TOP + i * (height + _CAPTION), width, height)
        fit_map(axes, (low + high) / 2, extent)
        _paint(axes, grid[i][j], lines, strokes)
        _label(axes, grid[i][j], row=j == 0, column=i == 0)
    if key_rows:
        _key(picture, every, strokes, key_columns)
    return picture


def _strokes(groups: Groups, geometry: TrackGeometry, scale: float) -> dict[int, dict[str, Any]]:
    """The arguments of each group's `LineCollection`. The smallest groups lie on top, in full colour."""
    core = groups.core
    sizes = GROUP_COLUMNS["size"].values(core.structure, core.ids)
    if sizes.sum(dtype=np.int64) > _MOST_PATHS:
        raise UserError(
            f"The {len(groups):,} groups at {core.describe()} are too many to draw. "
            "Raise the smallest values of m and delta."
        )
    distinct, ranks = np.unique(sizes, return_inverse=True)
    widening = min(6.0, 18 / max(len(distinct), 1))  # points, from one size to the next
    members = MemberBatches(core.structure, core.ids)
    strokes = {}
    for position, (group, rank) in enumerate(zip(groups, ranks, strict=True)):
        interval = core.table.interval(group.id)
        strokes[group.id] = {
            "segments": [geometry.route(run, *interval) for run in members.runs_at(position)],
            "color": tint(colour_of(groups.structure, group), 0.65 if rank else 1),
            "linewidth": scale * (2.0 + widening * rank),
            "zorder": 1 + 1 / group.size if rank else 3,
        }
    return strokes


def _paint(axes: Axes, groups: Groups, lines: list[Floats], strokes: dict[int, dict[str, Any]]) -> None:
    few = len(groups.structure.tracks) <= _MOST_NAMED
    axes.add_collection(
        LineCollection(lines, color=INK, alpha=0.45 if few else 0.15, linewidth=0.45, zorder=2)
    )
    for group in groups:
        axes.add_collection(
            LineCollection(**strokes[group.id], joinstyle="round", capstyle="round", gid=f"group-{group.id}")
        )


def _label(axes: Axes, groups: Groups, *, row: bool, column: bool) -> None:
    corner = {"xycoords": "axes fraction"}
    write(axes, counted(len(groups), "group"), (1, 0), (0, -3), ha="right", va="top", color=GREY, **corner)
    if row:
        write(axes, f"m = {groups.m}", (0, 0.5), (-6, 0), ha="right", fontsize=10, **corner)
    if column:
        delta = groups.structure.tracks.clock.describe_length(groups.core.delta)
        write(axes, f"δ = {delta}", (0.5, 1), (0, 5), va="bottom", fontsize=10, **corner)


def _key(picture: TeachingFigure, groups: Groups, strokes: dict[int, dict[str, Any]], columns: int) -> None:
    ordered = sorted(groups, key=lambda group: group.size)
    handles = [Line2D([], [], color=strokes[group.id]["color"], linewidth=5) for group in ordered]
    labels = [f"{shorten(group.members, 2.1)} ({during(groups.structure, group)})" for group in ordered]
    key = picture.legend(
        handles, [""] * len(labels), loc="lower center", ncols=columns, frameon=False, fontsize=9
    )
    for text, label in zip(key.get_texts(), labels, strict=True):  # A legend would skip a name such as "_a".
        text.set(text=label, parse_math=False, usetex=False)
