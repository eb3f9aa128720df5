"""The grouping tree, with the root on top and the entities in a row below."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from matplotlib.axes import Axes

from trajgroup.structure import Structure
from trajgroup.teaching.trees import GroupingTree, grouping_tree
from trajgroup_widgets.teaching.figure import (
    BLUE,
    GREY,
    LETTER,
    TeachingFigure,
    heading,
    listed,
    require_few,
    tint,
    when,
    write,
)

TIER = 0.72  # inches, like the next two
_MARGIN = 0.2
_NARROWEST = 2.6
_FORK = 0.42  # how far below a node its branches part, in tiers
_MOST_LEAVES = 24
Accent = Callable[[GroupingTree], tuple[str, str] | None]  # a colour and a word for the nodes that stand out


def draw_tree(structure: Structure, edge: int) -> TeachingFigure:
    """Draw the grouping tree of an edge: which of its members have been together since when.

    Parameters
    ----------
    structure
        What :meth:`trajgroup.Engine.structure` returns.
    edge
        The number of an edge with up to 24 members, as in ``structure.graph.edges()``.

    Returns
    -------
    matplotlib.figure.Figure
        The tree, with its root on top.
    """
    tree = grouping_tree(structure, edge)
    require_few(len(tree.members), _MOST_LEAVES, f"The members of edge={edge}")
    width = max(len(tree.members) * slot_width(structure, [tree]), _NARROWEST)
    height = (height_of(tree) + 1) * TIER
    picture = TeachingFigure(width + 2 * _MARGIN, height + 2.5 * _MARGIN)
    axes = picture.panel(_MARGIN, 2 * _MARGIN, width, height)
    paint_forest(axes, structure, [tree], height_of(tree), lambda node: (BLUE, "") if node.children else None)
    heading(axes, f"Grouping tree of edge {edge}")
    return picture


def height_of(tree: GroupingTree) -> int:
    return max(depth for depth, _ in tree.walk())


def slot_width(structure: Structure, trees: Iterable[GroupingTree]) -> float:
    """The inches that each leaf needs."""
    leaves = [node for tree in trees for _, node in tree.walk() if not node.children]
    lines = [line for leaf in leaves for line in _label(structure, leaf).splitlines()]
    return max(map(len, lines), default=1) * LETTER + 0.16


def paint_forest(
    axes: Axes, structure: Structure, trees: list[GroupingTree], height: int, accent: Accent
) -> None:
    """Trees side by side, in axes with room for `height` tiers above the leaves."""

    def paint(node: GroupingTree, left: int) -> tuple[float, int]:
        below = []
        for child in node.children:
            below.append(paint(child, left))
            left += len(child.members)
        x = (below[0][0] + below[-1][0]) / 2 if below else left + 0.5
        y = height_of(node)
        for child_x, child_y in below:
            axes.plot([x, x, child_x, child_x], [y, y - _FORK, y - _FORK, child_y], color=GREY, linewidth=1)
        _box(axes, _label(structure, node), (x, y), accent(node))
        return x, y

    leaves = 0
    for tree in trees:
        paint(tree, leaves)
        leaves += len(tree.members)
    axes.set(xlim=(0, max(leaves, 1)), ylim=(-0.5, height + 0.5))


def _label(structure: Structure, node: GroupingTree) -> str:
    return f"{listed(node.members)}\nsince {when(structure, structure.tracks.clock.offset(node.start))}"


def _box(axes: Axes, label: str, at: tuple[float, float], accent: tuple[str, str] | None) -> None:
    colour, word = accent or (GREY, "")
    frame = {
        "boxstyle": "round,pad=0.3",
        "facecolor": tint(colour, 0.13 if accent else 0),
        "edgecolor": colour,
        "linewidth": 1.6 if word else 0.8,
    }
    write(axes, label, at, fontsize=8.5, bbox=frame)
    if word:
        write(axes, word, at, (3, 14), ha="left", va="bottom", fontsize=8, fontweight="bold", color=colour)
