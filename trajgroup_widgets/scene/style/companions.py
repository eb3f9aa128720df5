"""An order of the entities in which companions stand together, and the shades that follow it.

Both come from the tracks alone, so that no parameter ever changes an entity's colour.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import usable_cores
from trajgroup_widgets.scene.style.palette import HUES, TONES

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NEIGHBOURS = 6
_NEAR = 2.0  # times the usual distance to the nearest neighbour: so far away, a neighbour counts half
_MOST_CLUSTERED = 1000  # entities. Clustering takes time and memory in proportion to the number of pairs.
_MOST_ORDERED = 120  # The optimal order of the leaves takes cubic time.
_LEAST_STEP = 0.15  # from one hue to the next between the closest companions, where strangers have 1 more
_FEWEST_PER_TURN = 8  # entities


class Companions(NamedTuple):
    rank: Ints  # (entities,) each one's place in the order
    shade: Ints  # (entities,) an index into the theme's entity colours
    sociability: Ints  # (entities,) each one's place in ascending order of how near it keeps to others

    def shade_of(self, members: Ints) -> int:
        """The shade of a set: the hue of its most sociable member.

        It holds while that one stays. A mean hue would flicker as others come and go.
        """
        return int(self.shades_of(np.zeros(len(members), np.int64), members)[0])

    def shades_of(self, owner: Ints, entity: Ints) -> Ints:
        """The same for the sets 0, 1, 2, …, where ``entity[k]`` is in the set ``owner[k]``."""
        size = np.bincount(owner)
        highest = np.zeros(len(size), self.sociability.dtype)
        np.maximum.at(highest, owner, self.sociability[entity])
        shade_by_sociability = np.empty_like(self.shade)
        shade_by_sociability[self.sociability] = self.shade
        shade = shade_by_sociability[highest]
        return np.where(size > 1, shade % HUES, shade)

    def middles(self, owner: Ints, entity: Ints) -> Ints:
        """The member of each such set who is in the middle by `rank`."""
        size = np.bincount(owner)
        ranks = np.sort(owner.astype(np.int64) << 32 | self.rank[entity]) & 0xFFFFFFFF
        return np.argsort(self.rank)[ranks[np.cumsum(size) - size + size // 2]]


def find_companions(positions: Floats) -> Companions:
    """From positions ``(times, entities, 2 or 3)``, which are NaN where an entity is absent."""
    entity_count = positions.shape[1]
    present = ~np.isnan(positions[..., 0])
    if present.sum(axis=1).max(initial=0) < 2:
        order = np.arange(entity_count)
        strangeness = np.ones(entity_count - 1)
        sociability = order
    else:
        arrange = _cluster if entity_count <= _MOST_CLUSTERED else _follow_tree
        closeness = _closeness(positions, present)
        order, strangeness = arrange(closeness)
        sociability = np.argsort(np.argsort(closeness.sum(axis=1), kind="stable"))
    rank = np.argsort(order)

    # Those who are present at one time share the whole circle, so a changing crowd goes round it often.
    per_turn = max(float(np.median(present.sum(axis=1))), _FEWEST_PER_TURN)
    turns = max(round(entity_count / per_turn), 1)
    steps = np.append(strangeness, 1) + _LEAST_STEP
    angle = (np.cumsum(steps) - steps) / steps.sum() * turns
    hue = np.rint(angle * HUES).astype(np.int64) % HUES
    return Companions(rank, (hue[rank] + rank % TONES * HUES).astype(np.int8), sociability)


def _closeness(positions: Floats, present: np.ndarray) -> csr_array:
    """For each pair, from 0 to 1, how much of their time the one is a near neighbour of the other."""
    from scipy.sparse import coo_array
    from scipy.spatial import KDTree

    time, entity = np.nonzero(present)
    points = positions[present]
    extent = float(np.linalg.norm(np.ptp(points, axis=0))) or 1.0
    # One tree serves all times: in a further dimension, they lie too far apart to be neighbours.
    points = np.column_stack((points, 3 * extent * time))
    tree = KDTree(points, balanced_tree=False)
    reach = 2 * extent
    distance, neighbour = tree.query(
        points, _NEIGHBOURS + 1, distance_upper_bound=reach, workers=usable_cores()
    )
    nearest = distance[:, 1]
    near = _NEAR * float(np.median(nearest[np.isfinite(nearest)])) or 1e-6 * extent

    point, slot = np.nonzero(np.isfinite(distance) & (neighbour != np.arange(len(points))[:, None]))
    a = entity[point]
    b = entity[neighbour[point, slot]]
    samples = present.sum(axis=0)
    weight = 1 / (1 + (distance[point, slot] / near) ** 2) / np.sqrt(samples[a] * samples[b])
    one_way = coo_array((weight, (a, b)), shape=(len(samples), len(samples))).tocsr()
    return (one_way + one_way.T) / 2


def _cluster(closeness: csr_array) -> tuple[Ints, Floats]:
    """The order by average linkage, and from 0 to 1 how strange each entity is to the next."""
    from scipy.cluster import hierarchy
    from scipy.spatial.distance import squareform

    pairs = squareform(closeness.toarray(), checks=False)
    distances = 1 - np.sqrt(pairs / pairs.max())
    tree = hierarchy.linkage(distances, "average", optimal_ordering=closeness.shape[0] <= _MOST_ORDERED)
    order = hierarchy.leaves_list(tree)
    return order, squareform(hierarchy.cophenet(tree))[order[:-1], order[1:]] ** 2


def _follow_tree(closeness: csr_array) -> tuple[Ints, Floats]:
    """The same for very many entities, by a walk through the tree of their closest ties."""
    from scipy.sparse import csgraph, eye_array

    # Ties too weak to matter join all entities into one tree.
    ties = (closeness + 1e-12 * eye_array(closeness.shape[0], k=1)).tocsr()
    # Before 1.17.1, SciPy's spanning tree takes only 32-bit indices.
    ties.indices = ties.indices.astype(np.int32)
    ties.indptr = ties.indptr.astype(np.int32)
    order = csgraph.depth_first_order(csgraph.minimum_spanning_tree(-ties), 0, directed=False)[0]
    order = order[np.argsort(csgraph.connected_components(closeness)[1][order], kind="stable")]
    return order, 1 - np.sqrt(closeness[order[:-1], order[1:]] / closeness.max())
