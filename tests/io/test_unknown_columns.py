"""True tracks under unknown names, among decoys and in any order, are read rightly or asked about."""

import os
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg

SCENES = 3000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 60

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def true_tracks(rng):
    """Walkers, alone or in a herd, on a shared or a jittered clock."""
    count = rng.integers(2, 12)
    steps = rng.integers(15, 80)
    own = rng.normal(size=(count, steps, 2))
    if rng.random() < 0.5:
        own = own * 0.4 + rng.normal(size=(count, 1, 2))  # They hold a course.
    positions = own.cumsum(axis=1) + rng.uniform(0, rng.choice([20, 300]), (count, 1, 2))
    if rng.random() < 0.3:
        positions += rng.normal(0, 2, (1, steps, 2)).cumsum(axis=1)
    seconds = 600 * np.arange(steps) + rng.integers(0, rng.choice([1, 60]), (count, steps))
    names = [f"kuh{k}" for k in range(count)] if rng.random() < 0.5 else list(rng.choice(900, count, False))
    tracks = pd.DataFrame({"id": np.repeat(names, steps), "time": seconds.ravel()})
    tracks[["x", "y"]] = (positions + 1000).reshape(-1, 2).round(3)
    if rng.random() < 0.6:
        tracks["time"] = pd.Timestamp("2021-03-20") + pd.to_timedelta(tracks["time"], "s")
    return tracks


def decoy_ids(rng, tracks):
    rows = len(tracks)
    step = tracks.groupby("id").cumcount()
    return {
        "row": rng.permutation(rows),
        "detection": pd.Series(rng.random(rows)).groupby(step).rank().astype(int),
        "satellite": rng.integers(1, 13, rows),
        "herd": pd.factorize(tracks["id"])[0] % 2,
        "quality": rng.choice(["A", "B", "2D"], rows),
    }


def decoy_times(rng, tracks):
    times = tracks["time"]
    day = 86_400 if times.dtype.kind == "i" else pd.Timedelta(days=1)
    batch = 6000 if times.dtype.kind == "i" else pd.Timedelta(seconds=6000)
    return {
        "upload": times.min() + day + (times - times.min()) // batch * batch,
        "shuffled": rng.permutation(times.to_numpy()),
        "birth": times.min() - day * pd.factorize(tracks["id"])[0],
    }


def disguise(rng, tracks):
    """The decoys often have the names that the true columns lack."""
    named = rng.random() < 0.5
    columns = {
        "Tier": tracks["id"],
        "Wann": tracks["time"],
        "x" if named else "Ost": tracks["x"],
        "y" if named else "Nord": tracks["y"],
    }
    for decoys, lures in ((decoy_ids(rng, tracks), ["id", "tag"]), (decoy_times(rng, tracks), ["timestamp"])):
        for kind in rng.choice(list(decoys), rng.integers(1, 3), replace=False):
            name = lures.pop() if lures and rng.random() < 0.5 else f"s{len(columns)}"
            columns[name] = decoys[kind]
    if rng.random() < 0.3:
        columns["Wert"] = rng.normal(20, 5, len(tracks)).round(2)
    table = pd.DataFrame(columns).sample(frac=1, random_state=rng)
    return table[rng.permutation(table.columns)]


def as_sets(fixes, axes):
    return {frozenset(own[["time", *axes]].itertuples(index=False)) for _, own in fixes.groupby("id")}


def is_right(read, tracks):
    """A decoy that happens to name the same entities is right too. So are x and y exchanged."""
    return as_sets(tracks, "xy") in (as_sets(read.to_frame(), "xy"), as_sets(read.to_frame(), "yx"))


def outcome(seed, folder):
    rng = np.random.default_rng(seed)
    tracks = true_tracks(rng)
    path = folder / "herd.csv"
    disguise(rng, tracks).to_csv(path, index=False)
    try:
        return "right" if is_right(tg.read(path), tracks) else "misread"
    except tg.InputError as error:
        rights = [is_right(tg.read(path, **choice.options), tracks) for choice in error.choices]
        return "asked" if any(rights) else "refused"


def test_never_misread(tmp_path):
    outcomes = {seed: outcome(seed, tmp_path) for seed in range(SCENES)}
    assert {seed: found for seed, found in outcomes.items() if found not in ("right", "asked")} == {}
    assert Counter(outcomes.values())["right"] > SCENES / 2  # Asking about everything would be no answer.
