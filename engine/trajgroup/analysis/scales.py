"""The distance at which entities keep company, and the time they take to move that far."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints, label_components, sparse_graph
from trajgroup.analysis.sampling import Sightings, at_other_times, draw_sightings, locate
from trajgroup.tracks.runs import Runs

_SIGHTINGS = 6000
_MOST_AT_ONE_INSTANT = 20_000
_NEIGHBOURS = 6  # Nearly all of a spanning tree's edges go to one of these.
_CHANCE_DRAWS = 4
_DISTANCES_TRIED = 512
# An excess is real if it is so many times the scatter between the draws, or so many times the highest draw.
_CLEAR_OF_NOISE = 2.0
_CLEAR_OF_CHANCE = 4.0
_NEAR_THE_PEAK = 0.9  # of the greatest excess
_PROBES = 1000  # moments from which an entity is followed
_LAG_SHARES = np.append(0.0, 2.0 ** np.arange(-24, 0.25, 0.5))  # of the longest lag, two to each doubling


class Company(NamedTuple):
    """The link distance at which entities keep company."""

    distance: float
    beyond_chance: bool  # or else it is only the usual spacing
    sizes: Ints  # for each sighting, the size of its component at that distance


class _SpanningTrees(NamedTuple):
    """The minimum spanning trees of all instants, as one list of edges."""

    points: int
    a: Ints
    b: Ints
    length: Floats

    def joined(self, distances: Floats) -> Floats:
        """The edges no longer than each distance, for each point. Every edge is one component fewer."""
        return np.searchsorted(np.sort(self.length), distances, "right") / max(self.points, 1)

    def spacing(self) -> float:
        """The median distance to the nearest neighbour that is not in the very same place."""
        nearest = np.full(self.points, np.inf)
        lengths = np.where(self.length > 0, self.length, np.inf)
        np.minimum.at(nearest, np.concatenate((self.a, self.b)), np.tile(lengths, 2))
        return float(np.median(nearest[np.isfinite(nearest)]))


def find_company(runs: Runs, random: np.random.Generator) -> Company | None:
    """The link distance that joins the most entities over and above what it joins at unrelated times.

    Below it a longer link adds mostly companions, and above it mostly strangers. None if no two entities are
    ever present together at different places.
    """
    sightings = draw_sightings(runs, _SIGHTINGS, random)
    strip = _strip(runs, sightings)
    seen = _spanning_trees(runs, sightings, strip)
    if not (seen.length > 0).any():
        return None
    chance = [
        _spanning_trees(runs, at_other_times(runs, sightings, random), strip) for _ in range(_CHANCE_DRAWS)
    ]
    peak = _peak(seen, chance)
    distance = seen.spacing() if peak is None else peak
    linked = seen.length <= distance
    label = label_components(seen.points, seen.a[linked], seen.b[linked])
    return Company(distance, peak is not None, np.bincount(label)[label])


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


def _peak(seen: _SpanningTrees, chance: list[_SpanningTrees]) -> float | None:
    """The middle of the distances at which the excess is near its greatest, if that is more than noise."""
    lengths = np.concatenate([trees.length for trees in (seen, *chance)])
    distances = np.geomspace(lengths[lengths > 0].min(), lengths.max(), _DISTANCES_TRIED)
    nulls = np.array([trees.joined(distances) for trees in chance])
    excess = seen.joined(distances) - nulls.mean(axis=0)
    near = excess >= _NEAR_THE_PEAK * excess.max()
    one_entity = 1 / seen.points
    above_noise = excess.max() > _CLEAR_OF_NOISE * np.abs(nulls - nulls.mean(axis=0)).max() + one_entity
    # With very few entities the draws differ widely, yet may all be far below what was seen.
    above_all = (excess > _CLEAR_OF_CHANCE * (nulls.max(axis=0) + one_entity))[near].any()
    return float(np.exp(np.log(distances[near]).mean())) if above_noise or above_all else None


def _strip(runs: Runs, sightings: Sightings) -> tuple[float, float]:
    """The range of x to look at. Thinning a vast crowd would change its distances, and cropping does not."""
    if len(sightings.run) <= _SIGHTINGS + _MOST_AT_ONE_INSTANT:
        return -np.inf, np.inf
    x = np.sort(locate(runs, sightings.run, sightings.time)[:, 0])
    return x[(len(x) - _MOST_AT_ONE_INSTANT) // 2], x[(len(x) + _MOST_AT_ONE_INSTANT) // 2]


def _spanning_trees(runs: Runs, sightings: Sightings, strip: tuple[float, float]) -> _SpanningTrees:
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial import cKDTree

    places = locate(runs, sightings.run, sightings.time)
    inside = (strip[0] <= places[:, 0]) & (places[:, 0] <= strip[1])
    places = places[inside]
    count = int(inside.sum())
    if not count:
        return _SpanningTrees(0, np.empty(0, int), np.empty(0, int), np.empty(0))
    # One tree serves all instants, which lie far apart along a further axis.
    apart = 2 * float(np.linalg.norm(np.ptp(places, axis=0))) or 1.0
    points = np.column_stack((places, 2 * apart * sightings.instant[inside]))
    distance, b = cKDTree(points).query(points, _NEIGHBOURS + 1, distance_upper_bound=apart)
    a, k = np.nonzero(b < count)
    tiny = np.finfo(float).tiny  # To scipy a length of zero is no edge.
    graph = sparse_graph(count, a, b[a, k], distance[a, k] + tiny)
    tree = minimum_spanning_tree(graph).tocoo()
    return _SpanningTrees(count, tree.row, tree.col, tree.data - tiny)
