"""Generated tracks. The same arguments always give the same tracks."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup._util.parameters import check_count
from trajgroup.tracks import Trajectories

__all__ = ["crowd", "flock"]

_AREA_PER_BIRD = 900.0
_VISION = 12.0
_PERSONAL_SPACE = 3.0
_WALL_MARGIN = 20.0
# The most that each urge turns a bird in one step, and the spread of its noise, in radians.
_ALIGN, _COHERE, _SEPARATE, _AVOID, _NOISE = np.radians([4.0, 1.0, 2.0, 9.0, 3.0])
_AREA_PER_WALKER = 100.0


def flock(entities: int = 400, steps: int = 818, *, seed: int = 0) -> Trajectories:
    """Birds at unit speed that align, cohere, keep their distance and turn at the walls.

    There are ``steps + 1`` fixes. Flocks show clearly at ``eps=5.25, m=4, delta=100``.
    """
    entities, steps = check_count(entities, "entities"), check_count(steps, "steps")
    random, side = np.random.default_rng(seed), float(np.sqrt(_AREA_PER_BIRD * entities))
    xy = np.empty((steps + 1, entities, 2))
    places = xy.view(np.complex128)[..., 0]
    xy[0] = random.uniform(0, side, (entities, 2))
    heading = random.uniform(-np.pi, np.pi, entities)
    for step in range(steps):
        heading = _avoid_walls(xy[step], _follow_neighbours(xy[step], heading), side)
        heading += random.normal(0, _NOISE, entities)
        places[step + 1] = places[step] + np.exp(1j * heading)
    return Trajectories.from_arrays(xy)


def crowd(entities: int = 2000, steps: int = 818, *, seed: int = 0) -> Trajectories:
    """Independent random walks in a box. At ``eps=6`` one giant component keeps breaking and healing."""
    entities, steps = check_count(entities, "entities"), check_count(steps, "steps")
    random, side = np.random.default_rng(seed), np.sqrt(_AREA_PER_WALKER * entities)
    moves = random.normal(size=(steps + 1, entities, 2))
    moves[0] = random.uniform(0, side, (entities, 2))
    return Trajectories.from_arrays(side - np.abs(np.cumsum(moves, axis=0) % (2 * side) - side))


def _follow_neighbours(xy: Floats, heading: Floats) -> Floats:
    from scipy.spatial import cKDTree

    a, b = cKDTree(xy).query_pairs(_VISION, output_type="ndarray").T
    a, b = np.concatenate((a, b)), np.concatenate((b, a))
    offset = xy[b] - xy[a]
    distance = np.hypot(*offset.T)
    towards = offset / np.maximum(distance, 1e-12)[:, None]
    close = distance < _PERSONAL_SPACE

    def total(vectors: Floats) -> Floats:
        return np.column_stack([np.bincount(a, part, len(xy)) for part in vectors.T])

    directions = np.column_stack((np.cos(heading), np.sin(heading)))
    social = _turn(_turn(heading, total(directions[b]), _ALIGN), total(towards), _COHERE)
    crowded = np.bincount(a, close, len(xy)) > 0
    return np.where(crowded, _turn(heading, total(-towards * close[:, None]), _SEPARATE), social)


def _avoid_walls(xy: Floats, heading: Floats, side: float) -> Floats:
    margin = min(_WALL_MARGIN, side / 4)
    return _turn(heading, (xy < margin).astype(float) - (xy > side - margin), _AVOID)


def _turn(heading: Floats, wanted: Floats, limit: float) -> Floats:
    """Turn towards the vectors that are not zero."""
    change = (np.arctan2(wanted[:, 1], wanted[:, 0]) - heading + np.pi) % (2 * np.pi) - np.pi
    return heading + np.clip(change, -limit, limit) * wanted.any(axis=1)
