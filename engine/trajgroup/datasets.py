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
_LEAST_DISTANCE = 1e-12  # Two birds in one place must not divide by zero.
# The most that each urge turns a bird in one step, and the spread of its noise, in radians.
_ALIGN = np.radians(4.0)
_COHERE = np.radians(1.0)
_SEPARATE = np.radians(2.0)
_AVOID = np.radians(9.0)
_NOISE = np.radians(3.0)
_AREA_PER_WALKER = 100.0


def __dir__() -> list[str]:
    return __all__


def flock(entities: int = 400, steps: int = 818, *, seed: int = 0) -> Trajectories:
    """Birds at unit speed that align, cohere, keep their distance and turn at the walls.

    Flocks show clearly at ``eps=5.25, m=4, delta=100``.

    Parameters
    ----------
    entities : int
        The number of birds. The area grows with it, so the density stays the same.
    steps : int
        The number of steps. There are ``steps + 1`` fixes, at the times 0, 1, 2, …
    seed : int
        The same seed gives the same tracks.

    Returns
    -------
    Trajectories
        Planar tracks with the ids 0, 1, 2, …

    Examples
    --------
    >>> import trajgroup as tg
    >>> tracks = tg.datasets.flock(entities=30, steps=100)
    >>> len(tracks), tracks.end
    (30, 100.0)
    """
    entities = check_count(entities, "entities")
    steps = check_count(steps, "steps")
    random = np.random.default_rng(seed)
    side = float(np.sqrt(_AREA_PER_BIRD * entities))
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
    """Independent random walks in a box.

    At ``eps=6`` one giant component keeps breaking and healing, which is the hard case for the engine.

    Parameters
    ----------
    entities : int
        The number of walkers. The area grows with it, so the density stays the same.
    steps : int
        The number of steps. There are ``steps + 1`` fixes, at the times 0, 1, 2, …
    seed : int
        The same seed gives the same tracks.

    Returns
    -------
    Trajectories
        Planar tracks with the ids 0, 1, 2, …

    Examples
    --------
    >>> import trajgroup as tg
    >>> tracks = tg.datasets.crowd(entities=30, steps=100)
    >>> len(tracks), tracks.end
    (30, 100.0)
    """
    entities = check_count(entities, "entities")
    steps = check_count(steps, "steps")
    random = np.random.default_rng(seed)
    side = np.sqrt(_AREA_PER_WALKER * entities)
    moves = random.normal(size=(steps + 1, entities, 2))
    moves[0] = random.uniform(0, side, (entities, 2))
    unbounded = np.cumsum(moves, axis=0)
    reflected_at_walls = side - np.abs(unbounded % (2 * side) - side)
    return Trajectories.from_arrays(reflected_at_walls)


def _follow_neighbours(xy: Floats, heading: Floats) -> Floats:
    from scipy.spatial import cKDTree

    pairs = cKDTree(xy).query_pairs(_VISION, output_type="ndarray")
    bird, neighbour = np.concatenate((pairs, pairs[:, ::-1])).T
    offset = xy[neighbour] - xy[bird]
    distance = np.hypot(*offset.T)
    towards = offset / np.maximum(distance, _LEAST_DISTANCE)[:, None]
    close = distance < _PERSONAL_SPACE

    def total(vectors: Floats) -> Floats:
        return np.column_stack([np.bincount(bird, part, len(xy)) for part in vectors.T])

    directions = np.column_stack((np.cos(heading), np.sin(heading)))
    aligned = _turn(heading, total(directions[neighbour]), _ALIGN)
    social = _turn(aligned, total(towards), _COHERE)
    separated = _turn(heading, total(-towards * close[:, None]), _SEPARATE)
    crowded = np.bincount(bird, close, len(xy)) > 0
    return np.where(crowded, separated, social)


def _avoid_walls(xy: Floats, heading: Floats, side: float) -> Floats:
    margin = min(_WALL_MARGIN, side / 4)
    inwards = (xy < margin).astype(float) - (xy > side - margin)
    return _turn(heading, inwards, _AVOID)


def _turn(heading: Floats, wanted: Floats, limit: float) -> Floats:
    """Turn towards the vectors that are not zero."""
    change = (np.arctan2(wanted[:, 1], wanted[:, 0]) - heading + np.pi) % (2 * np.pi) - np.pi
    return heading + np.where(wanted.any(axis=1), np.clip(change, -limit, limit), 0.0)
