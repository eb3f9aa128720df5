"""The roles of one table's columns: as given, or else as proposed by names and decided by the data."""

from __future__ import annotations

from functools import cached_property
from itertools import product

from trajgroup.errors import InputError
from trajgroup.io.common import names
from trajgroup.io.common.questions import Answer, NotTracksError, Question
from trajgroup.io.common.table import FILE, Columns
from trajgroup.io.roles.column_roles import BY_DEFAULT, BY_PRODUCER, FIXED, UNNAMED, ColumnRoles, Proposal
from trajgroup.io.roles.contest import Entry, Shortlist, judge_ids, judge_times
from trajgroup.io.roles.evidence import Evidence, weigh
from trajgroup.io.roles.given import given_columns
from trajgroup.io.roles.id_proposals import may_name_entities, propose_ids
from trajgroup.io.roles.position_proposals import Pair, propose_height, propose_pairs
from trajgroup.io.roles.sample import Sample
from trajgroup.io.roles.survey import NUMBERS, ColumnSurvey, Content
from trajgroup.io.roles.time_proposals import UNNAMED_NUMBERS, propose_times
from trajgroup.io.roles.unnamed_positions import Finding, find_positions
from trajgroup.io.roles.wording import ask, explain, pair_answer, quote, readings


class Settler:
    """Fills in `roles`, and raises where it cannot. What was settled by then stays, for a preview.

    `several` says whether other tables are read with this one, and `by_names_only` that a table without
    named coordinates holds no tracks.
    """

    def __init__(self, roles: ColumnRoles, several: bool, by_names_only: bool) -> None:
        self._roles = roles
        self._table = roles.table
        self._options = roles.options
        self._several = several
        self._by_names_only = by_names_only
        self._survey = ColumnSurvey(roles.table)
        self._weighed: dict[tuple[Columns, Columns, Pair], Evidence] = {}

    def settle(self) -> None:
        table = self._table
        if not len(table):
            raise NotTracksError(f"{table.name} has no rows of data. Export it again.")
        self._roles.columns = given_columns(self._roles, self._several)
        tiers = propose_pairs(self._survey, self._options, self._roles.columns) or [
            [self._find_unnamed_pair()]
        ]
        if len(tiers[0]) > 1:
            answers = [pair_answer(table, pair) for pair in tiers[0]]
            raise Question(
                f"{table.name} has several positions in each row.", answers, "Choose with x= and y=."
            )
        pair = self._prefer_moving(tiers)
        self._roles.columns |= {"x": (pair[0],), "y": (pair[1],)}
        self._settle_height(pair[0])
        self._settle_id_and_time(pair)

    @cached_property
    def _sample(self) -> Sample:
        return Sample(self._table, self._options)

    def _proposals(self, role: str, taken: Columns = ()) -> list[Proposal]:
        """The best proposal for each set of columns that no other role has."""
        settled = self._roles.columns
        if role in settled:
            return [Proposal(settled[role], FIXED)]
        found = (
            propose_ids(self._survey, self._several)
            if role == "id"
            else propose_times(self._survey, self._options)
        )
        if own := self._table.roles.get(role):
            is_weak = own == (FILE,) or (role == "time" and self._wants_frames(own))
            rank = BY_DEFAULT if is_weak else BY_PRODUCER
            found = [Proposal(own, rank), *(proposal for proposal in found if proposal.rank < UNNAMED)]
        used = {*taken, *self._roles.used()}
        best: dict[Columns, Proposal] = {}
        for proposal in sorted(found, key=lambda proposal: proposal.rank):
            if not used & set(proposal.columns):
                best.setdefault(proposal.columns, proposal)
        return list(best.values())

    def _wants_frames(self, own: Columns) -> bool:
        return self._options.fps is not None and self._table.unit(own[0]) != "frames"

    def _weigh(self, id: Columns, time: Columns, pair: Pair) -> Evidence:
        if (id, time, pair) not in self._weighed:
            sample = self._sample
            self._weighed[id, time, pair] = weigh(sample.codes(id), sample.times(time), sample.points(*pair))
        return self._weighed[id, time, pair]

    def _find_unnamed_pair(self) -> Pair:
        table = self._table
        given = [self._roles.columns[axis][0] for axis in "xy" if axis in self._roles.columns]
        has_half = bool(given) or table.find(*names.COORDINATES) is not None
        finding = Finding([], False, set())
        if not (has_half or self._by_names_only):
            numeric = [
                position for position in self._survey.holding(*NUMBERS) if position not in self._roles.used()
            ]
            finding = find_positions(self._sample, numeric, self._proposals("id"), self._proposals("time"))
        if not finding.pairs:
            kind = InputError if has_half else NotTracksError
            raise kind(
                f"Cannot find the positions in {table.name}, which has {table.describe()}. Name them with "
                "x= and y=, and the other columns with id= and time=. A column's position, from 0, will do "
                "as its name."
            )
        first = finding.pairs[0]
        degrees = finding.like_degrees if self._options.crs is None else set()
        is_geographic = getattr(self._options.crs, "is_geographic", False)
        if finding.is_safe and first not in degrees and not is_geographic:
            table.cautions.append(
                f"No column of {table.name} is named like x or y, but {quote(table, first[:1])} and "
                f"{quote(table, first[1:])} move like a position. They were taken as x and y."
            )
            return first
        answers = [
            answer
            for pair in finding.pairs
            for answer in readings(table, pair, pair in degrees, is_geographic)
        ]
        raise Question(
            f"No column of {table.name} is named like x, y, longitude or latitude.",
            answers,
            "Name them with x= and y=.",
        )

    def _prefer_moving(self, tiers: list[list[Pair]]) -> Pair:
        """The best named pair, unless it only marks a site and another moves."""
        best, *others = dict.fromkeys(tier[0] for tier in tiers if len(tier) == 1)
        ids = self._proposals("id", best) if others else []
        times = self._proposals("time", best) if others else []
        if not times or "x" in self._table.certain:
            return best
        evidence = self._weigh(ids[0].columns, times[0].columns, best)
        if evidence.step or not evidence.steps:
            return best
        for pair in others:
            if self._weigh(ids[0].columns, times[0].columns, pair).step:
                self._table.cautions.append(
                    f"{quote(self._table, best)} never changes within a track of {self._table.name}, so the "
                    f"position is {quote(self._table, pair)}. Pass x= and y= to choose otherwise."
                )
                return pair
        return best

    def _settle_height(self, x: int) -> None:
        table = self._table
        if "z" in self._roles.columns:
            return
        if "z" in table.roles and (self._roles.is_own("x") or not table.roles["z"]):
            self._roles.columns["z"] = table.roles["z"]
            return
        heights = propose_height(self._survey, self._options, x)
        if any(not table.columns[heights[0]].equals(table.columns[other]) for other in heights[1:]):
            answers = [Answer(quote(table, (z,)), {"z": table.label((z,))}) for z in heights]
            raise Question(f"{table.name} has several heights in each row.", answers, "Choose with z=.")
        self._roles.columns["z"] = tuple(heights[:1])

    def _settle_id_and_time(self, pair: Pair) -> None:
        ids = self._proposals("id")
        times = self._proposals("time")
        if not times:
            self._refuse_timeless()
        if len(ids) == 2 and ids[1].columns == (FILE,) and self._repeats(ids[0].columns):
            del ids[1]  # The file's name can only replace an id that is empty or differs in every row.
        if len(ids) == len(times) == 1 and times[0].rank < UNNAMED_NUMBERS:
            self._roles.columns |= {"id": ids[0].columns, "time": times[0].columns}
            return
        # Each role is judged with the other at its best, which is first found by trying all.
        on_time = self._judge_time(times, self._likeliest_id(ids, times, pair), pair)
        on_id = self._judge_id(ids, on_time.left[0].columns, pair)
        on_time = self._judge_time(times, on_id.left[0].columns, pair)
        shortlists = {"id": on_id, "time": on_time}
        open_roles = [
            role for role, shortlist in shortlists.items() if len(shortlist.left) > 1 or not shortlist.is_safe
        ]
        for role, shortlist in shortlists.items():
            if role not in open_roles:
                self._roles.columns[role] = shortlist.left[0].columns
                explain(self._table, role, shortlist)
        if open_roles:
            raise ask(self._table, {role: shortlists[role] for role in open_roles})
        self._check_days(on_time.left[0])

    def _repeats(self, id: Columns) -> bool:
        codes = self._sample.codes(id)
        return bool(codes.min() >= 0 and codes.max() < len(codes) / 2)

    def _likeliest_id(self, ids: list[Proposal], times: list[Proposal], pair: Pair) -> Columns:
        def badness(reading: tuple[Proposal, Proposal]) -> tuple[bool, bool, float]:
            id, time = reading
            evidence = self._weigh(id.columns, time.columns, pair)
            is_clock = time.rank < UNNAMED_NUMBERS or evidence.is_regular
            return not evidence.is_sound, not (is_clock and evidence.is_smooth), evidence.roughness

        if len(ids) == 1 or len(times) == 1:
            return ids[0].columns
        named = self._weigh(ids[0].columns, times[0].columns, pair)
        if ids[0].columns != (FILE,) and ids[0].rank < UNNAMED and named.is_sound and named.is_smooth:
            return ids[0].columns
        readings = [(id, time) for id, time in product(ids, times) if not set(id.columns) & set(time.columns)]
        return min(readings, key=badness)[0].columns

    def _judge_time(self, times: list[Proposal], id: Columns, pair: Pair) -> Shortlist:
        free = [time for time in times if not set(time.columns) & set(id)]
        if not free:
            self._refuse_timeless()
        return judge_times(
            [
                Entry(*time, self._weigh(id, time.columns, pair), self._sample.times(time.columns))
                for time in free
            ]
        )

    def _judge_id(self, ids: list[Proposal], time: Columns, pair: Pair) -> Shortlist:
        entries = []
        for columns, rank in ids:
            if not set(columns) & set(time):
                has_words = (
                    not self._several and columns[0] != FILE and may_name_entities(self._survey, columns[0])
                )
                evidence = self._weigh(columns, time, pair)
                entries.append(Entry(columns, rank, evidence, self._sample.codes(columns), has_words))
        return judge_ids(entries)

    def _refuse_timeless(self) -> None:
        table = self._table
        empty = table.find(*names.TIMES)
        if empty is not None and not self._survey.is_filled(empty):
            raise InputError(
                f"In every row of {table.name}, {table.names[empty]!r} is empty. Name another with time=."
            )
        raise InputError(
            f"Cannot find the time in {table.name}, which has {table.describe()}. Name it with time=."
        )

    def _check_days(self, time: Entry) -> None:
        """Times of day beside a count of days would put all days on top of one another."""
        table = self._table
        if (
            time.rank == FIXED
            or len(time.columns) > 1
            or self._survey.content(time.columns[0]) is not Content.CLOCKS
        ):
            return
        for day in self._survey.find(["day", "doy", "julianday", "dayofyear"]):
            if self._survey.varies(day):
                raise Question(
                    f"{quote(table, time.columns)} holds only times of day. Add a column of full dates, "
                    f"unless {table.names[day]!r} does not matter.",
                    [Answer("All rows are of one day", {"time": table.label(time.columns)})],
                )
