"""Walks of a few people that each show one idea, small enough to solve on paper.

Everyone walks east at about unit speed, so a map of the tracks also reads as a time line.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from trajgroup._util.display import paragraph
from trajgroup._util.parameters import check_eps
from trajgroup._util.progress import reporting
from trajgroup.core import build
from trajgroup.errors import UserError
from trajgroup.groups import Groups
from trajgroup.structure import Structure
from trajgroup.tracks import Trajectories

_Lanes = Mapping[str, float | Sequence[float]]


@dataclass(frozen=True, repr=False)
class Scenario:
    """Tracks, the parameters at which they make their point, and that point in a sentence.

    Attributes
    ----------
    tracks : Trajectories
        The walkers.
    sentence : str
        What the scenario shows.
    eps : float
        The radius ε, in the unit of the positions.
    alpha, delta : float
        The durations α and δ, in the tracks' own time.
    m : int
        The fewest members of a group.
    """

    tracks: Trajectories
    sentence: str
    eps: float = 0.5
    alpha: Any = 0
    m: int = 2
    delta: Any = 0

    def structure(self, alpha: Any = None) -> Structure:
        """The grouping structure at the scenario's ε.

        Parameters
        ----------
        alpha : float, optional
            Another α than the scenario's own, in the tracks' own time.

        Returns
        -------
        Structure
            Computed anew at each call.
        """
        eps = check_eps(self.eps, self.tracks.space.unit)
        alpha = self.tracks.clock.length(self.alpha if alpha is None else alpha, "alpha")
        with reporting(None) as report:
            return Structure(build(self.tracks, eps, alpha, report))

    def groups(self) -> Groups:
        """The maximal groups at the scenario's parameters.

        Returns
        -------
        Groups
            Those that pass the scenario's m and δ.
        """
        return self.structure().groups(self.m, self.delta)

    def __repr__(self) -> str:
        return f"<Scenario: {len(self.tracks)} entities, ε = {self.eps:g}. {self.sentence}>"

    def _repr_html_(self) -> str:
        return paragraph(self)


def scenario(name: str) -> Scenario:
    """A walk of a few people that shows one idea.

    Parameters
    ----------
    name : str
        One of :data:`SCENARIOS`.

    Returns
    -------
    Scenario
        The tracks, with parameters that suit them.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> scenario("collapse").groups()[0].members
    ('Ada', 'Ben')
    """
    if name not in SCENARIOS:
        raise UserError(f"name={name!r} is not a scenario. Choose one of {', '.join(SCENARIOS)}.")
    return _MAKERS[name]()


def _walk(times: Sequence[float], north: _Lanes, lead: _Lanes | None = None) -> Trajectories:
    """Each walker is at ``(time + lead, north)``. A single number holds at all times."""
    xy = np.empty((len(times), len(north), 2))
    for column, name in enumerate(north):
        xy[:, column, 0] = np.add(times, (lead or {}).get(name, 0))
        xy[:, column, 1] = north[name]
    return Trajectories.from_arrays(xy, times, list(north))


def _chain() -> Scenario:
    north: _Lanes = {"Ada": 0.8, "Ben": 0, "Cy": -0.8, "Dot": 0, "Eli": [-1.5, -1.5, -1.5, -1.5, -1.5, -2.5]}
    lead: _Lanes = {
        "Ben": [0.4, 0.4, 0.4, 0.4, 2.0, 2.0],
        "Dot": [-2.0, -2.0, -0.4, -0.4, -0.4, -0.4],
        "Eli": 0.5,
    }
    return Scenario(
        _walk(range(0, 12, 2), north, lead),
        "Ada and Cy never touch, yet they are a group throughout: first Ben connects them, later Dot.",
    )


def _overlap() -> Scenario:
    north: _Lanes = {
        "Ada": [1, 1, 1, 1, 3, 3],
        "Ben": [0.5, 0.5, 0.5, 0.5, 2.5, 2.5],
        "Cy": 0,
        "Dot": [-2.5, -2.5, -0.5, -0.5, -0.5, -0.5],
        "Eli": [-3, -3, -1, -1, -1, -1],
    }
    return Scenario(
        _walk(range(0, 12, 2), north),
        "Cy's new company arrives before the old one leaves, so Cy is in two groups that share nobody else.",
        m=3,
    )


def _reveal() -> Scenario:
    north: _Lanes = {
        "Ada": [3.5, 3.5, 1.5, 1.5, 1.5, 1.5, 1.5],
        "Ben": 1,
        "Cy": [-1.5, 0.5, 0.5, 0.5, 0, -2, -2],
        "Dot": [-3, -2, -2, 0, 0.5, 0.5, 0.5],
        "Eli": [-3.5, -2.5, -2.5, -0.5, -0.5, -2.5, -2.5],
    }
    return Scenario(
        _walk(range(0, 14, 2), north),
        "Only the split shows that Ada and Ben are a group of their own, one that began well before it.",
    )


def _passing() -> Scenario:
    north: _Lanes = {"Ada": 2, "Ben": 1.5, "Cy": [1, 1, -1, -1], "Dot": -1.5, "Eli": -2}
    return Scenario(
        _walk([0, 3, 7, 10], north),
        "Cy crosses from one pair to another. Once α covers the crossing, the merge comes before the split.",
    )


def _collapse() -> Scenario:
    north: _Lanes = {"Ada": 0.5, "Ben": 0, "Cy": [-0.5, -0.5, -1.5, -0.5, -0.5]}
    return Scenario(
        _walk([0, 3.5, 5, 6.5, 10], north),
        "Cy strays and comes back. Once α covers the absence, the split and the merge cancel.",
    )


def _outing() -> Scenario:
    north: _Lanes = {
        "Ada": [6.5, 6.5, 5.5, 5.5, 4.5, 4.5, 5.5, 5.5, 5.5, 6.5, 6.5],
        "Ben": [6, 6, 5, 5, 4, 4, 5, 5, 5, 6, 6],
        "Cy": [3.5, 3.5, 4.5, 4.5, 3.5, 3.5, 4.5, 4.5, 4.5, 3.5, 3.5],
        "Dot": [1.5, 1.5, 1.5, 2, 3, 3, 2, 2, 2, 2, 2],
        "Eli": [1, 1, 1, 1.5, 2.5, 2.5, 1.5, 1.5, 1.5, 1.5, 1.5],
        "Fay": [0.5, 0.5, 0.5, 1, 2, 2, 1, 0, -1, -1, -1],
        "Gus": [-1, -1, -1, -1, -1, -1, -1.5, -1.5, -1.5, -1.5, -1.5],
        "Hal": [-3.5, -3.5, -1.5, -3.5, -3.5, -3.5, -4, -2, -2, -2, -2],
    }
    return Scenario(
        _walk(range(0, 22, 2), north),
        "Groups of many sizes and durations. Raising m or δ removes some and changes none of the others.",
    )


def _stroll() -> Scenario:
    north: _Lanes = {
        "Ada": [2.6, 1.6, 1.2, 1.6, 2.6],
        "Ben": [1.0, 1.0, 0.6, 1.0, 0.4],
        "Cy": [-0.8, -1.2, 0.0, -1.2, -0.2],
        "Dot": [-2.6, -1.8, -2.4, -2.8, -2.2],
    }
    return Scenario(_walk(range(0, 15, 3), north), "Four walkers with five waypoints each, to be rearranged.")


_MAKERS: dict[str, Callable[[], Scenario]] = {
    "chain": _chain,
    "overlap": _overlap,
    "reveal": _reveal,
    "passing": _passing,
    "collapse": _collapse,
    "outing": _outing,
    "stroll": _stroll,
}
SCENARIOS = tuple(_MAKERS)
