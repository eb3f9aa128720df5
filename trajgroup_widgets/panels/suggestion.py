"""What the summary says of the suggested settings: how little to trust them, and the other scales."""

from __future__ import annotations

from typing import Any

from trajgroup.analysis.suggestion import Suggestion
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.state import PARAMETERS, State


def about_suggestion(state: State) -> dict[str, Any]:
    """The variables of ``suggestion.html``. A caution is about one ε, and goes when the user sets another."""
    scales = _scales(state)
    shown = next((scale for scale in scales if scale.eps == state.scene.structure.eps), None)
    buttons = [(words.distance(state.tracks, 2 * scale.eps), scale is shown) for scale in scales]
    return {"caution": shown.caution if shown else "", "scales": buttons if len(buttons) > 1 else []}


def take_scale(state: State, number: int) -> None:
    """Set all four parameters. A click on the page of earlier data may name a scale that is gone."""
    for scale in _scales(state)[number : number + 1]:
        state.set_parameters({name: getattr(scale, name) for name in PARAMETERS})


def _scales(state: State) -> list[Suggestion]:
    """From the finest."""
    if state.suggestion is None:
        return []
    return sorted((state.suggestion, *state.suggestion.alternatives), key=lambda scale: scale.eps)
