"""In a notebook, the widgets of a state are freed once no cell shows them and the user holds none of them.

Left alone they would live for ever: ipywidgets and the kernel list every open widget, and IPython keeps
every cell's result. For one run of the garbage collector those references are made weak. What survives is
held by the user, and gets them back. The rest closes itself.
"""

from __future__ import annotations

import gc
import os
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from ipywidgets.widgets.widget import _instances

# What a callback displays counts as shown until the next cell runs. By then the browser counts its views.
_NO_CELL = ""


def parts_of(widget: Any) -> Iterator[w.Widget]:
    """The open widgets that a widget is directly made of, with its layout and style."""
    for name in widget.keys:
        value = getattr(widget, name)
        if isinstance(value, dict):
            value = list(value.values())
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, w.Widget) and part.comm is not None:
                yield part


class Notebook:
    """Knows which cells have displayed each widget that observes a state."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cells: weakref.WeakKeyDictionary[Any, set[str]] = weakref.WeakKeyDictionary()
        self._has_news = False
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)

    def watch(self, observer: Any) -> None:
        self._cells[observer] = set()
        self._has_news = True

    def note_display(self, observer: Any) -> None:
        if observer not in self._cells:
            return
        running = self._shell.displayhook.exec_result
        self._cells[observer].add(_name_of_cell(running.info) if running else _NO_CELL)
        if observer._view_count is None:
            # The browser now counts its views, among them those in copies of the cell.
            observer._view_count = 0
            observer.observe(self._note_views, "_view_count")

    def free_unused(self) -> None:
        self._has_news = False
        with ExitStack() as restoring:
            if self._weaken_unseen(restoring):
                gc.collect()

    def _note_views(self, change: Any) -> None:
        if change.new <= 0:
            self._has_news = True

    def _before_cell(self, info: Any) -> None:
        kernel = getattr(self._shell, "kernel", None)
        deleted = kernel.get_parent().get("metadata", {}).get("deletedCells", []) if kernel else []
        gone = {_name_of_cell(info), _NO_CELL, *deleted}
        for cells in self._cells.values():
            if cells & gone:
                cells -= gone
                self._has_news = True

    def _after_cell(self, result: Any) -> None:
        if self._has_news:
            self.free_unused()

    def _weaken_unseen(self, restoring: ExitStack) -> bool:
        """In a function of its own, so that none of these variables holds a widget during the collection."""
        cells = dict(self._cells)
        seen = {each.state for each in cells if each.comm and (cells[each] or (each._view_count or 0) > 0)}
        unseen = [observer for observer in cells if observer.state not in seen]
        for observer in unseen:
            if observer.pause():
                restoring.callback(_resume, weakref.ref(observer))
        widgets = set(unseen)
        waiting = list(unseen)
        while waiting:
            parts = set(parts_of(waiting.pop())) - widgets
            widgets |= parts
            waiting += parts
        for widget in widgets:
            if widget.comm is not None:
                restoring.callback(_weaken_registration(widget))
        identities = set(map(id, unseen))
        for holder, key in self._past_results():
            if id(holder[key]) in identities:
                restoring.callback(_put_back, holder, key, weakref.ref(holder[key]))
                holder[key] = None
        return bool(unseen)

    def _past_results(self) -> list[tuple[dict[Any, Any], Any]]:
        """Where IPython keeps ``Out``, ``_`` and their like. A ``_`` that the user has assigned is theirs."""
        shell = self._shell
        hidden = shell.user_ns_hidden
        names = hidden.keys() & shell.user_ns.keys()
        places = [(shell.user_ns, name) for name in names if shell.user_ns[name] is hidden[name]]
        holders = [hidden, shell.user_ns.get("_oh", {}), vars(shell.displayhook)]
        if shell.last_execution_result:
            holders.append(vars(shell.last_execution_result))
        return places + [(holder, key) for holder in holders for key in holder]


def _name_of_cell(info: Any) -> str:
    """Its id, or its code where the front end sends no id."""
    return getattr(info, "cell_id", None) or info.raw_cell


def _weaken_registration(widget: w.Widget) -> Callable[[], None]:
    """Messages from the browser still arrive meanwhile. Returns what makes the references strong again."""
    reference = weakref.ref(widget)
    model_id = widget.model_id

    def forward(message: Any) -> None:
        if survivor := reference():
            survivor._handle_msg(message)

    def restore() -> None:
        survivor = reference()
        if survivor is None or survivor.comm is None:
            _instances.pop(model_id, None)
        else:
            _instances[model_id] = survivor
            survivor.comm.on_msg(survivor._handle_msg)

    widget.comm.on_msg(forward)
    _instances[model_id] = weakref.proxy(widget)
    return restore


def _resume(reference: Callable[[], Any]) -> None:
    if survivor := reference():
        survivor.refresh()


def _put_back(holder: dict[Any, Any], key: Any, reference: Callable[[], Any]) -> None:
    holder[key] = reference()


_notebooks: dict[Any, Notebook] = {}


def current_notebook() -> Notebook | None:
    """That of the running IPython. None in a script, and under Voilà, where no cell runs twice."""
    shell = get_ipython()
    if shell is None or "VOILA_PREHEAT" in os.environ:
        return None
    if shell not in _notebooks:
        _notebooks[shell] = Notebook(shell)
    return _notebooks[shell]
