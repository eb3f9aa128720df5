"""The distance at which entities keep company, and the time they take to move that far."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.analysis.components import label_components
from trajgroup.analysis.sampling import Sightings, at_other_times, draw_sightings, locate
from trajgroup.tracks.runs import Runs

_SIGHTINGS = 6000
_MOST_AT_ONE_INSTANT = 20_000
_NEIGHBOURS = 6  # Nearly all of a spanning tree's edges go to one of these.
_CHANCE_DRAWS = 4
_CLEAR_OF_NOISE = 2.0
_CLEAR_OF_CHANCE = 4.0
_NEAR_THE_PEAK = 0.9
_PROBES = 1000


class Company(NamedTuple):
    distance: float
    beyond_chance: bool  # or else it is only the usual spacing
    sizes: Any  # for each sighting, the size of its component at that distance


class _Forest(NamedTuple):
    """The minimum spanning trees of all instants. Each edge up to a distance is one component fewer there."""

    points: int
    a: Any
    b: Any
    length: Floats

    def joined(self, distances: Floats) -> Floats:
        return np.searchsorted(np.sort(self.length), distances, "right") / max(self.points, 1)

    def spacing(self) -> float:
        """The median distance to the nearest neighbour that is not in the very same place."""
        nearest, lengths = np.full(self.points, np.inf), np.where(self.length > 0, self.length, np.inf)
        np.minimum.at(nearest, np.concatenate((self.a, self.b)), np.tile(lengths, 2))
        return float(np.median(nearest[np.isfinite(nearest)]))


def find_company(runs: Runs, random: np.random.Generator) -> Company | None:
    """The link distance that joins the most entities over and above what it joins at unrelated times.

    Below it a longer link adds mostly companions, and above it mostly strangers. None if no two entities are
    ever present together at different places.
    """
    sightings = draw_sightings(runs, _SIGHTINGS, random)
    strip = _strip(runs, sightings)
    seen = _span(runs, sightings, strip)
    if not (seen.length > 0).any():
        return None
    chance = [_span(runs, at_other_times(runs, sightings, random), strip) for _ in range(_CHANCE_DRAWS)]
    peak = _peak(seen, chance)
    distance = seen.spacing() if peak is None else peak
    linked = seen.length <= distance
    label = label_components(seen.points, seen.a[linked], seen.b[linked])
    return Company(distance, peak is not None, np.bincount(label)[label])


def time_to_move(runs: Runs, distance: float, longest: float, random: np.random.Generator) -> float:
    """The median time until an entity is `distance` from where it was, or infinity if beyond `longest`."""
    lengths = runs.end - runs.start
    weights = lengths * (lengths >= longest)
    run = random.choice(len(lengths), _PROBES, p=weights / weights.sum())
    start = runs.start[run] + random.random(_PROBES) * (lengths[run] - longest)
    lags = np.append(0.0, longest * 2.0 ** np.arange(-24, 0.25, 0.5))
    places = locate(runs, np.tile(run, len(lags)), (start + lags[:, None]).ravel())
    places = places.reshape(len(lags), _PROBES, -1)
    reach = np.median(np.maximum.accumulate(np.linalg.norm(places - places[0], axis=2)), axis=1)
    return float(np.interp(distance, reach, lags, right=np.inf))


def _peak(seen: _Forest, chance: list[_Forest]) -> float | None:
    """The middle of the distances at which the excess is near its greatest, if that is more than noise."""
    lengths = np.concatenate([forest.length for forest in (seen, *chance)])
    distances = np.geomspace(lengths[lengths > 0].min(), lengths.max(), 512)
    nulls = np.array([forest.joined(distances) for forest in chance])
    excess = seen.joined(distances) - nulls.mean(axis=0)
    near, one = excess >= _NEAR_THE_PEAK * excess.max(), 1 / seen.points
    above_noise = excess.max() > _CLEAR_OF_NOISE * np.abs(nulls - nulls.mean(axis=0)).max() + one
    # With very few entities the draws differ widely, yet may all be far below what was seen.
    above_all = (excess > _CLEAR_OF_CHANCE * (nulls.max(axis=0) + one))[near].any()
    return float(np.exp(np.log(distances[near]).mean())) if above_noise or above_all else None


def _strip(runs: Runs, sightings: Sightings) -> tuple[float, float]:
    """The range of x to look at. Thinning a vast crowd would change its distances, and cropping does not."""
    if len(sightings.run) <= _SIGHTINGS + _MOST_AT_ONE_INSTANT:
        return -np.inf, np.inf
    x = np.sort(locate(runs, sightings.run, sightings.time)[:, 0])
    return x[(len(x) - _MOST_AT_ONE_INSTANT) // 2], x[(len(x) + _MOST_AT_ONE_INSTANT) // 2]


def _span(runs: Runs, sightings: Sightings, strip: tuple[float, float]) -> _Forest:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial import cKDTree

    places = locate(runs, sightings.run, sightings.time)
    inside = (strip[0] <= places[:, 0]) & (places[:, 0] <= strip[1])
    places, count = places[inside], int(inside.sum())
    if not count:
        return _Forest(0, np.empty(0, int), np.empty(0, int), np.empty(0))
    # One tree serves all instants, which lie far apart along a further axis.
    apart = 2 * float(np.linalg.norm(np.ptp(places, axis=0))) or 1.0
    points = np.column_stack((places, 2 * apart * sightings.instant[inside]))
    distance, b = cKDTree(points).query(points, _NEIGHBOURS + 1, distance_upper_bound=apart)
    a, k = np.nonzero(b < count)
    tiny = np.finfo(float).tiny  # To scipy a length of zero is no edge.
    tree = minimum_spanning_tree(coo_array((distance[a, k] + tiny, (a, b[a, k])), (count, count))).tocoo()
    return _Forest(count, tree.row, tree.col, tree.data - tiny)
