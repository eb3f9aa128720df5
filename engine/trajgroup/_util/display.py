"""How results show in a notebook."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import TypeVar

T = TypeVar("T", bound=type)


def paragraph(shown: object) -> str:
    """An object's ``<...>`` repr as a paragraph of HTML, in which users' text stays text."""
    return f"<p>{escape(repr(shown)[1:-1])}</p>"


def hides(*internal: str) -> Callable[[T], T]:
    """A class decorator that keeps some attributes out of ``dir()``, and so out of tab completion.

    It is for what other modules of the project need, but users may not rely on.
    """

    def offered(instance: object) -> list[str]:
        return [name for name in object.__dir__(instance) if name not in internal]

    def decorate(cls: T) -> T:
        setattr(cls, "__dir__", offered)  # noqa: B010 (mypy forbids assigning to a method)
        return cls

    return decorate
