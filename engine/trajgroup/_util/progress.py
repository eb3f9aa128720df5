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
_SECONDS_TO_JUDGE = 1.0  # A stage must have run this long before its pace says anything.
_SECONDS_WORTH_TELLING = 2.0
_MOST_OF_A_UNIT = 90  # seconds or minutes, beyond which the next unit reads better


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


class Countdown:
    """The time that a stage still needs, at its pace since it first moved. What came before is set-up."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._stage = ""
        self._latest = 0.0
        self._origin: tuple[float, float] | None = None  # a time, and the fraction that was done then

    def left(self, stage: str, fraction: float) -> str:
        """Such as ``"about 40 s left"``, or nothing if that is unknown or brief. Call it at each report."""
        now = self._clock()
        if stage != self._stage or fraction < self._latest:
            self._origin = None
        self._stage = stage
        self._latest = fraction
        if self._origin is None:
            self._origin = (now, fraction) if fraction > 0 else None
            return ""
        began, done_then = self._origin
        if now - began < _SECONDS_TO_JUDGE or fraction == done_then:
            return ""
        seconds = (now - began) * (1 - fraction) / (fraction - done_then)
        return f"about {_describe_wait(seconds)} left" if seconds >= _SECONDS_WORTH_TELLING else ""


def _describe_wait(seconds: float) -> str:
    if seconds < _MOST_OF_A_UNIT:
        return f"{seconds:.0f} s"
    minutes = seconds / 60
    return f"{minutes:.0f} min" if minutes < _MOST_OF_A_UNIT else f"{minutes / 60:.1f} h"


class _LateBar:
    """A text bar on standard error, where a person is watching it."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _BAR_DELAY
        self._bar: Any = None
        self._countdown = Countdown()

    def show(self, stage: str, fraction: float) -> None:
        left = self._countdown.left(stage, fraction)
        if self._bar is None:
            if time.monotonic() < self._due:
                return
            from tqdm import tqdm

            watched = "ipykernel" in sys.modules or sys.stderr.isatty()
            layout = "{desc} {percentage:3.0f}% {bar} {elapsed}{postfix}"
            self._bar = tqdm(total=1.0, leave=False, disable=not watched, bar_format=layout, miniters=0)
        self._bar.set_description_str(stage, refresh=False)
        self._bar.set_postfix_str(left, refresh=False)
        self._bar.update(min(fraction, 1.0) - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
