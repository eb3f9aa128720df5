"""The distances at which entities keep company, and the time they take to move that far."""

from __future__ import annotations

from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints, label_components
from trajgroup.analysis.bonds import find_bond
from trajgroup.analysis.sampling import (
    Contacts,
    Sightings,
    at_nearby_times,
    at_other_times,
    draw_sightings,
    locate,
)
from trajgroup.analysis.spanning import SpanningTrees, spanning_trees
from trajgroup.tracks.runs import Runs

_SIGHTINGS = 6000
_MOST_AT_ONE_INSTANT = 20_000
_SHIFTED_TRACKS = 60  # in all draws of chance together, since few entities give very different draws
_CHANCE_DRAWS = (4, 12)  # the fewest and the most
_DISTANCES_TRIED = 512
# An excess is real if it is so many times the scatter between the draws, or so many times the highest draw.
_CLEAR_OF_NOISE = 2.0
_CLEAR_OF_CHANCE = 4.0
_NEAR_THE_PEAK = 0.9  # of the greatest excess
# Company loses these shares of its excess at nearby times, and a shared season does not.
_LOST_BY_THE_BEST = 0.25
_LOST_BY_OTHERS = 0.5
_BLUR = 0.2  # in the logarithm of the distance, so that a grid of coordinates makes no scales
_PAUSE = 0.7  # Between two scales, components merge at no more than this share of the pace on either side.
_CALM = 0.1  # A pause begins where the pace has all but this share of its fall behind it.
_OVER_CHANCE = 1.25  # At a scale, chance leaves at least so many times as many components.
_SCALE_GAIN = 0.2  # in the logarithm of the mean size of a component, over chance and over any finer scale
_PARTNERS_EXCESS = 0.08  # Partners may be a small part of a herd.
_FARTHER = 2.0  # One scale reaches at least so many times as far as the one below,
_LARGER = 1.5  # and the average entity has so many times as large a component.
_PROBES = 1000  # moments from which an entity is followed
_LAG_SHARES = np.append(0.0, 2.0 ** np.arange(-24, 0.25, 0.5))  # of the longest lag, two to each doubling


class Evidence(Enum):
    """What speaks for a link distance."""

    COMPANY = auto()  # It joins more than at unrelated times, and more than at nearby ones.
    SEASON = auto()  # It joins more than at unrelated times only.
    SPACING = auto()  # It is only the usual distance to the nearest neighbour.


class Scale(NamedTuple):
    """A link distance, and what it joins in the sample."""

    distance: float
    evidence: Evidence
    sizes: Ints  # for each sighting, the size of its component
    contacts: Contacts


class _Curves(NamedTuple):
    """The share of the sightings that each distance joins to others: one less the components for each."""

    distances: Floats
    seen: Floats
    nearby: Floats
    chance: Floats  # (draws, distances)
    one_entity: float  # as such a share

    @property
    def excess(self) -> Floats:
        return self.seen - self.chance.mean(axis=0)


def find_scales(runs: Runs, season: float, random: np.random.Generator) -> list[Scale]:
    """The best link distance, and then any others. None if no two entities are ever seen apart at one time.

    The best joins the most entities over and above what it joins at unrelated times. Below it a longer link
    adds mostly companions, and above it mostly strangers. Times up to `season` apart count as nearby.
    """
    sightings = draw_sightings(runs, _SIGHTINGS, random)
    strip = _strip(runs, sightings)
    seen = spanning_trees(runs, sightings, strip)
    if not (seen.length > 0).any():
        return []
    count = np.clip(_SHIFTED_TRACKS // (runs.entity[-1] + 1), *_CHANCE_DRAWS)
    draws = [at_other_times(runs, sightings, random) for _ in range(count)]
    chance = [spanning_trees(runs, draw, strip) for draw in draws]
    nearby = spanning_trees(runs, at_nearby_times(runs, sightings, season), strip)
    curves = _measure(seen, nearby, chance)
    places = _places_of_scales(curves)
    if not places:
        return [_scale(seen, seen.spacing(), Evidence.SPACING)]
    scales: list[Scale] = []
    for k in places:
        if _is_company(curves, k, is_best=k == places[0]):
            _add_if_distinct(scales, _scale(seen, curves.distances[k], Evidence.COMPANY))
    if not scales:
        return [_scale(seen, curves.distances[places[0]], Evidence.SEASON)]
    finest = min(scales, key=lambda scale: scale.distance)
    bond = find_bond(runs, finest.contacts, season)
    if bond < finest.distance and np.interp(bond, curves.distances, curves.excess) >= _PARTNERS_EXCESS:
        _add_if_distinct(scales, _scale(seen, bond, Evidence.COMPANY))
    return scales


def time_to_move(runs: Runs, distance: float, longest: float, random: np.random.Generator) -> float:
    """The median time until an entity is `distance` from where it was, or infinity if beyond `longest`."""
    lengths = runs.end - runs.start
    weights = np.where(lengths >= longest, lengths, 0.0)
    run = random.choice(len(lengths), _PROBES, p=weights / weights.sum())
    start = runs.start[run] + random.random(_PROBES) * (lengths[run] - longest)
    lags = longest * _LAG_SHARES
    places = locate(runs, np.tile(run, len(lags)), (start + lags[:, None]).ravel())
    places = places.reshape(len(lags), _PROBES, -1)
    farthest_yet = np.maximum.accumulate(np.linalg.norm(places - places[0], axis=2))
    reach = np.median(farthest_yet, axis=1)
    return float(np.interp(distance, reach, lags, right=np.inf))


def _measure(seen: SpanningTrees, nearby: SpanningTrees, chance: list[SpanningTrees]) -> _Curves:
    lengths = np.concatenate([trees.length for trees in (seen, *chance)])
    distances = np.geomspace(lengths[lengths > 0].min(), lengths.max(), _DISTANCES_TRIED)
    draws = np.array([trees.joined(distances) for trees in chance])
    return _Curves(distances, seen.joined(distances), nearby.joined(distances), draws, 1 / seen.points)


def _places_of_scales(curves: _Curves) -> list[int]:
    """Among the distances: first the middle of those near the greatest excess, and then the other pauses."""
    excess = curves.excess
    pace = _pace(curves)
    pauses = _pauses(curves, pace)
    # Each pause is the heart of a range of distances, which ends where components merge fastest.
    borders = [low + int(np.argmax(pace[low:high])) for low, high in pairwise(pauses)]
    ranges = np.searchsorted(borders, np.arange(len(excess)))
    near = (excess >= _NEAR_THE_PEAK * excess.max()) & (ranges == ranges[np.argmax(excess)])
    if not _is_clear(curves, near):
        return []
    best = round(float(np.flatnonzero(near).mean()))
    gain = _gain(curves)
    others = [k for k in pauses if not near[k] and (gain[k] - gain[best]) * np.sign(k - best) >= _SCALE_GAIN]
    return [best, *sorted(others, key=lambda k: -excess[k])]


def _is_clear(curves: _Curves, near: Bools) -> bool:
    """Whether the excess at some distances near its peak is more than noise."""
    scatter = np.abs(curves.chance - curves.chance.mean(axis=0)).max()
    above_noise = curves.excess.max() > _CLEAR_OF_NOISE * scatter + curves.one_entity
    # With very few entities the draws differ widely, yet may all be far below what was seen.
    above_all = curves.excess > _CLEAR_OF_CHANCE * (curves.chance.max(axis=0) + curves.one_entity)
    return bool(above_noise or above_all[near].any())


def _is_company(curves: _Curves, k: int, is_best: bool) -> bool:
    """Whether a distance loses its excess at nearby times. The best has the benefit of the doubt."""
    lost = curves.seen[k] - curves.nearby[k]
    sampling_error = 1 / np.sqrt(_SIGHTINGS)
    if is_best:
        return bool(lost + sampling_error >= _LOST_BY_THE_BEST * curves.excess[k])
    return bool(lost - sampling_error >= _LOST_BY_OTHERS * curves.excess[k])


def _gain(curves: _Curves) -> Floats:
    """How much the logarithm of the mean size of a component has grown beyond what chance explains.

    Once entities are in herds there are fewer components to meet, and chance explains that much less.
    """
    chance = curves.chance.max(axis=0)
    fewer = np.minimum((1 - curves.seen) / (1 - chance), 1.0)
    return np.cumsum(_growth(curves.seen) - fewer * _growth(chance))


def _growth(joined: Floats) -> Floats:
    """How much the logarithm of the mean size of a component grows from each distance to the next."""
    return -np.diff(np.log1p(-joined), prepend=0.0)


def _pace(curves: _Curves) -> Floats:
    """The growth that was seen, blurred."""
    logarithms = np.log(curves.distances)
    weights = np.exp(-0.5 * ((logarithms[:, None] - logarithms) / _BLUR) ** 2)
    return (weights * _growth(curves.seen)).sum(axis=1)


def _pauses(curves: _Curves, pace: Floats) -> list[int]:
    """The distances at which merging comes to a pause, each with clearly larger components than the last."""
    gain = _gain(curves)
    # Other pauses lie between home ranges, which chance keeps apart too.
    beats_chance = 1 - curves.chance.max(axis=0) >= _OVER_CHANCE * (1 - curves.seen)
    pauses: list[int] = []
    for least in 1 + np.flatnonzero((pace[1:-1] <= pace[:-2]) & (pace[1:-1] < pace[2:])):
        previous = pauses[-1] if pauses else 0
        peak = previous + int(np.argmax(pace[previous:least]))
        if pace[least] > _PAUSE * min(pace[peak], pace[least:].max()):
            continue
        k = peak + int(np.argmax(pace[peak:] <= pace[least] + _CALM * (pace[peak] - pace[least])))
        if beats_chance[k] and gain[k] - (gain[previous] if pauses else 0.0) >= _SCALE_GAIN:
            pauses.append(k)
    return pauses


def _add_if_distinct(scales: list[Scale], new: Scale) -> None:
    """A distance that only takes in a few stragglers shows the same company as a shorter one."""
    for scale in scales:
        fine, coarse = sorted((scale, new), key=lambda each: each.distance)
        if coarse.distance < _FARTHER * fine.distance or coarse.sizes.mean() < _LARGER * fine.sizes.mean():
            return
    scales.append(new)


def _scale(seen: SpanningTrees, distance: float, evidence: Evidence) -> Scale:
    linked = seen.length <= distance
    a = seen.a[linked]
    b = seen.b[linked]
    label = label_components(seen.points, a, b)
    contacts = Contacts(seen.sightings.run[a], seen.sightings.run[b], seen.sightings.time[a])
    return Scale(float(distance), evidence, np.bincount(label)[label], contacts)


def _strip(runs: Runs, sightings: Sightings) -> tuple[float, float]:
    """The range of x to look at. Thinning a vast crowd would change its distances, and cropping does not."""
    if len(sightings.run) <= _SIGHTINGS + _MOST_AT_ONE_INSTANT:
        return -np.inf, np.inf
    x = np.sort(locate(runs, sightings.run, sightings.time)[:, 0])
    return x[(len(x) - _MOST_AT_ONE_INSTANT) // 2], x[(len(x) + _MOST_AT_ONE_INSTANT) // 2]
