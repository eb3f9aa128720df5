"""What every widget on a state has in common."""

from __future__ import annotations

import os
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import ipywidgets as w

from trajgroup.errors import UserError
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.state.traits import State
from trajgroup_widgets.state.worker import explain


class Observer:
    """A mixin for a widget that shows a state.

    `update` is called after any change to the traits in `watches`, and must bring the widget up to date
    whatever changed. It asks `differs` what it can skip.
    """

    watches: ClassVar[tuple[str, ...]] = ()
    state: State
    _dom_classes: Any

    def attach(self, state: State, *classes: str) -> None:
        if not isinstance(state, State):
            raise UserError(
                f"state is a {type(state).__name__}: give State(tracks), or an explorer's .state."
            )
        self.state = state
        self._classes = ("tg-root", *classes)
        self._seen: dict[str, tuple[Any, ...]] = {}
        state.observe(self.refresh, [*self.watches, "theme"])
        self.refresh()

    def refresh(self, change: Any = None) -> None:
        with self.state.lock:
            theirs = [name for name in self._dom_classes if name not in (*self._classes, *_PASSING)]
            self._dom_classes = (*self._classes, f"tg-{self.state.theme}", *self.passing_classes(), *theirs)
            self.update()

    def update(self) -> None:
        """Bring the widget up to date."""

    def passing_classes(self) -> list[str]:
        return []

    def differs(self, part: str, *inputs: Any) -> bool:
        """Whether the inputs of a part are others than the last time."""
        seen = self._seen.get(part)
        self._seen[part] = inputs
        return seen != inputs

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Around a reaction to the browser: an error becomes a sentence in the page."""
        with self.state.lock:
            try:
                yield
            except Exception as error:
                self.state.notice = explain(error)

    def detach(self) -> None:
        if getattr(self, "state", None) and getattr(self, "comm", None):
            self.state.unobserve(self.refresh, [*self.watches, "theme"])
            self._seen.clear()
            close_parts(self)


_PASSING = (*(f"tg-{name}" for name in THEMES), "tg-outdated")


class Container(Observer, w.Box):
    """An observer that holds other widgets, and closes them with itself."""

    def close(self) -> None:
        self.detach()
        super().close()


def close_parts(widget: Any) -> None:
    """Close the widgets that a widget is made of. ipywidgets leaves them alive, layouts and styles too."""
    for name in widget.keys:
        value = getattr(widget, name)
        if isinstance(value, dict):
            value = list(value.values())
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, w.Widget) and part.comm is not None:
                if not isinstance(part, Observer):
                    close_parts(part)
                part.close()


def with_picture(bundle: dict[str, Any], draw: Callable[[], bytes]) -> dict[str, Any]:
    """A widget's MIME bundle with a picture for where widgets cannot run. Under Voilà they always can."""
    if os.environ.get("SERVER_SOFTWARE", "").startswith("voila") or "VOILA_PREHEAT" in os.environ:
        return bundle
    return bundle | {"image/png": b64encode(draw()).decode()}
