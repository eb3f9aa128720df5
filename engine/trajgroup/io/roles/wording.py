"""What the choice of roles tells the user, and what it asks."""

from __future__ import annotations

from itertools import product

from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.table import FILE, Columns, Table
from trajgroup.io.roles.column_roles import UNNAMED
from trajgroup.io.roles.contest import Entry, Shortlist
from trajgroup.io.roles.position_proposals import Pair
from trajgroup.tracks.earth import LON_LAT


def quote(table: Table, columns: Columns) -> str:
    return repr(_words(table, columns)) if table.headed else _words(table, columns)


def _words(table: Table, columns: Columns) -> str:
    """Columns as a person would name them."""
    spoken = []
    for position in columns:
        label = table.label((position,))
        is_plain = position == FILE or (table.headed and label == table.names[position])
        spoken.append(label if is_plain else f"column {position}")
    return " + ".join(spoken)


def pair_answer(table: Table, pair: Pair, words: str = "{} and {}", **more: str) -> Answer:
    x, y = ((position,) for position in pair)
    return Answer(
        words.format(_words(table, x), _words(table, y)), {"x": table.label(x), "y": table.label(y), **more}
    )


def readings(table: Table, pair: Pair, like_degrees: bool, is_geographic: bool) -> list[Answer]:
    """The data cannot tell a longitude from a latitude."""
    if not (like_degrees or is_geographic):
        return [pair_answer(table, pair, "x is {} and y is {}")]
    crs = {} if is_geographic else {"crs": LON_LAT}
    answers = [
        pair_answer(table, order, "Longitude is {} and latitude is {}", **crs) for order in (pair, pair[::-1])
    ]
    return (
        answers
        if is_geographic
        else [*answers, pair_answer(table, pair, "{} and {} on a plane", crs="planar")]
    )


def explain(table: Table, role: str, shortlist: Shortlist) -> None:
    """Say so where the data decided, and warn where they overruled a name."""
    winner = shortlist.left[0]
    overruled = shortlist.overruled
    chosen = "the name of the file" if winner.columns == (FILE,) else quote(table, winner.columns)
    if overruled is None or not overruled.is_named:
        if winner.rank >= UNNAMED:
            table.notes.append(f"No name says which column is the {role}. {chosen} gives the best tracks.")
        return
    reason = f"{quote(table, overruled.columns)} {_fault(overruled, winner)}"
    sentence = f"The {role} in {table.name} is {chosen}, because {reason}."
    if overruled.evidence.is_lone:
        table.notes.append(sentence)
    else:
        table.cautions.append(f"{sentence} Pass {role}= to choose otherwise.")


def _fault(loser: Entry, winner: Entry) -> str:
    if loser.evidence.is_lone:
        return "differs in nearly every row"
    if 2 * loser.evidence.fixes < winner.evidence.fixes:
        return "is empty or unreadable in most rows"
    if loser.evidence.is_conflicted:
        return "gives an entity several positions at one time"
    return "gives tracks that jump about"


def ask(table: Table, shortlists: dict[str, Shortlist]) -> Question:
    options = {}
    for role, shortlist in shortlists.items():
        overruled = shortlist.overruled
        still_possible = (
            [overruled] if overruled and overruled.evidence.is_sound and overruled.is_named else []
        )
        options[role] = [entry.columns for entry in [*shortlist.left, *still_possible]]
    answers = []
    for picks in product(*options.values()):
        chosen = dict(zip(options, picks, strict=True))
        if len(picks) == 1 or not set(picks[0]) & set(picks[1]):
            words = [
                "All rows are one entity" if columns == (FILE,) else _words(table, columns)
                for columns in picks
            ]
            answers.append(Answer(", by ".join(words), {role: table.label(chosen[role]) for role in chosen}))
    doubts = {"id": "tells the entities apart", "time": "holds the time"}
    wanted = ", and which ".join(doubts[role] for role in shortlists)
    remedy = f"Choose with {' and '.join(f'{role}=' for role in shortlists)}."
    return Question(f"It is not clear which column of {table.name} {wanted}.", answers, remedy)
