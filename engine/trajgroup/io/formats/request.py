"""What the reader of a container is given, and what several of them need."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from trajgroup.errors import InputError
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.sources.files import File
from trajgroup.report import listing


class ReadRequest(NamedTuple):
    file: File
    options: Options
    progress: Callable[[float], None]
    head_only: bool = False  # the first rows are enough


def choose_part(titles: list[str], kind: str, request: ReadRequest) -> str:
    """The sheet, layer or data frame that `sheet` names, or the only one."""
    wanted = request.options.sheet
    found = f"{request.file.name} has the {kind}s {listing([repr(title) for title in titles])}."
    answers = [Answer(f"The {kind} {title}", {"sheet": title}) for title in titles]
    if wanted is None and len(titles) > 1:
        raise Question(found, answers, "Choose one with sheet=.")
    if wanted is None or wanted in titles:
        return wanted or titles[0]
    if str(wanted).isdigit() and int(wanted) < len(titles):
        return titles[int(wanted)]
    raise Question(f"sheet={wanted!r}: {found}", answers)


def import_extra(module: str, extra: str, need: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{need}, which takes the package {module}. Install it with: pip install {module}. "
            f"The extra '{extra}' of trajgroup has it too."
        ) from None
