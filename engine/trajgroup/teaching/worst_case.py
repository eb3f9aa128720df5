"""The two lower-bound constructions of Buchin et al., for n entities and τ steps."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup._util.parameters import check_count
from trajgroup.errors import UserError
from trajgroup.teaching.scenarios import Scenario
from trajgroup.tracks import Trajectories

# At ε = 1/2, a runner this far from the fence touches a post along 0.56 of each unit, and none along 0.44.
_CLEARANCE = 0.96
# How far the last runner trails the first in its cycle. Under 0.44, so that one round ends before the next.
_STAGGER = 0.25


def many_vertices(entities: int = 8, steps: int = 1) -> Scenario:
    """Tracks whose Reeb graph has Ω(τn²) vertices.

    Half the entities (e1, e2, …) set out east and half (s1, s2, …) south, timed so that in every step each
    of the first half runs into each of the second.

    Parameters
    ----------
    entities : int
        The number n of entities, a multiple of 2.
    steps : int
        The number τ of steps in each track.

    Returns
    -------
    Scenario
        The tracks, with the ε at which they reach the bound.
    """
    half = _share(entities, 2)
    rank = np.arange(1.0, half + 1)
    length = 2 * half + 1
    home = np.repeat(np.concatenate((-rank, rank))[:, None], 2, axis=1)
    trip = np.repeat([[length, 0], [0, -length]], half, axis=0)
    tracks = _shuttle(home, trip, steps, _numbered("e", half) + _numbered("s", half))
    return Scenario(tracks, "In each step, each entity of one half meets each of the other.", eps=0)


def many_groups(entities: int = 8, steps: int = 1) -> Scenario:
    """Tracks with Ω(τn³) maximal groups.

    Three quarters of the entities are the posts of a connected fence (p1, p2, …), and the rest (r1, r2, …)
    run along it in file. In each round they touch the fence one after another and let go in the same order,
    so every stretch of the file is a maximal group with the fence: Ω(n²) groups in each of Ω(n) rounds.

    Parameters
    ----------
    entities : int
        The number n of entities, a multiple of 4.
    steps : int
        The number τ of steps in each track.

    Returns
    -------
    Scenario
        The tracks, with the ε at which they reach the bound.
    """
    runners = _share(entities, 4)
    posts = 3 * runners
    home, trip = np.zeros((2, posts + runners, 2))
    home[:posts, 0] = np.arange(posts)
    home[posts:, 0] = -1 - np.arange(runners) * (1 + _STAGGER / runners)  # Too far apart to touch each other.
    home[posts:, 1] = _CLEARANCE
    trip[posts:, 0] = posts + runners + 1
    tracks = _shuttle(home, trip, steps, _numbered("p", posts) + _numbered("r", runners))
    return Scenario(tracks, "Again and again, each stretch of the file of runners is a group with the fence.")


def _share(entities: int, parts: int) -> int:
    share, rest = divmod(check_count(entities, "entities"), parts)
    if rest:
        raise UserError(f"entities={entities!r}: give a multiple of {parts}, such as {parts * (share + 1)}.")
    return share


def _numbered(name: str, count: int) -> list[str]:
    return [f"{name}{number}" for number in range(1, count + 1)]


def _shuttle(home: Floats, trip: Floats, steps: int, ids: list[str]) -> Trajectories:
    """Out and back at unit speed, one way in each step."""
    step = np.arange(check_count(steps, "steps") + 1)
    return Trajectories.from_arrays(home + trip * (step % 2)[:, None, None], step * np.abs(trip).max(), ids)
