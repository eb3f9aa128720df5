"""The definitions, followed to the letter in rational arithmetic. Shares no code with the engine.

A scene maps each id to its fixes, ``(time, point)`` in order of time.
"""

from fractions import Fraction
from itertools import combinations, pairwise
from math import isqrt

DIGITS = 10**60


class Brute:
    def __init__(self, scene, eps, alpha=0, max_gap=float("inf")):
        self.fixes = {
            e: [(Fraction(t), tuple(map(Fraction, p))) for t, p in track] for e, track in scene.items()
        }
        self.presence = {e: self._presence(track, max_gap) for e, track in self.fixes.items()}
        self.links = {
            pair: self._links(*pair, 2 * Fraction(eps), Fraction(alpha)) for pair in combinations(scene, 2)
        }
        intervals = [*self.presence.values(), *self.links.values()]
        self.events = sorted({t for some in intervals for interval in some for t in interval})
        self.moments = sorted([*self.events, *((s + t) / 2 for s, t in pairwise(self.events))])

    def components_at(self, time):
        def holds(intervals):
            return any(start <= time <= end for start, end in intervals)

        component = {e: frozenset([e]) for e, intervals in self.presence.items() if holds(intervals)}
        for (a, b), intervals in self.links.items():
            if holds(intervals):
                both = component[a] | component[b]
                component.update(dict.fromkeys(both, both))
        return set(component.values())

    def groups(self, m=1, delta=0):
        """Every maximal group as (members, start, end)."""
        components = [self.components_at(time) for time in self.moments]
        found = []
        for size in range(m, len(self.fixes) + 1):
            for members in map(frozenset, combinations(self.fixes, size)):
                inside = [any(members <= c for c in some) for some in components]
                starts = [k for k, now in enumerate(inside) if now and (k == 0 or not inside[k - 1])]
                ends = [k for k, now in enumerate(inside) if now and inside[k + 1 : k + 2] != [True]]
                found += [
                    (members, self.moments[i], self.moments[j]) for i, j in zip(starts, ends, strict=True)
                ]
        found = [g for g in found if g[2] - g[1] >= delta - Fraction(1, 10**30)]
        return [g for g in found if not any(g[0] < h[0] and h[1] <= g[1] and g[2] <= h[2] for h in found)]

    def position(self, entity, time):
        for (s, p), (t, q) in pairwise(self.fixes[entity]):
            if s <= time <= t:
                return [x + (y - x) * (time - s) / (t - s) for x, y in zip(p, q, strict=True)]
        return self.fixes[entity][0][1]

    @staticmethod
    def _presence(track, max_gap):
        times = [t for t, _ in track]
        return unite([(t, t) for t in times] + [(s, t) for s, t in pairwise(times) if t - s <= max_gap])

    def _links(self, a, b, reach, alpha):
        both = intersect(self.presence[a], self.presence[b])
        stamps = sorted({t for e in (a, b) for t, _ in self.fixes[e]})
        exact = []
        for start, end in both:
            inside = [t for t in stamps if start <= t <= end]
            for s, t in pairwise(inside * 2 if start == end else inside):
                exact += self._within_reach(a, b, s, t, reach)
        widened = unite([(settle(s - alpha / 2), settle(t + alpha / 2)) for s, t in exact])
        return intersect(widened, both)

    def _within_reach(self, first, second, s, t, reach):
        p, q = (
            [x - y for x, y in zip(self.position(first, u), self.position(second, u), strict=True)]
            for u in (s, t)
        )
        v = [y - x for x, y in zip(p, q, strict=True)]
        a = sum(x * x for x in v)
        c = sum(x * x for x in p) - reach**2
        b = sum(x * y for x, y in zip(p, v, strict=True))
        if a == 0:
            return [(s, t)] if c <= 0 else []
        if b * b < a * c:
            return []
        square = b * b - a * c
        root = Fraction(isqrt(square.numerator * square.denominator * DIGITS**2), square.denominator * DIGITS)
        return intersect([(s + (t - s) * (-b - root) / a, s + (t - s) * (-b + root) / a)], [(s, t)])


def settle(time):
    """Equal irrational times can differ in the sixtieth digit. Simple fractions stay as they are."""
    return time if time.denominator < 10**30 else Fraction(round(time * 10**40), 10**40)


def unite(intervals):
    united = []
    for start, end in sorted(intervals):
        if united and start <= united[-1][1]:
            united[-1] = (united[-1][0], max(united[-1][1], end))
        else:
            united.append((start, end))
    return united


def intersect(some, others):
    return [(max(a, c), min(b, d)) for a, b in some for c, d in others if max(a, c) <= min(b, d)]
