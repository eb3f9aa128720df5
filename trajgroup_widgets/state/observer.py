"""What every widget on a state has in common."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import ipywidgets as w

from trajgroup.errors import UserError
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.state.foresight import Call, Outlook
from trajgroup_widgets.state.lifetime import current_notebook, parts_of
from trajgroup_widgets.state.traits import State
from trajgroup_widgets.state.worker import explain

OUTDATED_CLASS = "tg-outdated"
REFUSED_CLASS = "tg-refused"
_PASSING_CLASSES = (*(f"tg-{name}" for name in THEMES), OUTDATED_CLASS, REFUSED_CLASS)


class Observer:
    """A mixin for a widget that shows a state.

    `update` is called under the state's lock after any change to the traits in `watches`. It must bring the
    widget up to date whatever changed, and it asks `differs` what it can skip.
    """

    watches: ClassVar[tuple[str, ...]] = ()
    state: State
    _dom_classes: tuple[str, ...]
    _attached = False

    def attach(self, state: State, *classes: str) -> None:
        """Begin to show a state, with some CSS classes."""
        if not isinstance(state, State):
            raise UserError(
                f"state is a {type(state).__name__}: give State(tracks), or an explorer's .state."
            )
        self.state = state
        self._classes = ("tg-root", *classes)
        self._seen: dict[str, tuple[object, ...]] = {}
        self._attached = True
        state.observe(self.refresh, [*self.watches, "theme"])
        state.foresight.planners.append(self.foresee)
        self.refresh()
        if notebook := current_notebook():
            notebook.watch(self)

    def refresh(self, change: object = None) -> None:
        with self.state.lock:
            if not self._attached:
                return
            added = [name for name in self._dom_classes if name not in (*self._classes, *_PASSING_CLASSES)]
            classes = (*self._classes, f"tg-{self.state.theme}", *self.passing_classes(), *added)
            if classes != self._dom_classes:
                self._dom_classes = classes
            self.update()

    def update(self) -> None:
        """Bring the widget up to date."""

    def foresee(self, outlook: Outlook) -> Iterable[Call]:
        """The slow calls that `update` would make for an outlook, if the rest stays as it is."""
        return ()

    def pause(self) -> bool:
        """Stop the work that nobody has asked for, until the next `refresh`. False if there is none."""
        return False

    def passing_classes(self) -> list[str]:
        """The CSS classes that come and go with the state."""
        return []

    def differs(self, part: str, *inputs: object) -> bool:
        """Whether the inputs of a part have changed since this was last asked."""
        seen = self._seen.get(part)
        self._seen[part] = inputs
        return seen != inputs

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Around a reaction to the browser. It is one transaction, and an error becomes a sentence."""
        try:
            with self.state.lock:
                yield
        except Exception as error:
            self.state.notice = explain(error)

    def detach(self) -> None:
        """Stop showing the state, and close the widgets that this one is made of."""
        if not self._attached:
            return
        with self.state.lock:
            self._attached = False
            self._seen.clear()
            self.state.foresight.planners.remove(self.foresee)
        self.state.unobserve(self.refresh, [*self.watches, "theme"])
        close_parts(self)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if notebook := current_notebook():
            notebook.note_display(self)
        return super()._repr_mimebundle_(**options)  # type: ignore[misc]


class Container(Observer, w.Box):
    """An observer that holds other widgets, and closes them with itself."""

    def close(self) -> None:
        """Stop following the state, and free this widget and its parts."""
        self.detach()
        super().close()


def close_parts(widget: Any) -> None:
    """Close the widgets that a widget is made of. ipywidgets leaves them alive, layouts and styles too."""
    for part in parts_of(widget):
        if not isinstance(part, Observer):
            close_parts(part)
        part.close()
