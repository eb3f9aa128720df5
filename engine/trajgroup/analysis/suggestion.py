"""Parameters to start from, taken from the data. The constants are ratios, so no rule depends on a unit."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from html import escape
from typing import Any

import numpy as np

from trajgroup.analysis.breaks import NO_BREAKS, Breaks, study_breaks
from trajgroup.analysis.caution import find_caution
from trajgroup.analysis.sampling import usual_run, usual_step
from trajgroup.analysis.scales import Evidence, Scale, find_scales, time_to_move
from trajgroup.core import build, describe_distance
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.runs import Runs

# Strangers who cross paths stay linked over about two link distances, so δ asks for well over that.
_LINKS_TRAVELLED = 5
_FEWEST_STEPS = 3  # Less could lie wholly between two fixes.
_MOST_OF_A_RUN = 0.5  # More would rule out companions whose tracks do not overlap in full.
_SEASON = 7 * 86400.0  # On dated tracks, companions do not stay at each other's place for so long.
_GROUPED_LEFT_OUT = 0.25  # m may exclude at most this share of the entities that have company.
# Larger data hardly ever have no group at all, so that is not checked.
_CHECKED_FIXES = 500_000
_CHECKED_ENTITIES = 1000
# Where no two entities are seen apart, the link distance is a part of the spread of some fixes.
_FIXES_FOR_A_GUESS = 10_000
_LINKS_PER_SPREAD = 10
_ROUNDING = 1e-9
_SECONDS_IN_UNITS = (86400.0, 3600.0, 60.0)  # a day, an hour and a minute
_WHY_THE_DISTANCE = {
    Evidence.COMPANY: "joins the most entities beyond those that chance would join",
    Evidence.SEASON: "joins those that are in one region in one period",
    Evidence.SPACING: "is the usual spacing, because entities are not clearly closer than by chance",
}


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
        The `caution`, and then why each value was chosen, in plain words.
    caution : str
        Why these values deserve little trust: no distance clearly beats chance, or the fixes are too few or
        too sparse for it. Otherwise empty.
    alternatives : tuple of Suggestion
        The values for any other scales of company, such as mother and calf within a herd, from the finest.
    """

    eps: float
    alpha: Any
    m: int
    delta: Any
    reason: str
    caution: str = ""
    alternatives: tuple[Suggestion, ...] = ()

    def _repr_html_(self) -> str:
        caution = f"<b>{escape(self.caution)}</b>" if self.caution else ""
        return f"<p>{caution}{escape(self.reason.removeprefix(self.caution))}</p>"


def suggest(tracks: Trajectories) -> Suggestion:
    random = np.random.default_rng(0)
    scales = find_scales(tracks.runs, _SEASON if tracks.clock.dated else math.inf, random)
    if not scales:
        return _suggest_at(tracks, None, "is a guess", random)
    best, *others = scales
    suggestion = _suggest_at(tracks, best, _WHY_THE_DISTANCE[best.evidence], random)
    others.sort(key=lambda scale: scale.distance)
    why = "joins more entities than chance would, at a scale of its own"
    herd_delta = tracks.clock.length(suggestion.delta, "delta")
    alternatives = tuple(
        _suggest_at(tracks, scale, why, random, herd_delta if scale.distance < best.distance else 0.0)
        for scale in others
    )
    mentions = [
        f"There is also {'closer' if other.eps < suggestion.eps else 'looser'} company, "
        f"at {_describe_link(tracks, other.eps)}."
        for other in alternatives
    ]
    return replace(suggestion, reason=" ".join([suggestion.reason, *mentions]), alternatives=alternatives)


def _suggest_at(
    tracks: Trajectories,
    scale: Scale | None,
    why_eps: str,
    random: np.random.Generator,
    herd_delta: float = 0.0,
) -> Suggestion:
    """Within a herd, entities pass each other more slowly than they travel. So δ is at least the herd's."""
    runs = tracks.runs
    clock = tracks.clock
    eps = _round_up((scale.distance if scale else _guess_distance(runs)) / 2)
    delta, why_delta = _choose_delta(runs, 2 * eps, random)
    if delta < herd_delta:
        delta = herd_delta
        why_delta = "is that of the looser company, so mingling within that does not count"
    m, why_m = _choose_size(scale)
    breaks = NO_BREAKS
    if scale and scale.evidence is Evidence.COMPANY:
        breaks = study_breaks(runs, scale.contacts, 2 * eps, delta, random)
    is_group_seen = m == 2 and breaks.lasting > 0
    if not is_group_seen and _longest_group(tracks, eps, breaks.alpha, m) < delta:
        breaks = NO_BREAKS
        delta = min(_longest_group(tracks, eps, 0.0, m) / 2, delta)
        why_delta = "is half of the longest group, because none lasts as long as expected"
    alpha, why_alpha = _choose_alpha(clock, breaks)
    delta = _round_length(clock, delta)
    caution = find_caution(tracks, scale, 2 * eps)
    reason = (
        f"{caution} The link distance of {describe_distance(tracks, 2 * eps)} "
        f"(ε = {describe_distance(tracks, eps)}) {why_eps}. "
        f"δ = {clock.describe_length(delta)} {why_delta}. "
        f"α = {clock.describe_length(alpha)} {why_alpha}, and m = {m} {why_m}."
    )
    return Suggestion(eps, clock.duration(alpha), m, clock.duration(delta), reason.lstrip(), caution)


def _describe_link(tracks: Trajectories, eps: float) -> str:
    return f"a link distance of {describe_distance(tracks, 2 * eps)} (ε = {describe_distance(tracks, eps)})"


def _guess_distance(runs: Runs) -> float:
    sample = runs.positions[:: len(runs.positions) // _FIXES_FOR_A_GUESS + 1]
    spread = float(np.median(np.linalg.norm(sample - np.median(sample, axis=0), axis=1)))
    return spread / _LINKS_PER_SPREAD or 1.0


def _choose_alpha(clock: Clock, breaks: Breaks) -> tuple[float, str]:
    if not breaks.alpha:
        return 0.0, "because nothing shows that short breaks cut company apart"
    why = f"bridges the short breaks that keep {breaks.rescued:.0%} of the links from lasting δ"
    return _round_length(clock, breaks.alpha), why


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


def _longest_group(tracks: Trajectories, eps: float, alpha: float, m: int) -> float:
    """How long the longest group lasts, or infinity if none lasts at all or it is too costly to find out."""
    if len(tracks.runs.times) > _CHECKED_FIXES or len(tracks) > _CHECKED_ENTITIES:
        return math.inf
    groups = build(tracks, eps, alpha).filter(m, 0.0)
    return float(groups.table.durations(groups.ids).max(initial=0)) or math.inf


def _choose_size(scale: Scale | None) -> tuple[int, str]:
    """Pairs, unless most company is in components much larger. Even then, well below their size."""
    sizes = np.empty(0) if scale is None else scale.sizes[scale.sizes > 1]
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
