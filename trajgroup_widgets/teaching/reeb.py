"""The Reeb graph of a small example, and its maximal groups on the same time axis."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from trajgroup.groups import Groups
from trajgroup.report import counted
from trajgroup.structure import Structure
from trajgroup_widgets.scene.picture import Tick
from trajgroup_widgets.scene.ticks import time_ticks, time_title
from trajgroup_widgets.teaching.figure import (
    BLUE,
    FAINT,
    GREY,
    INK,
    LETTER,
    PINK,
    VERMILION,
    WIDTH,
    TeachingFigure,
    colour_of,
    heading,
    inches_per_unit,
    listed,
    shorten,
    when,
    write,
)
from trajgroup_widgets.teaching.layout import EdgeLine, GraphLayout, lay_out

# In inches.
AXIS_HEIGHT = 0.55
_TOP = 0.4
_LEFT = 0.2
_LEVEL = 0.4
_BAR = 0.33
_BEND = 0.4
_BARS_HEADING = 0.4

_LONGEST_BEND = 0.4  # of an edge
_TICKS = 10
_DATED_TICKS = 6
_PAD = 0.025  # of the time span
_MOST_BARS = 16
_MOST_TIMED = 24
_MARKS: dict[str, dict[str, Any]] = {
    "start": {"marker": "o", "mfc": "white", "mec": INK, "ms": 7},
    "merge": {"marker": "o", "mfc": BLUE, "mec": "white", "ms": 10},
    "split": {"marker": "D", "mfc": VERMILION, "mec": "white", "ms": 8.5},
    "merge and split": {"marker": "*", "mfc": PINK, "mec": INK, "ms": 12},
    "end": {"marker": "s", "mfc": INK, "mec": "white", "ms": 7.5},
}


def draw_graph(source: Structure | Groups) -> TeachingFigure:
    """Draw a Reeb graph, with the members on each edge and, where they fit, the times.

    Vertices joined by edges of zero length are drawn as one.

    Parameters
    ----------
    source
        A structure of up to 24 entities and 200 vertices, or its groups. Given groups, the edges outside
        their reduced graph are faded, and the first 16 groups get a bar each.

    Returns
    -------
    matplotlib.figure.Figure
        The graph, above the bars if there are any.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> from trajgroup_widgets.teaching import draw_graph
    >>> draw_graph(scenario("overlap").groups()).savefig("overlap.svg")
    """
    groups = source if isinstance(source, Groups) else None
    layout = lay_out(source.structure if isinstance(source, Groups) else source)
    top = graph_height(layout)
    bars = 0 if groups is None else _BARS_HEADING + _BAR * max(min(len(groups), _MOST_BARS), 0.3)
    picture = TeachingFigure(WIDTH, top + bars + AXIS_HEIGHT)
    axes = paint_graph(picture, layout, layout.lines if groups is None else set(groups.core.edge_ids))
    if groups is not None:
        axes = picture.panel(_LEFT, top + _BARS_HEADING, WIDTH - 2 * _LEFT, bars - _BARS_HEADING)
        _paint_bars(axes, groups)
    time_axis(axes, layout.structure)
    return picture


def graph_height(layout: GraphLayout) -> float:
    return _TOP + _LEVEL * (layout.depth + 1.5)


def paint_graph(picture: TeachingFigure, layout: GraphLayout, strong: Container[int]) -> Axes:
    """Across the top of a picture. The edges that are not `strong` are faint."""
    axes = picture.panel(_LEFT, _TOP, picture.get_figwidth() - 2 * _LEFT, graph_height(layout) - _TOP)
    axes.set(xlim=_limits(layout.structure), ylim=(layout.depth + 0.7, -0.8))
    for edge, line in layout.lines.items():
        _paint_edge(axes, layout, line, edge in strong)
    for step, point in zip(layout.steps, layout.points, strict=True):
        axes.plot(*point, zorder=4, mew=1, **_MARKS[step.kind])
    if len(layout.steps) <= _MOST_TIMED and not layout.structure.tracks.clock.dated:  # Else there is no room.
        _paint_times(axes, layout)
    heading(axes, f"Reeb graph at {layout.structure.core.describe()}")
    kinds = [kind for kind in _MARKS if any(step.kind == kind for step in layout.steps)]
    handles = [Line2D([], [], linestyle="", label=kind, **_MARKS[kind]) for kind in kinds]
    spacing = {"borderaxespad": 0, "handletextpad": 0, "columnspacing": 0.4, "borderpad": 0.3}
    axes.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=5,
        frameon=False,
        fontsize=9,
        **spacing,
    )
    return axes


def time_axis(axes: Axes, structure: Structure) -> None:
    clock = structure.tracks.clock
    span = structure.tracks.span
    ticks = time_ticks(clock, (0.0, span), _DATED_TICKS if clock.dated else _TICKS) if span else []
    ticks = ticks or [Tick(0.0, when(structure, 0.0))]
    axes.set_xticks([tick.at for tick in ticks], [tick.text for tick in ticks], fontsize=9)
    axes.set_xlabel(time_title(clock), fontsize=9, labelpad=2, parse_math=False)
    axes.set_xlim(_limits(structure))
    axes.spines["bottom"].set(visible=True, color=GREY)
    axes.tick_params(color=GREY, labelcolor=INK)


def _limits(structure: Structure) -> tuple[float, float]:
    span = structure.tracks.span or 1.0
    return -_PAD * span, (1 + _PAD) * span


def _paint_times(axes: Axes, layout: GraphLayout) -> None:
    """Under each merge and split, on the side away from its branches, unless another time is in the way."""
    taken: list[tuple[float, float, float]] = []
    for step, (offset, level) in zip(layout.steps, layout.points, strict=True):
        text = when(layout.structure, offset)
        merge = step.kind == "merge"
        width = 0.8 * LETTER * len(text)
        left = offset * inches_per_unit(axes) - (0 if merge else width)
        free = all(abs(level - y) > 0.4 or b <= left or left + width <= a for a, b, y in taken)
        if step.before and step.after and free:
            taken.append((left, left + width, level))
            side = "left" if merge else "right"
            write(axes, text, (offset, level), (0, -11), ha=side, fontsize=7.5, color=GREY)


def _paint_edge(axes: Axes, layout: GraphLayout, line: EdgeLine, strong: bool) -> None:
    """Level in the middle, and eased towards a vertex that lies higher or lower."""
    start, first = layout.points[line.source]
    end, last = layout.points[line.target]
    inches = (end - start) * inches_per_unit(axes)
    share = np.linspace(0, 1, 24)
    bend = share * (end - start) * min(_BEND / inches, _LONGEST_BEND)
    ease = np.sin(share * np.pi / 2)
    x = np.concatenate((start + bend, end - bend[::-1]))
    y = line.level + np.concatenate(
        ((first - line.level) * (1 - ease), (last - line.level) * (1 - ease[::-1]))
    )
    width = 0.6 + 0.9 * len(line.members) ** 0.8
    axes.plot(x, y, color=GREY if strong else FAINT, linewidth=width, zorder=3 if strong else 2)
    bends = (first != line.level, last != line.level)
    room = inches - 0.1 - sum(bends) * min(_BEND, _LONGEST_BEND * inches) / 2
    middle = (start + end) / 2 + (bends[0] - bends[1]) * bend[-1] / 4
    label = _wrap(line.members, room)
    colour = INK if strong else GREY
    write(axes, label, (middle, line.level), (0, width / 2 + 1.5), va="bottom", color=colour, zorder=5)


def _wrap(members: tuple[Hashable, ...], inches: float) -> str:
    """The names on as few lines as fit. Where three lines are too few, their number, if even that fits."""
    for lines in range(1, min(3, len(members) // 2 + 1) + 1):
        each = math.ceil(len(members) / lines)
        rows = [listed(members[k : k + each]) for k in range(0, len(members), each)]
        if max(map(len, rows)) * LETTER <= inches + 0.1:
            return ",\n".join(rows)
    return f"({len(members)})" if inches > 0.1 and len(members) > 1 else ""


def _paint_bars(axes: Axes, groups: Groups) -> None:
    structure = groups.structure
    shown = groups[:_MOST_BARS]
    for row, group in enumerate(shown):
        start, end = structure.core.table.interval(group.id)
        colour = colour_of(structure, group)
        axes.plot([start, end], [row, row], "|-", color=colour, lw=6, ms=6, mew=0.8, solid_capstyle="butt")
        late = start > structure.tracks.span / 2
        label = shorten(group.members, WIDTH / 2 - 2 * _LEFT)
        at = (end if late else start, row)
        write(axes, label, at, (0, 4), ha="right" if late else "left", va="bottom")
    axes.set_ylim(max(len(shown), 1) - 0.5, -0.85)
    delta = structure.tracks.clock.describe_length(groups.core.delta)
    more = f"; the first {len(shown)} are shown" if len(shown) < len(groups) else ""
    heading(axes, f"{counted(len(groups), 'maximal group')} at m = {groups.m}, δ = {delta}{more}")
