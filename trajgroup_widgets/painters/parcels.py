"""The updates of many widgets in one message.

A message costs the kernel, the server and the browser a millisecond or so each, and updates that trickle in
are painted in more frames than those that arrive together. So while a gesture is answered, updates are
collected, and one widget carries them to ``static/parcels.js``. Every trait still holds its own value, so a
page that is opened later needs no parcel.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import Any

import anywidget
import ipywidgets as w
import traitlets as t

_QUICKEST_RELOAD = 1.0  # seconds


class Packed(w.Widget):
    """A mixin for a widget whose updates may travel in a parcel."""

    def _send(self, msg: dict[str, Any], buffers: list[Any] | None = None) -> None:
        with _lock:
            parcel = _parcels.get(threading.get_ident())
            for other in _parcels.values():
                if other is not parcel:
                    other.post()  # Or this message could overtake an older one for the same widget.
            if parcel and self.comm is not None:
                parcel.add(self, msg, buffers or [])
            else:
                super()._send(msg, buffers)


class Carrier(Packed, anywidget.AnyWidget):
    """A widget whose script unpacks parcels. The script says so, if its host lets it reach other widgets."""

    unpacks = t.Bool(False).tag(sync=True, echo_update=False)


@dataclass
class _Parcel:
    carrier: Carrier
    letters: list[dict[str, Any]] = field(default_factory=list)
    buffers: list[Any] = field(default_factory=list)

    def add(self, widget: w.Widget, message: dict[str, Any], buffers: list[Any]) -> None:
        self.letters.append({"to": widget.model_id, "data": message, "buffers": len(buffers)})
        self.buffers += buffers

    def post(self) -> None:
        letters, self.letters = self.letters, []
        buffers, self.buffers = self.buffers, []
        if letters:
            w.Widget._send(self.carrier, {"method": "custom", "content": {"letters": letters}}, buffers)


_lock = threading.RLock()
_parcels: dict[int, _Parcel] = {}  # by the thread that packs it


@contextmanager
def packing(carrier: Carrier) -> Iterator[None]:
    """Send this thread's updates together at the end of the block.

    Use it only in answer to the browser. At other times the page may be loading, and would miss the parcel.
    """
    thread = threading.get_ident()
    if not carrier.unpacks or carrier.comm is None or thread in _parcels:
        yield
        return
    with _lock:
        _parcels[thread] = _Parcel(carrier)
    try:
        yield
    finally:
        with _lock:
            _parcels.pop(thread).post()


def packing_soon(carrier: Carrier) -> Callable[[], AbstractContextManager[None]]:
    """`packing` for an answer that comes from another thread. One that comes late is sent unpacked."""
    deadline = time.monotonic() + _QUICKEST_RELOAD
    return lambda: packing(carrier) if time.monotonic() < deadline else nullcontext()


def post_early() -> None:
    """Send what this thread has packed so far, so that the browser can work on it meanwhile."""
    with _lock:
        if parcel := _parcels.get(threading.get_ident()):
            parcel.post()
