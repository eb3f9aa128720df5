"""The solver for the heights of strands, against SciPy's general one."""

import numpy as np
import pytest
from scipy.optimize import linprog

from trajgroup_widgets.scene.reeb.strands.simplex import Demands, settle


def cost_of(value, home, pull, demands):
    grounded = np.append(value, 0)
    miss = demands.drop - grounded[demands.b] + grounded[demands.a]
    return pull @ np.abs(value - home) + demands.short @ miss.clip(0) + demands.over @ (-miss).clip(0)


def least_cost(home, pull, demands):
    """Each miss is a variable for how far short it is, less one for how far over."""
    nodes = np.eye(len(home) + 1)[:, :-1]
    differences = np.vstack((nodes[:-1], nodes[demands.b] - nodes[demands.a]))
    misses = np.eye(len(differences))
    costs = np.concatenate((np.zeros(len(home)), pull, demands.short, pull, demands.over))
    bounds = [(None, None)] * len(home) + [(0, None)] * 2 * len(misses)
    equations = np.hstack((differences, misses, -misses))
    return linprog(costs, A_eq=equations, b_eq=np.append(home, demands.drop), bounds=bounds).fun


@pytest.mark.parametrize("whole", [False, True], ids=["fractions", "with many ties"])
def test_the_values_are_as_cheap_as_a_general_solver_s(whole):
    random = np.random.default_rng(0)
    for nodes in range(1, 40):
        arcs = int(random.integers(4 * nodes))
        draw = random.integers if whole else random.uniform
        a = random.integers(nodes + 1, size=arcs)
        b = (a + random.integers(1, nodes + 1, arcs)) % (nodes + 1)
        demands = Demands(a, b, *(draw(low, 3, arcs).astype(float) for low in (-3, 0, 0)))
        problem = draw(0, 5, nodes).astype(float), draw(1, 3, nodes) / 4, demands
        assert cost_of(settle(*problem), *problem) == pytest.approx(least_cost(*problem), abs=1e-7)
