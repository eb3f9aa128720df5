"""The flags that choose a table, and its way into a file or to standard output."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from trajgroup.errors import UserError

if TYPE_CHECKING:
    from trajgroup.export.writer import Export

OPTIONS = {
    "max_delay": ("D", "For leadership: the greatest delay to try."),
    "every": ("D", "For by_individual: the time between two samples."),
    "lags": ("D,...", "For lagged_association: the lags, as in 1h,6h,1D."),
    "step": ("D", "For measures and leadership: the time between two samples. By default that of the fixes."),
    "window": ("D", "For moves: how long before a merge or after a split. By default --delta."),
}
_WHAT = (
    "The table: groups, memberships, measures, paths, events, moves, graph, association, bouts, leadership, "
    "lagged_association, by_fix or by_individual. By default groups."
)


def table_flags(command: Callable[..., None]) -> Callable[..., None]:
    for name, (placeholder, text) in reversed(OPTIONS.items()):
        command = click.option(_flag(name), metavar=placeholder, help=text)(command)
    text = "Leave out the lists of members, which can take most of the time and space."
    command = click.option("--no-members", is_flag=True, help=text)(command)
    return click.option("--what", default="groups", metavar="TABLE", help=_WHAT)(command)


def given_options(what: str, options: dict[str, Any]) -> dict[str, Any]:
    """Those for a table, if they are the ones that it takes."""
    from trajgroup.export.tables import CONTENTS

    content = CONTENTS[what]
    given = {name: options[name] for name in OPTIONS if options[name] is not None}
    if unfit := [name for name in given if name not in content.required + content.optional]:
        raise UserError(f"{_flag(unfit[0])} has no meaning for --what {what}. Leave it out.")
    if missing := [name for name in content.required if name not in given]:
        raise UserError(f"--what {what} needs {_flag(missing[0])}. {OPTIONS[missing[0]][1]}")
    return given


def print_table(export: Export) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    try:
        export.write_csv(sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has seen enough. Python flushes once more at exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
