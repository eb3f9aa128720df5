"""How a stage says that it cannot go on, and what the user might answer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from trajgroup.errors import InputError


class Answer(NamedTuple):
    """Options that may settle a question. Nobody has tried them yet."""

    words: str
    options: dict[str, Any]


class Question(InputError):
    """A doubt with its answers, best first. `read` tries them, and offers those that load as choices.

    `remedy` is for the case that none does.
    """

    def __init__(self, doubt: str, answers: Iterable[Answer], remedy: str = "") -> None:
        super().__init__(f"{doubt} {remedy}".strip())
        self.doubt = doubt
        self.answers = list(answers)


class NotTracksError(InputError):
    """A file is sound but holds something else. Among the files of a folder it is passed over."""
