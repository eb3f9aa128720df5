"""Names for the array types that pass between stages, and graphs given as arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]

ALL = slice(None)
"""The index that selects every entry."""


def sparse_graph(nodes: int, a: Ints, b: Ints, weights: Floats | Bools) -> Any:
    """The edges from `a` to `b`, as ``scipy.sparse.csgraph`` takes them. A weight of zero is no edge."""
    from scipy.sparse import coo_array

    # Before 1.17.1, some of SciPy's graph routines refuse indices of 64 bits.
    return coo_array((weights, (a.astype(np.int32), b.astype(np.int32))), shape=(nodes, nodes))


def label_components(nodes: int, a: Ints, b: Ints) -> Ints:
    """A number for each node, equal for those that the edges from `a` to `b` connect."""
    from scipy.sparse.csgraph import connected_components

    graph = sparse_graph(nodes, a, b, np.ones(len(a), np.bool_))
    _, labels = connected_components(graph, directed=False)
    return labels
