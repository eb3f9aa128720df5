"""The errors that a user can mend. Any other exception is a fault of trajgroup."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple


class UserError(ValueError):
    """A parameter or a request cannot be met. The message names the cause and the remedy."""


class Choice(NamedTuple):
    """One way to read a source that could not be read by a safe guess. It has been tried, and it loads.

    Attributes
    ----------
    label : str
        What it is and what it gives, such as ``"track: 81 entities, usual step 6 px"``.
    options : dict
        The keyword arguments for :func:`trajgroup.read`, with those of the call that failed.
    """

    label: str
    options: dict[str, Any]


class InputError(UserError):
    """The data cannot be read. The message names the cause and the remedy.

    Attributes
    ----------
    choices : list of Choice
        The ways to read the data, best first. It is empty where there is nothing to choose.
    """

    def __init__(self, *message: object, choices: Iterable[Choice] = ()) -> None:
        super().__init__(*message)
        self.choices = list(choices)

    def __str__(self) -> str:
        lines = [super().__str__()]
        for choice in self.choices:
            keywords = ", ".join(f"{name}={value!r}" for name, value in choice.options.items())
            lines.append(f"  {keywords}  # {choice.label}")
        return "\n".join(lines)


class TooLargeError(UserError):
    """A result would not fit in memory at these parameters."""
