"""Generated collar data whose true parties are known. Lengths are in metres, and times in minutes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import trajgroup as tg

DAY = 1440
RANGE = 3000  # the side of the square that the animals keep to
SPEED = 2.0  # of a party along each axis, as a standard deviation
TURNING = 45  # how long a party keeps its course
SPREAD = 15  # of members around their party's centre
MINGLING = 30  # how long a member keeps its place in the party
CALF_SPREAD = 1.5
CROSSING = 180  # how long an animal takes to change parties
JOURNEY = 300_000  # of a migration, which takes a day
WILD_SHARE = 0.03  # of the fixes have WILD_FACTOR times the usual error
WILD_FACTOR = 10
PARTIES = (7, 5, 4, 2, 2, 1, 1, 1, 1)


class Herd(NamedTuple):
    """True paths, and for each scale from the finest a number that is equal for those who are together."""

    xy: np.ndarray  # (minutes, animals, 2)
    parties: tuple[np.ndarray, ...]  # each (minutes, animals)


def wobble(random: np.random.Generator, shape: tuple[int, ...], memory: float) -> np.ndarray:
    """Stationary noise of unit variance along the first axis, which forgets its past in `memory` steps."""
    kept = np.exp(-1 / memory)
    kicks = random.normal(size=shape)
    kicks[1:] *= np.sqrt(1 - kept**2)
    return lfilter([1], [1, -kept], kicks, axis=0)


def roam(random: np.random.Generator, minutes: int, count: int) -> np.ndarray:
    """Independent paths that turn back at the edges of the range."""
    moves = SPEED * wobble(random, (minutes, count, 2), TURNING)
    free = random.uniform(0, RANGE, (count, 2)) + moves.cumsum(axis=0)
    return np.abs((free + RANGE) % (2 * RANGE) - RANGE)


def parties(seed: int, days: int = 8, sizes: tuple[int, ...] = PARTIES) -> Herd:
    """Parties and loners. Every third animal changes parties once, and is alone on the way."""
    random = np.random.default_rng(seed)
    minutes = np.arange(days * DAY)
    centres = roam(random, len(minutes), len(sizes))
    home = np.repeat(np.arange(len(sizes)), sizes)
    party = np.tile(home, (len(minutes), 1))
    xy = centres[:, home]
    for animal in range(0, len(home), 3):
        goal = random.choice(np.delete(np.arange(len(sizes)), home[animal]))
        share = np.clip((minutes - random.choice(minutes)) / CROSSING, 0, 1)
        xy[:, animal] += share[:, None] * (centres[:, goal] - xy[:, animal])
        party[share > 0, animal] = len(sizes) + animal
        party[share == 1, animal] = goal
    return Herd(xy + SPREAD * wobble(random, xy.shape, MINGLING), (party,))


def mothers_and_calves(seed: int, days: int = 8) -> Herd:
    """Three herds of mothers, each of which has a calf at heel."""
    mothers = parties(seed, days, (5, 4, 3))
    random = np.random.default_rng([seed, 1])
    calves = mothers.xy + CALF_SPREAD * wobble(random, mothers.xy.shape, MINGLING)
    herd = np.tile(mothers.parties[0], 2)
    family = np.broadcast_to(np.tile(np.arange(calves.shape[1]), 2), herd.shape)
    return Herd(np.concatenate((mothers.xy, calves), axis=1), (family, herd))


def loners(seed: int, days: int = 8, count: int = 20) -> Herd:
    """Animals that share a range and ignore each other."""
    return Herd(roam(np.random.default_rng(seed), days * DAY, count), ())


def trail(seed: int, days: int = 8, count: int = 12) -> Herd:
    """Animals that follow one circular trail, each at its own changing pace."""
    random = np.random.default_rng(seed)
    pace = SPEED * (1 + wobble(random, (days * DAY, count), TURNING))
    angle = random.uniform(0, 2 * np.pi, count) + pace.cumsum(axis=0) / (RANGE / 2)
    xy = RANGE / 2 * np.stack((np.cos(angle), np.sin(angle)), axis=2)
    return Herd(xy + SPREAD * wobble(random, xy.shape, MINGLING), ())


def migration(seed: int, days: int = 8, count: int = 8) -> Herd:
    """Loners that each make the same long journey, at about the same time."""
    xy = loners(seed, days, count).xy
    return Herd(xy + _journeys(seed, len(xy), count), ())


def migrating_pairs(seed: int, days: int = 8, count: int = 5) -> Herd:
    """Pairs that do so."""
    random = np.random.default_rng([seed, 3])
    xy = np.tile(migration(seed, days, count).xy, (1, 2, 1))
    pair = np.broadcast_to(np.tile(np.arange(count), 2), xy.shape[:2])
    return Herd(xy + SPREAD * wobble(random, xy.shape, MINGLING), (pair,))


def _journeys(seed: int, minutes: int, count: int) -> np.ndarray:
    departure = np.random.default_rng([seed, 1]).uniform(0.3, 0.6, count) * minutes
    north = JOURNEY * np.clip((np.arange(minutes)[:, None] - departure) / DAY, 0, 1)
    return np.stack((np.zeros_like(north), north), axis=2)


def collared(herd: Herd, seed: int, every: int, noise: float, in_step: bool = True) -> tg.Trajectories:
    """A fix with an error `every` so many minutes. Unless `in_step`, each collar has its own clock."""
    random = np.random.default_rng([seed, 2])
    minutes, animals, _ = herd.xy.shape
    phase = np.zeros(animals, int) if in_step else random.integers(every, size=animals)
    minute = (phase[:, None] + every * np.arange(minutes // every)).ravel()
    animal = np.repeat(np.arange(animals), minutes // every)
    error = noise * np.where(random.random(len(minute)) < WILD_SHARE, WILD_FACTOR, 1)
    x, y = herd.xy[minute, animal].T + error * random.normal(size=(2, len(minute)))
    time = pd.Timestamp("2024-06-01") + pd.to_timedelta(minute, "min")
    return tg.read(pd.DataFrame({"id": animal, "time": time, "x": x, "y": y}), crs="planar", progress=False)


def f1(groups: tg.Groups, party: np.ndarray) -> float:
    """Each pair's time in a common group, scored against its time in one true party."""
    truth = np.triu([(party == column[:, None]).mean(axis=0) for column in party.T], 1)
    pairs = groups.association(progress=False)
    found = np.zeros_like(truth)
    found[pairs["a"], pairs["b"]] = pairs["share"]
    return float(2 * np.minimum(found, truth).sum() / (found.sum() + truth.sum()))
