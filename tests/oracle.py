"""Random scenes, each with the engine's groups and with those of the definitions."""

from fractions import Fraction

import pytest
from hypothesis import settings
from hypothesis import strategies as st

import trajgroup as tg
from brute import Brute, unite
from scenes import ALPHA, EPS, MAX_GAP, scenes, tracks_of

MARGIN = Fraction(1, 10**9)


class Case:
    def __init__(self, scene, eps, alpha, max_gap, m, delta):
        self.arguments = scene, eps, alpha, max_gap, m, delta
        self.brute = Brute(scene, eps, alpha, max_gap)
        self.expected = self.brute.groups(m, delta)
        self.engine = tg.Engine(tracks_of(scene, max_gap))
        self.structure = self.engine.structure(eps, alpha)
        self.groups = self.structure.groups(m, delta)

    def __repr__(self):
        return f"Case{self.arguments}"

    def alive(self, time):
        return [g for g in self.expected if g[1] <= time <= g[2]]

    def spells(self, *entities):
        return unite([g[1:] for g in self.expected if set(entities) <= g[0]])

    def beside(self, time, side):
        return self.brute.components_at(time + side * MARGIN)


CASES = st.builds(
    Case, scenes(), EPS, ALPHA, MAX_GAP, st.integers(1, 4), st.sampled_from([0, 0, 0.5, 1, 2, 3])
)
cases = settings(max_examples=settings().max_examples // 2)


def length(intervals):
    return float(sum(end - start for start, end in intervals))


def near(value):
    return pytest.approx(value, abs=1e-9)
