"""A widget that walks the search for maximal groups, vertex by vertex."""

from __future__ import annotations

from html import escape
from typing import Any

import ipywidgets as widgets
import traitlets

from trajgroup.errors import UserError
from trajgroup.structure import Structure
from trajgroup.teaching.stepping import Step
from trajgroup.teaching.trees import GroupingTree
from trajgroup_widgets.teaching.figure import (
    BLUE,
    ORANGE,
    VERMILION,
    WIDTH,
    Illustrated,
    TeachingFigure,
    during,
    heading,
    listed,
    tint,
    when,
)
from trajgroup_widgets.teaching.layout import GraphLayout, lay_out
from trajgroup_widgets.teaching.reeb import AXIS_HEIGHT, graph_height, paint_graph, time_axis
from trajgroup_widgets.teaching.trees import TIER, height_of, paint_forest, slot_width

_MARGIN = 0.2  # inches
_RULES = {
    "start": "A component starts, and its tree with it.",
    "merge": "The trees go under a new root.",
    "split": "Each node with members on both sides ends. Its parts carry on, and keep its start.",
    "merge and split": "Components join and part in the same instant.",
    "end": "The component ends, and every group in its tree with it.",
}


class Stepper(Illustrated):
    """The Reeb graph as far as one vertex, the grouping trees before and after it, and the groups reported.

    Parameters
    ----------
    structure
        A structure of up to 24 entities and 200 vertices.
    step
        The step to begin at.

    Attributes
    ----------
    step : int
        The position in ``trajgroup.teaching.steps(structure)``, from 0. Set it to move.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> from trajgroup_widgets.teaching import Stepper
    >>> stepper = Stepper(scenario("collapse").structure())
    >>> stepper.step = 2
    >>> stepper
    <Stepper at step 2 of 0 to 3>
    """

    step = traitlets.Int(0)

    def __init__(self, structure: Structure, step: int = 0) -> None:
        self._graph = lay_out(structure)
        super().__init__()
        self._slider = widgets.IntSlider(
            max=len(self._graph.steps) - 1, description="Step", continuous_update=False
        )
        self._back = self._button("Back", -1)
        self._next = self._button("Next", 1)
        self._text = widgets.HTML(layout={"max_width": "800px", "min_height": "60px"})
        self.children = [widgets.HBox([self._back, self._next, self._slider]), self._text, self._image]
        self.add_class("tg-stepper")
        self.step = self._check({"value": step})
        traitlets.link((self, "step"), (self._slider, "value"))
        self.observe(self._refresh, "step")
        self._refresh()

    @traitlets.validate("step")
    def _check(self, proposal: Any) -> int:
        step = proposal["value"]
        last = len(self._graph.steps) - 1
        if step not in range(last + 1):
            raise UserError(f"step={step!r}: give a whole number from 0 to {last}.")
        return int(step)

    def _button(self, label: str, change: int) -> widgets.Button:
        button = widgets.Button(description=label, layout={"width": "80px"})
        # Quick clicks can arrive before the button is disabled.
        button.on_click(lambda _: setattr(self, "step", min(max(self.step + change, 0), self._slider.max)))
        return button

    def _refresh(self, _change: object = None) -> None:
        self._back.disabled = self.step == 0
        self._next.disabled = self.step == self._slider.max
        self._text.value = _explain(self._graph.structure, self._graph.steps[self.step])
        self._show(draw_step(self._graph, self.step))

    def __repr__(self) -> str:
        return f"<Stepper at step {self.step} of 0 to {self._slider.max}>"


def draw_step(layout: GraphLayout, index: int) -> TeachingFigure:
    """All steps of one graph get pictures of the same size, so that nothing jumps."""
    structure = layout.structure
    step = layout.steps[index]
    trees = [tree for other in layout.steps for tree in other.after.values()]
    tiers = max(map(height_of, trees), default=0)
    slot = slot_width(structure, trees)
    half = max(slot * max((len(tree.members) for tree in trees), default=1) + 2 * _MARGIN, WIDTH / 2)
    top = graph_height(layout) + AXIS_HEIGHT + 0.3
    picture = TeachingFigure(2 * half, top + (tiers + 1) * TIER + 0.2)
    axes = paint_graph(picture, layout, {e for e, line in layout.lines.items() if line.source <= index})
    axes.plot(*layout.points[index], "o", ms=30, color=tint(ORANGE, 0.4), zorder=1, clip_on=False)
    time_axis(axes, structure)

    tiers = max(map(height_of, (*step.before.values(), *step.after.values())), default=0)
    height = (tiers + 1) * TIER
    ended = {(group.members, group.start) for group in step.ended}
    old = {node.members for tree in step.before.values() for _, node in tree.walk()}

    def ends(node: GroupingTree) -> tuple[str, str] | None:
        return (VERMILION, "ends") if (node.members, node.start) in ended else None

    def is_new(node: GroupingTree) -> tuple[str, str] | None:
        root_or_inner = node.children or node in step.after.values()
        return (BLUE, "new") if root_or_inner and node.members not in old else None

    for left, title, side, accent in ((0, "Before", step.before, ends), (half, "After", step.after, is_new)):
        heading(picture.panel(left + _MARGIN, top, half - 2 * _MARGIN, 0.01), f"{title} the {step.kind}")
        if side:
            leaves = sum(len(tree.members) for tree in side.values())
            axes = picture.panel(left + _MARGIN, top + 0.15, min(leaves * slot, half - 2 * _MARGIN), height)
            paint_forest(axes, structure, list(side.values()), tiers, accent)
    return picture


def _explain(structure: Structure, step: Step) -> str:
    time = when(structure, structure.core.reeb.time[step.vertices[0]])
    reported = "; ".join(
        f"{{{listed(group.members)}}} from {during(structure, group)}" for group in step.ended
    )
    return (
        f"<b>{step.kind.capitalize()} at {escape(time)}.</b> {_RULES[step.kind]}<br>"
        f"Reported: {escape(reported) or 'nothing'}."
    )
