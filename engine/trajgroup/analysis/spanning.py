"""Minimum spanning trees of sampled instants, which give the components at every link distance at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints, label_components, sparse_graph
from trajgroup.analysis.sampling import Sightings, locate
from trajgroup.tracks.runs import Runs

_NEIGHBOURS = 6  # Nearly all of a spanning tree's edges go to one of these.


class SpanningTrees(NamedTuple):
    """The trees of all instants, as one list of edges between sightings."""

    sightings: Sightings
    a: Ints
    b: Ints
    length: Floats

    @property
    def points(self) -> int:
        return len(self.sightings.run)

    def joined(self, distances: Floats) -> Floats:
        """The edges no longer than each distance, for each point. Every edge is one component fewer."""
        return np.searchsorted(np.sort(self.length), distances, "right") / max(self.points, 1)

    def spacing(self) -> float:
        """The median distance to the nearest neighbour that is not in the very same place."""
        nearest = np.full(self.points, np.inf)
        lengths = np.where(self.length > 0, self.length, np.inf)
        np.minimum.at(nearest, np.concatenate((self.a, self.b)), np.tile(lengths, 2))
        return float(np.median(nearest[np.isfinite(nearest)]))


def spanning_trees(runs: Runs, sightings: Sightings, strip: tuple[float, float]) -> SpanningTrees:
    """Of the sightings whose x lies in the `strip`."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    places = locate(runs, sightings.run, sightings.time)
    inside = (strip[0] <= places[:, 0]) & (places[:, 0] <= strip[1])
    places = places[inside]
    sightings = Sightings._make(column[inside] for column in sightings)
    count = len(places)
    if not count:
        return SpanningTrees(sightings, np.empty(0, int), np.empty(0, int), np.empty(0))
    # One tree serves all instants, which lie far apart along a further axis.
    apart = 2 * float(np.linalg.norm(np.ptp(places, axis=0))) or 1.0
    a, b, length = _near_edges(np.column_stack((places, 2 * apart * sightings.instant)), apart)
    tiny = np.finfo(float).tiny  # To scipy a length of zero is no edge.
    tree = minimum_spanning_tree(sparse_graph(count, a, b, length + tiny)).tocoo()
    return SpanningTrees(sightings, tree.row, tree.col, tree.data - tiny)


def _near_edges(points: Floats, reach: float) -> tuple[Ints, Ints, Floats]:
    """Edges to the nearest neighbours. Where a herd has them all within it, one member stands for it next."""
    from scipy.spatial import cKDTree

    distance, nearest = cKDTree(points).query(points, _NEIGHBOURS + 1, distance_upper_bound=reach)
    found = (nearest < len(points)) & (nearest != np.arange(len(points))[:, None])
    a = np.nonzero(found)[0]
    b = nearest[found]
    if not len(a):
        return a, b, distance[found]
    delegates = np.unique(label_components(len(points), a, b), return_index=True)[1]
    far_a, far_b, far = _near_edges(points[delegates], reach)
    return np.append(a, delegates[far_a]), np.append(b, delegates[far_b]), np.append(distance[found], far)
