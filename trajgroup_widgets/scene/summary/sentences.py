"""The summary of a result in plain sentences, each with what to select in order to see it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from trajgroup import Trajectories
from trajgroup._util.arrays import Ints
from trajgroup._util.progress import Callback, silent
from trajgroup.core import CoreGroups
from trajgroup.report import counted
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.mentions import Piece, mention
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.summary import company
from trajgroup_widgets.scene.summary.break_up import BreakUp
from trajgroup_widgets.scene.summary.memory import facts, members_of
from trajgroup_widgets.scene.summary.splits import Split, main_splits

_LOOSE = 0.25  # Companions who spend a smaller share of their time together are hardly that.
_FEW_FIXES = 5  # A time together that spans fewer steps between fixes is thin evidence.
_TIMES_TOLD_APART = 1000  # in all the data, as in the tables
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Sentence:
    topic: str
    pieces: list[Piece]
    sides: list[Ints]  # those whom it is about: one set, or the two that part
    group: int = -1  # to select. Without one, the first entity is selected.
    offset: float | None = None  # for the cursor, or None for any time at which the group exists
    number: int = 0  # by which the graph and the map mark a split


def summarise(groups: CoreGroups, names: Names, step: float, report: Callback = silent) -> list[Sentence]:
    """About all the time, whatever is zoomed to. `step` is the usual time between two fixes."""
    writer = _Writer(groups, names, step)
    has_company = bool((groups.size >= 2).any())
    sentences = []
    circles = []
    if has_company and company.can_count_pairs(groups.structure):
        circles = company.closest_companions(groups, report)
        sentences += [writer.companions(circle, is_first=k == 0) for k, circle in enumerate(circles)]
    elif has_company:
        sentences.append(writer.longest(company.longest_group(groups)))
    report("Summing up", 0.5)
    close = [int(member) for circle in circles if circle.share >= _LOOSE for member in circle.members]
    sentences += map(writer.loners, company.find_loners(groups, besides=close))
    if has_company:
        sentences.append(writer.gathering(company.largest_group(groups)))
        report("Summing up", 0.75)
        for number, split in enumerate(main_splits(groups), 1):
            sentence = writer.break_up(split) if isinstance(split, BreakUp) else writer.split(split)
            sentences.append(replace(sentence, number=number))
    return sentences


class _Writer:
    def __init__(self, groups: CoreGroups, names: Names, step: float) -> None:
        self._groups = groups
        self._tracks = groups.tracks
        self._names = names
        self._step = step

    def companions(self, circle: company.Circle, is_first: bool) -> Sentence:
        time = _duration(self._tracks, circle.time)
        only = "only " if circle.share < _LOOSE else ""
        share = percent(circle.share).replace("100%", "all")
        if len(circle.members) == 2:
            text = f" were together for {only}{time}, {share} of the time both were tracked."
        elif share == "all":
            text = f" were together whenever tracked, each two for at least {time}."
        else:
            text = f" were together, each two for at least {time} and {share} of their time."
        if circle.time < _FEW_FIXES * self._step:
            text += " That rests on few fixes."
        if circle.stayed_put:
            text += " They hardly moved."
        if is_first and circle.rivals:
            text += f" {counted(circle.rivals, 'other pair')} had as long."
        pieces = [*mention(self._names, circle.members), Piece(text)]
        return Sentence("Closest companions", pieces, [circle.members], circle.group)

    def loners(self, loners: company.Loners) -> Sentence:
        several = len(loners.members) > 1
        share = f"at least {percent(loners.share)}" if several else percent(loners.share)
        if loners.share == 1:
            fact = "always alone while others were tracked" if loners.had_no_others else "always alone"
        else:
            fact = f"alone for {share} of the time"
            if loners.had_no_others:
                fact += " that others were tracked"
            if loners.never_grouped:
                fact = f"never in a group, and {fact}"
        text = f" {'were' if several else 'was'} {fact}."
        pieces = [*mention(self._names, loners.members), Piece(text)]
        return Sentence("Mostly alone", pieces, [loners.members], offset=loners.offset)

    def longest(self, group: int) -> Sentence:
        members = self._members(group)
        pieces = [*mention(self._names, members), Piece(f" stayed together {self._stretch(group)}.")]
        return Sentence("Longest together", pieces, [members], group)

    def gathering(self, group: int) -> Sentence:
        members = self._members(group)
        count = f"All {len(members):,}" if len(members) == len(self._tracks) else f"The same {len(members):,}"
        pieces = [
            Piece(f"{count} stayed together {self._stretch(group)}: "),
            *mention(self._names, members),
            Piece("."),
        ]
        known = facts(self._groups.structure, "largest size")
        if not known:
            known["all"] = int(self._groups.table.size.max())
        most = known["all"]  # Any larger group fails δ, and so is briefer.
        if most > len(members):
            pieces.append(Piece(f" More briefly, up to {most:,} were together."))
        return Sentence("Largest gathering", pieces, [members], group)

    def split(self, split: Split) -> Sentence:
        start, end = self._groups.table.interval(split.group)
        together = _duration(self._tracks, end - start)
        pieces = [
            *mention(self._names, split.smaller, most=2),
            Piece(" parted from "),
            *mention(self._names, split.larger, most=2),
            Piece(f" {_at(self._tracks, end)}, after {together} together."),
        ]
        return Sentence("Main splits", pieces, split.sides, split.group, end)

    def break_up(self, break_up: BreakUp) -> Sentence:
        again = "never together again"
        if break_up.reunion is not None:
            again = f"not together again for {_duration(self._tracks, break_up.reunion - break_up.time)}"
        text = (
            f"The largest gathering broke up {_at(self._tracks, break_up.time)}. "
            f"Most of the {len(break_up.gathered):,} were {again}."
        )
        group = company.largest_group_at(self._groups, break_up.last, break_up.time)
        return Sentence("Main splits", [Piece(text)], break_up.sides, group, break_up.time)

    def _members(self, group: int) -> Ints:
        return members_of(self._groups.structure, group)

    def _stretch(self, group: int) -> str:
        start, end = self._groups.table.interval(group)
        if start == end:
            return f"for an instant {_at(self._tracks, start)}"
        return f"for {_duration(self._tracks, end - start)} from {_time(self._tracks, start)}"


def _duration(tracks: Trajectories, length: float) -> str:
    return _unbroken(words.duration(tracks, length))


def _unbroken(text: str) -> str:
    """A line must not end between a number and its unit, or a day and its month."""
    return text.replace(" ", "\N{NO-BREAK SPACE}", 1)


def _names_days(tracks: Trajectories) -> bool:
    """Whether times need their date, which they do not if all the data are of one day."""
    clock = tracks.clock
    return clock.dated and clock.time(0.0).date() != clock.time(tracks.span).date()


def _time(tracks: Trajectories, offset: float) -> str:
    text = tracks.clock.describe_time(offset, tracks.span / _TIMES_TOLD_APART)
    if tracks.clock.dated:
        return _unbroken(text) if _names_days(tracks) else text.rpartition(" ")[2]
    return f"frame {text}" if tracks.clock.unit == "frames" else f"time {text}"


def _at(tracks: Trajectories, offset: float) -> str:
    return f"{'on' if _names_days(tracks) else 'at'} {_time(tracks, offset)}"


def percent(share: float) -> str:
    """Rounded down, so that "at least" is true and nearly all is never 100%."""
    whole = math.floor(100 * (share + _ROUNDING))
    return "under 1%" if whole == 0 < share else f"{whole}%"
