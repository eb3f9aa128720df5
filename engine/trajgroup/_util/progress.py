"""Progress of long work. A callback that raises abandons the work."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from trajgroup.errors import UserError

Callback = Callable[[str, float], None]
"""Called with the name of a stage and the fraction of it that is done."""

Progress = Callback | Literal[False] | None
"""A callback, ``False`` for silence, or ``None`` for a bar that appears only when the work is long."""

_BAR_DELAY = 2.0  # seconds


def silent(stage: str, fraction: float) -> None:
    """The callback that shows nothing."""


def part_of(report: Callback, part: slice, total: int) -> Callback:
    """The callback for some consecutive items out of a `total`, which reports on the whole."""
    return lambda stage, fraction: report(stage, (part.start + fraction * (part.stop - part.start)) / total)


@contextmanager
def reporting(progress: Progress) -> Iterator[Callback]:
    """The callback for a user's ``progress=`` argument."""
    if progress is False:
        yield silent
    elif callable(progress):
        yield progress
    elif progress is None or progress is True:
        bar = _LateBar()
        try:
            yield bar.show
        finally:
            bar.close()
    else:
        raise UserError(f"progress={progress!r}: give None, False or a function of (stage, fraction).")


class _LateBar:
    """A text bar on standard error, where a person is watching it."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _BAR_DELAY
        self._bar: Any = None

    def show(self, stage: str, fraction: float) -> None:
        if self._bar is None:
            if time.monotonic() < self._due:
                return
            from tqdm import tqdm

            watched = "ipykernel" in sys.modules or sys.stderr.isatty()
            layout = "{desc} {percentage:3.0f}% {bar} {elapsed}"
            self._bar = tqdm(total=1.0, leave=False, disable=not watched, bar_format=layout, miniters=0)
        self._bar.set_description_str(stage, refresh=False)
        self._bar.update(min(fraction, 1.0) - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
