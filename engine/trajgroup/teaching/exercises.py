"""The exercises of the lesson. Every solution is computed from a scenario when an answer is checked."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from html import escape
from typing import Any, NamedTuple

from trajgroup.errors import UserError
from trajgroup.teaching.scenarios import scenario
from trajgroup.teaching.stepping import steps
from trajgroup.tracks.clock import describe_number

_TOLERANCE = 0.05  # for a time that is read from a figure


@dataclass(frozen=True, repr=False)
class Verdict:
    """The result of :func:`check`.

    Attributes
    ----------
    correct : bool or None
        ``None`` for an exercise that is not answered yet.
    message : str
        The reason if the answer is right, and otherwise a hint.
    """

    correct: bool | None
    message: str

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        mark = {True: "✓", False: "✗", None: "…"}[self.correct]
        return f"<p><b>{mark}</b> {escape(self.message)}</p>"


class _Solution(NamedTuple):
    value: float | str
    reason: str
    hint: str


def check(exercise: str, answer: Any) -> Verdict:
    """Mark an answer to an exercise of the lesson.

    Parameters
    ----------
    exercise : str
        The name that the lesson gives to the exercise.
    answer : int, float, str or None
        A count, a time or a name, as the exercise asks. ``None`` and ``...`` mean no answer yet.

    Returns
    -------
    Verdict
        It gives the reason if the answer is right, and a hint if it is wrong.
    """
    if not isinstance(exercise, str) or exercise not in _SOLVERS:
        raise UserError(f"exercise={exercise!r} is not in the lesson. Choose one of {', '.join(_SOLVERS)}.")
    if answer is None or answer is ...:
        return Verdict(None, "Not answered yet. Put your answer in the cell and run it again.")
    value, reason, hint = _SOLVERS[exercise]()
    if isinstance(value, str):
        if not isinstance(answer, str):
            return Verdict(False, f"{answer!r} is not a name. Answer with one name, in quotes.")
        correct = answer.strip().casefold() == value.casefold()
    else:
        if isinstance(answer, bool) or not isinstance(answer, numbers.Real):
            return Verdict(False, f"{answer!r} is not a number. Answer with one number, without quotes.")
        correct = math.isclose(answer, value, abs_tol=0 if isinstance(value, int) else _TOLERANCE)
    return Verdict(correct, f"Right. {reason}" if correct else f"Not yet. {hint}")


def _braces(members: Any) -> str:
    return "{" + ", ".join(members) + "}"


def _components() -> _Solution:
    with_smaller_discs = replace(scenario("chain"), eps=0.44)
    components = with_smaller_discs.structure().graph.components_at(5)
    return _Solution(
        len(components),
        f"The components are {' and '.join(map(_braces, components))}.",
        "The link distance is 2ε. Compare it with the length of each link, and count a lone walker too.",
    )


def _merges() -> _Solution:
    times = [step.time for step in steps(scenario("outing").structure()) if step.kind == "merge"]
    return _Solution(
        len(times),
        f"They are at times {', '.join(map(describe_number, times))}.",
        "Count the times that two components become one. The same two can do so more than once.",
    )


def _overlap() -> _Solution:
    groups = scenario("overlap").groups()
    [(name, count)] = Counter(name for group in groups for name in group.members).most_common(1)
    return _Solution(
        str(name),
        f"{name} is in {count} maximal groups at once.",
        "Follow each walker through the graph, and see who keeps one company while gaining another.",
    )


def _reveal() -> _Solution:
    [group] = (group for group in scenario("reveal").groups() if group.members == ("Ada", "Ben"))
    return _Solution(
        group.start,
        f"They share a component from {describe_number(group.start)} on, though never one of their own.",
        "A group starts when its members first share a component, whoever else is in it.",
    )


def _alpha() -> _Solution:
    structure = scenario("outing").structure()
    found = structure.encounters(structure.core.tracks.end)
    first = found[found["kind"] == "collapse"].iloc[0]
    return _Solution(
        float(first["alpha"]),
        f"{_braces(first['members'])} and {_braces(first['left'])} are apart for just that long.",
        "Look for a split whose two branches meet again. Each vertex moves α/2, so they close a gap of α.",
    )


_SOLVERS: dict[str, Callable[[], _Solution]] = {
    "components": _components,
    "merges": _merges,
    "overlap": _overlap,
    "reveal": _reveal,
    "alpha": _alpha,
}
