"""From a stage's question to choices: each answer is tried, and offered with what it gives."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from trajgroup._util.progress import Callback
from trajgroup.errors import Choice, InputError, UserError
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.sources.finding import Sources
from trajgroup.io.stages import run_stages
from trajgroup.report import counted
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number
from trajgroup.tracks.runs import step_lengths

_MOST_CHOICES = 6
_MOST_TRIALS = 24
_MOST_LOST = 0.3  # rows, for each fix that is kept
_ABOUT_TIME = {"time", "dayfirst", "time_unit"}


def offer_choices(
    question: Question, sources: Sources, given: dict[str, Any], progress: Callback
) -> InputError:
    """The error for the user. Its choices hold the `given` options too, so that each is complete."""
    trials = _Trials(sources, given, progress)
    choices = list(islice(trials.follow(question, Answer("", {})), _MOST_CHOICES))
    choices = choices or trials.costly[:_MOST_CHOICES]
    if not choices:
        return InputError(" ".join([str(question), *trials.refusals[:1]]))
    lead = "This loads:" if len(choices) == 1 else "Each of these loads:"
    return InputError(f"{question.doubt} {lead}", choices=choices)


class _Trials:
    def __init__(self, sources: Sources, given: dict[str, Any], progress: Callback) -> None:
        self._sources = sources
        self._given = given
        self._progress = progress
        self._count = 0
        self.refusals: list[str] = []
        self.costly: list[Choice] = []  # They lose many rows to conflicts, and are a last resort.

    def follow(self, question: Question, so_far: Answer) -> Iterator[Choice]:
        """The choices that settle a question and any after it. Each answer gets one before any gets two."""
        branches = []
        for answer in question.answers:
            options = so_far.options | answer.options
            if options != so_far.options:
                words = f"{so_far.words}; {answer.words}" if so_far.words else answer.words
                branches.append(self._try(Answer(words, options)))
        leaders = []
        for branch in branches:
            for choice in islice(branch, 1):
                leaders.append(branch)
                yield choice
        yield from (choice for row in zip_longest(*leaders) for choice in row if choice)

    def _try(self, answer: Answer) -> Iterator[Choice]:
        if self._count == _MOST_TRIALS:
            return
        self._count += 1
        outcome = self._read(answer)
        if isinstance(outcome, Question):
            yield from self.follow(outcome, answer)
        elif outcome:
            yield outcome

    def _read(self, answer: Answer) -> Choice | Question | None:
        options = self._given | answer.options
        try:
            tracks = run_stages(self._sources, Options.check(**options), self._show)
        except Question as question:
            return question.with_traceback(None)  # It holds the tables.
        except UserError as error:
            self.refusals.append(str(error))
            return None
        choice = Choice(_describe(tracks, answer), options)
        if tracks.report.conflicting.count <= _MOST_LOST * tracks.report.fixes:
            return choice
        self.costly.append(choice)
        return None

    def _show(self, stage: str, fraction: float) -> None:
        self._progress(
            f"Trying reading {self._count}", (fraction if stage == "Reading" else 1 + fraction) / 2
        )


def _describe(tracks: Trajectories, answer: Answer) -> str:
    facts = [counted(len(tracks), "entity", "entities")]
    if answer.options.keys() & {"where", "sheet"}:
        facts.append(counted(tracks.report.fixes, "fix", "fixes"))
    runs = tracks.runs
    kept = tracks.given_points()
    entity = np.repeat(runs.entity, np.diff(runs.first))[kept]
    steps = step_lengths(runs.positions[kept])[entity[1:] == entity[:-1]]
    if len(steps):
        facts.append(
            f"usual step {describe_number(float(steps.mean()), digits=2)} {tracks.space.unit}".strip()
        )
    if answer.options.keys() & _ABOUT_TIME:
        facts.append(tracks.describe_period())
    if tracks.report.conflicting:
        facts.append(f"{counted(tracks.report.conflicting.count, 'row')} lost")
    return f"{answer.words}: {', '.join(facts)}"
