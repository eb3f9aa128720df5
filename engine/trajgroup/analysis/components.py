"""Connected components of a graph given as arrays."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints


def label_components(nodes: int, a: Ints, b: Ints) -> Ints:
    """A number for each node, equal for those that the edges from `a` to `b` connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = coo_array((np.ones(len(a), np.bool_), (a, b)), shape=(nodes, nodes))
    return connected_components(edges, directed=False)[1]
