"""The data that the benchmarks run on, as arrays of shape (time, entity, 2) or as tracks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import trajgroup as tg

FLOCK_EPS = 5.25
CROWD_EPS = 6.0
TROOP_EPS = 5.0
DAY = 86_400  # seconds


def troop(days: float = 1, animals: int = 30, spread: float = 20) -> tg.Trajectories:
    """Animals with a fix each second and 3 m of noise, about `spread` metres from a wandering centre."""
    random = np.random.default_rng(0)
    seconds = round(days * DAY)

    def wander(deviation: float, memory: float) -> np.ndarray:
        """A walk about the origin with this standard deviation. It forgets in `memory` seconds."""
        kept = np.exp(-1 / memory)
        kicks = random.normal(0, deviation, (seconds, 2))
        kicks[1:] *= np.sqrt(1 - kept**2)
        return lfilter([1], [1, -kept], kicks, axis=0)

    centre = wander(0.2, memory=600).cumsum(axis=0)  # The velocity wanders, in metres a second.
    xy = np.empty((seconds, animals, 2))
    for animal in range(animals):
        xy[:, animal] = centre + wander(spread, memory=300) + random.normal(0, 3, (seconds, 2))
    times = pd.date_range("2024-08-01", periods=seconds, freq="s")
    return tg.Trajectories.from_arrays(xy, times, [f"baboon{animal:02}" for animal in range(animals)])


def frames(tracks: tg.Trajectories) -> np.ndarray:
    return np.ascontiguousarray(tracks.runs.positions.reshape(len(tracks), -1, 2).swapaxes(0, 1))


def from_columns(entity: np.ndarray, time: np.ndarray, xy: np.ndarray) -> tg.Trajectories:
    table = pd.DataFrame({"id": entity, "time": time, "x": xy[:, 0], "y": xy[:, 1]})
    return tg.read(table, crs="planar", max_gap=np.inf)


def resampled(xy: np.ndarray, times: list[np.ndarray]) -> tg.Trajectories:
    """The same paths, each at its own times."""
    steps = np.arange(len(xy))
    paths = [
        np.column_stack([np.interp(own, steps, axis) for axis in xy[:, e].T]) for e, own in enumerate(times)
    ]
    entity = np.repeat(np.arange(len(times)), [len(own) for own in times])
    return from_columns(entity, np.concatenate(times), np.concatenate(paths))


def jittered(xy: np.ndarray) -> tg.Trajectories:
    random = np.random.default_rng(0)
    return resampled(
        xy, [np.arange(len(xy)) + random.uniform(-0.4, 0.4, len(xy)) for _ in range(xy.shape[1])]
    )


def jumper(xy: np.ndarray) -> tg.Trajectories:
    xy = xy.copy()
    xy[:, 0] = np.random.default_rng(0).uniform(xy.min(), xy.max(), (len(xy), 2))
    return tg.Trajectories.from_arrays(xy)


def on_a_line(xy: np.ndarray) -> tg.Trajectories:
    """Random walks along one meridian, spread so that each has about two links."""
    random = np.random.default_rng(0)
    steps, entities, _ = xy.shape
    start = random.uniform(0, 10 * entities, entities)
    y = start + np.cumsum(random.normal(0, 0.3, (steps, entities)), axis=0)
    return tg.Trajectories.from_arrays(np.stack((np.zeros_like(y), y), axis=2))


def short_lived(
    xy: np.ndarray, entities: int = 50_000, present: int = 100, fixes: int = 20
) -> tg.Trajectories:
    random = np.random.default_rng(0)
    start = random.uniform(0, 300, (entities, 1, 2))
    heading = random.uniform(0, 2 * np.pi, (entities, 1))
    path = start + np.arange(fixes)[:, None] * np.stack((np.cos(heading), np.sin(heading)), axis=2)
    time = (np.arange(entities) * fixes // present)[:, None] + np.arange(fixes)
    return from_columns(np.repeat(np.arange(entities), fixes), time.ravel(), path.reshape(-1, 2))


def parked(xy: np.ndarray) -> tg.Trajectories:
    return tg.Trajectories.from_arrays(np.concatenate((xy, np.full((len(xy), 300, 2), xy.mean())), axis=1))


def one_dense(xy: np.ndarray) -> tg.Trajectories:
    steps = np.arange(len(xy), dtype=float)
    return resampled(xy, [np.linspace(0, steps[-1], 1000 * (len(xy) - 1) + 1), *[steps] * (xy.shape[1] - 1)])


AWKWARD: dict[str, Callable[[np.ndarray], tg.Trajectories]] = {
    "every time stamp jittered": jittered,
    "one bird jumps across the whole area at every step": jumper,
    "400 on one north–south line": on_a_line,
    "50,000 short-lived, 100 at once": short_lived,
    "300 more parked on one spot": parked,
    "one track sampled 1,000 times as often": one_dense,
}
