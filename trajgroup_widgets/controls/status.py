"""The line that says what is on screen, what is being computed, or what went wrong."""

from __future__ import annotations

from html import escape

import ipywidgets as w

from trajgroup_widgets.painters.parcels import Packed
from trajgroup_widgets.scene.style.messages import in_plain_words
from trajgroup_widgets.scene.style.words import headline
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Observer

_HINT = (
    '<span class="tg-hint" title="α stretches even the briefest touch to that length, so every chance '
    'meeting passes δ.">δ should be longer than α</span>'
)


class Status(Observer, Packed, w.HTML):
    """A line with the number of groups, or with what is being computed or what went wrong.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    watches = ("scene", "busy", "problem", "notice")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.attach(state, "tg-status")

    def update(self) -> None:
        state = self.state
        groups = self.state.scene.groups
        if state.busy:
            parts = [f'<b class="tg-busy">{escape(state.busy)}…</b>']
        elif state.problem:
            parts = []
        else:
            parts = ["<b>{}</b> · {}".format(*headline(groups))]
            alpha = groups.structure.alpha
            if alpha and groups.delta <= alpha:
                parts.append(_HINT)
        if narrowing := state.source.describe_narrowing():
            parts.append(f'<span class="tg-hint" title="The Data tab changes this.">{narrowing}</span>')
        parts += [
            f'<span class="tg-problem">{in_plain_words(text)}</span>'
            for text in (state.problem, state.notice)
            if text
        ]
        self.value = f'<div role="status">{" ".join(parts)}</div>'

    def close(self) -> None:
        """Stop following the state, and free this widget."""
        self.detach()
        super().close()
