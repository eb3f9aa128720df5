"""Parameters to start from, taken from the data. The constants are ratios, so no rule depends on a unit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from trajgroup.analysis.sampling import usual_run, usual_step
from trajgroup.analysis.scales import Company, find_company, time_to_move
from trajgroup.core import build, describe_distance
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.runs import Runs

# Strangers who cross paths stay linked over about two link distances, so δ asks for well over that.
_LINKS_TRAVELLED = 5
_FEWEST_STEPS = 3  # Less could lie wholly between two fixes.
_MOST_OF_A_RUN = 0.5  # More would rule out companions whose tracks do not overlap in full.
_ALPHA_PER_DELTA = 0.1
_GROUPED_LEFT_OUT = 0.25  # m may exclude at most this share of the entities that have company.
# Larger data hardly ever have no group at all, so that is not checked.
_CHECKED_FIXES = 500_000
_CHECKED_ENTITIES = 1000
# Where no two entities are seen apart, the link distance is a part of the spread of some fixes.
_FIXES_FOR_A_GUESS = 10_000
_LINKS_PER_SPREAD = 10
_ROUNDING = 1e-9
_SECONDS_IN_UNITS = (86400.0, 3600.0, 60.0)  # a day, an hour and a minute


@dataclass(frozen=True)
class Suggestion:
    """The result of :meth:`trajgroup.Engine.suggest`: parameters to start from.

    Attributes
    ----------
    eps : float
        The radius ε, in the unit of the positions. The link distance is twice this.
    alpha, delta : float or pandas.Timedelta
        The durations α and δ, in the tracks' own time.
    m : int
        The fewest members of a group.
    reason : str
        Why each value was chosen, in plain words.
    """

    eps: float
    alpha: Any
    m: int
    delta: Any
    reason: str

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.reason)}</p>"


def suggest(tracks: Trajectories) -> Suggestion:
    runs = tracks.runs
    clock = tracks.clock
    random = np.random.default_rng(0)
    company = find_company(runs, random)
    distance, why_eps = _choose_distance(runs, company)
    eps = _round_up(distance / 2)
    delta, why_delta = _choose_delta(runs, 2 * eps, random)
    m, why_m = _choose_size(company)
    longest = _longest_group(tracks, eps, m)
    if longest < delta:
        delta = longest / 2
        why_delta = "is half of the longest group, because none lasts as long as expected"
    delta = _round_length(clock, delta)
    alpha = _round_length(clock, _ALPHA_PER_DELTA * delta) if usual_run(runs) else 0.0
    radius = describe_distance(tracks, eps)
    link = describe_distance(tracks, 2 * eps)
    reason = (
        f"The link distance of {link} (ε = {radius}) {why_eps}. "
        f"δ = {clock.describe_length(delta)} {why_delta}. "
        f"α = {clock.describe_length(alpha)} bridges only breaks that are short beside δ, "
        f"and m = {m} {why_m}."
    )
    return Suggestion(eps, clock.duration(alpha), m, clock.duration(delta), reason)


def _choose_distance(runs: Runs, company: Company | None) -> tuple[float, str]:
    if company is None:
        sample = runs.positions[:: len(runs.positions) // _FIXES_FOR_A_GUESS + 1]
        spread = float(np.median(np.linalg.norm(sample - np.median(sample, axis=0), axis=1)))
        guess = spread / _LINKS_PER_SPREAD or 1.0
        return guess, "is a guess, because no two entities were seen apart at one time"
    if company.beyond_chance:
        return company.distance, "joins the most entities beyond those that chance would join"
    return company.distance, "is the usual spacing, because entities are not clearly closer than by chance"


def _choose_delta(runs: Runs, distance: float, random: np.random.Generator) -> tuple[float, str]:
    longest = _MOST_OF_A_RUN * usual_run(runs)
    shortest = _FEWEST_STEPS * usual_step(runs)
    if not longest:
        return 1.0, "is a guess, because every fix stands alone (raise max_gap to join them)"
    travelled = _LINKS_TRAVELLED * time_to_move(runs, distance, longest, random)
    if max(travelled, shortest) >= longest:
        return longest, "is half of a usual unbroken track"
    if travelled < shortest:
        return shortest, "is three times the usual interval between fixes"
    return travelled, "is five times what it usually takes to move that far, so passing by does not count"


def _longest_group(tracks: Trajectories, eps: float, m: int) -> float:
    """How long the longest group lasts, or infinity if none lasts at all or it is too costly to find out."""
    if len(tracks.runs.times) > _CHECKED_FIXES or len(tracks) > _CHECKED_ENTITIES:
        return math.inf
    groups = build(tracks, eps).filter(m, 0.0)
    return float(groups.table.durations(groups.ids).max(initial=0)) or math.inf


def _choose_size(company: Company | None) -> tuple[int, str]:
    """Pairs, unless most company is in components much larger. Even then, well below their size."""
    sizes = np.empty(0) if company is None else company.sizes[company.sizes > 1]
    if len(sizes):
        m = int(min(np.quantile(sizes, _GROUPED_LEFT_OUT), np.sqrt(np.median(sizes))))
        if m > 2:
            return m, "suits entities that mostly gather in larger numbers"
    return 2, "keeps pairs"


def _round_up(value: float) -> float:
    """To two digits. Upwards, so that a distance that many pairs have exactly still links them."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit - _ROUNDING) * unit:.2g}")


def _round_length(clock: Clock, length: float) -> float:
    """To two digits, in the unit in which people will see it."""
    units = _SECONDS_IN_UNITS if clock.dated else ()
    unit = next((unit for unit in units if length >= unit), 1.0)
    return float(f"{length / unit:.2g}") * unit
