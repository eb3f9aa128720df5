"""Motion, leaders and moves against plain NumPy that follows the definitions."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix
from scipy.spatial.transform import Rotation

import trajgroup as tg
from trajgroup.analysis.motion import walking


def same(found, expected, tolerance=1e-8):
    np.testing.assert_allclose(np.asarray(found, float), np.asarray(expected, float), atol=tolerance, rtol=0)


def wanderers(seed, dimensions):
    """Six who rest now and then, each with a rate of fixes of its own, some of them with an absence."""
    random = np.random.default_rng(seed)
    frames = []
    for name in "abcdef":
        times = np.cumsum(random.uniform(0.5, 1.5, 40) * random.choice([0.6, 1, 1.5]))
        moves = random.normal(0, 0.6, (40, dimensions)) * (random.random((40, 1)) < 0.7)
        frame = pd.DataFrame(moves.cumsum(axis=0), columns=list("xyz"[:dimensions])).assign(
            id=name, time=times
        )
        frames.append(frame.drop(range(15, 25)) if random.random() < 0.4 else frame)
    return pd.concat(frames, ignore_index=True)


def groups_of(frame, eps=1.2, delta=1.0, max_gap=2.5):
    tracks = tg.read(frame, id="id", time="time", crs="planar", time_unit="number", max_gap=max_gap)
    return tg.Engine(tracks).structure(eps, alpha=delta / 2).groups(2, delta)


class Plain:
    def __init__(self, frame):
        self.tracks = dict(list(frame.groupby("id")))
        self.axes = [axis for axis in "xyz" if axis in frame]

    def step(self, members):
        steps = np.concatenate([np.diff(self.tracks[name].time) for name in members])
        return np.median(steps[steps <= 2.5])

    def positions(self, members, times):
        """(times, members, axes)"""
        tracks = [self.tracks[name] for name in members]
        return np.transpose(
            [[np.interp(times, t.time, t[axis]) for axis in self.axes] for t in tracks], (2, 0, 1)
        )

    def samples(self, members, start, end, step):
        times = np.arange(start, end + 1e-9, step)
        return times, self.positions(members, times)

    def presence(self, members, time):
        """The interval around a time in which all of the members are tracked."""
        bounds = []
        for name in members:
            times = self.tracks[name].time.to_numpy()
            runs = np.split(times, np.flatnonzero(np.diff(times) > 2.5) + 1)
            bounds += [(run[0], run[-1]) for run in runs if run[0] - 1e-9 <= time <= run[-1] + 1e-9]
        return max(low for low, _ in bounds), min(high for _, high in bounds)


def headings(positions):
    moves = np.diff(positions, axis=0, prepend=np.nan)
    lengths = np.linalg.norm(moves, axis=-1, keepdims=True)
    return moves / np.where(lengths > 1e-12, lengths, np.nan)


pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::UserWarning")
SCENES = pytest.mark.parametrize(
    ("seed", "dimensions", "step"), [(0, 2, None), (1, 3, None), (2, 2, 0.3), (3, 2, 7)]
)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr("trajgroup.core.results._MEMBERS_PER_BATCH", 200)


@SCENES
def test_motion_roles_and_measures(seed, dimensions, step):
    frame = wanderers(seed, dimensions)
    plain = Plain(frame)
    groups = groups_of(frame)
    measures = groups.measures(step)
    assert list(measures.index) == [group.id for group in groups]
    assert len(groups) > 8
    for group in groups:
        own_step = step or plain.step(group.members)
        times, positions = plain.samples(group.members, group.start, group.end, own_step)
        centre = positions.mean(axis=1)
        offsets = positions - centre[:, None]
        directions = headings(positions)
        speed = np.linalg.norm(np.diff(centre, axis=0, prepend=np.nan), axis=1) / own_step
        polarisation = np.linalg.norm(np.nanmean(directions, axis=1), axis=1)
        polarisation[np.isfinite(directions[..., 0]).sum(axis=1) < 2] = np.nan
        spread = np.linalg.norm(offsets, axis=2).mean(axis=1)
        reach = [minimum_spanning_tree(distance_matrix(p, p) + 1).max() - 1 for p in positions]
        motion = group.motion(step)
        assert list(motion) == ["time", *plain.axes, "speed", "polarisation", "spread", "reach"]
        same(motion, np.column_stack((times, centre, speed, polarisation, spread, reach)))

        ahead = np.einsum("tma,ta->tm", offsets, headings(centre))
        ahead = ahead[np.isfinite(ahead[:, 0])]
        roles = group.roles(step)
        assert tuple(roles.index) == group.members
        same(roles.ahead, ahead.mean(axis=0))
        same(roles.in_front, (ahead == ahead.max(axis=1, keepdims=True)).mean(axis=0))

        row = measures.loc[group.id]
        same(
            row[["distance", "displacement"]],
            [np.nansum(speed) * own_step, np.linalg.norm(centre[-1] - centre[0])],
        )
        same(
            row[["speed", "polarisation", "spread"]],
            [np.nanmean(speed), np.nanmean(polarisation), spread.mean()],
        )
        assert row.front == (group.members[ahead.mean(axis=0).argmax()] if len(ahead) else None)


@SCENES
def test_leadership(seed, dimensions, step):
    frame = wanderers(seed, dimensions)
    plain = Plain(frame)
    groups = groups_of(frame)
    found = groups.leadership(3.1, step)
    pd.testing.assert_frame_equal(found[["a", "b"]], groups.association()[["a", "b"]])
    for row, (pair, bouts) in zip(found.itertuples(), groups.bouts().groupby(["a", "b"]), strict=True):
        own_step = step or plain.step(pair)
        products = {}
        for bout in bouts.itertuples():
            u = headings(plain.samples(pair, bout.start, bout.end, own_step)[1])
            for (i, j), product in np.ndenumerate(u[:, 0] @ u[:, 1].T):
                if abs(j - i) * own_step <= 3.1 and np.isfinite(product):
                    products.setdefault((j - i) * own_step, []).append(product)
        means = {delay: np.mean(some) for delay, some in products.items()}
        best = max(means.values(), default=np.nan)
        delays = [delay for delay, mean in means.items() if mean > best - 1e-9]
        same([abs(row.delay), row.correlation], [min(map(abs, delays), default=np.nan), best])
        assert not delays or np.isclose(delays, row.delay).any()


@pytest.mark.parametrize(("delta", "window"), [(1, None), (0, None), (1, 4)])
def test_moves(delta, window):
    frame = wanderers(1, 3)
    plain = Plain(frame)
    groups = groups_of(frame, delta=delta)
    found = groups.moves(window)
    pd.testing.assert_frame_equal(found.iloc[:, :-3], groups.events())
    assert set(found.mover) >= ({"larger", "smaller", "both"} if delta else {"both"})
    length = window or delta or 10 * plain.step("abcdef")
    for row in found.itertuples():
        moved = []
        for side in (row.larger, row.smaller):
            wanted = [row.time, row.time + (length if row.kind == "split" else -length)]
            centres = plain.positions(side, np.clip(wanted, *plain.presence(side, row.time))).mean(axis=1)
            moved.append(np.linalg.norm(centres[1] - centres[0]))
        same([row.larger_moved, row.smaller_moved], moved)
        is_clear = max(moved) >= max(2 * min(moved), 1e-9)
        assert row.mover == (("larger", "smaller")[np.argmax(moved)] if is_clear else "both")


def followers(delays, fixes=400):
    """(time, entity, 2): each walks the same winding path, so many fixes late, beside the others."""
    turns = np.random.default_rng(0).normal(0, 0.4, fixes + max(delays)).cumsum()
    path = np.column_stack((np.cos(turns), np.sin(turns))).cumsum(axis=0)
    return np.stack(
        [path[max(delays) - delay :][:fixes] + 0.01 * k for k, delay in enumerate(delays)], axis=1
    )


@pytest.mark.parametrize(
    "times", [np.arange(400) / 30, pd.date_range("2021-01-01", periods=400, freq="100ms")]
)
def test_planted_delays_are_recovered(times):
    tracks = tg.Trajectories.from_arrays(followers([3, 0, 7]), times)
    step = times[1] - times[0]
    groups = tg.Engine(tracks).structure(10).groups()
    found = groups.leadership(7 * step)
    same(found.delay / step, [-3, 4, 7])
    same(found.correlation, 1)
    assert groups.measures().front.item() == 1
    same(groups.leadership(6 * step).delay / step, [-3, 4, 6])


def test_work_that_takes_several_calls_goes_on_where_it_left_off():
    xy = followers([0, 2], fixes=50)
    groups = tg.Engine(tg.Trajectories.from_arrays(xy)).structure(10).groups()
    seen = []
    fine = groups.measures(49 / walking._POSITIONS_PER_CALL, progress=lambda _, done: seen.append(done))
    same(fine.distance, groups.measures().distance, 1e-3)
    assert seen == pytest.approx([0, 0.5, 1], abs=0.01)
    seen.clear()
    found = groups.leadership(40, 1 / 256, progress=lambda _, done: seen.append(done))
    assert sum(0 < done < 1 for done in seen) > 1
    assert found.delay.item() == 2


@pytest.mark.parametrize("origin", [(0, 0), (500_000, 5e6)])
def test_rest_has_no_heading_whatever_the_rounding(origin):
    xy = np.zeros((3000, 2, 2)) + np.array([[0.1, 0], [0.7, 0]]) + origin
    xy[1::3, :, 1] += 0.3  # Out and back, and then a rest.
    group = tg.Engine(tg.Trajectories.from_arrays(xy, np.arange(3000) / 30 + 7.1)).structure(1).groups()[0]
    motion = group.motion()
    assert len(motion) == 3000
    assert list(motion.polarisation.isna()) == [True, False, False] * 1000
    assert list(group.roles().in_front) == [0.5, 0.5]  # They are abreast.


def answers(frame, metre=1.0, second=1.0):
    """Every table in metres and seconds, for tracks in which those have these lengths."""
    groups = groups_of(frame, 1.2 * metre, second, 2.5 * second)
    measures = groups.measures()
    leadership = groups.leadership(3 * second)
    moves = groups.moves()
    numbers = [
        measures.drop(columns="front") / [metre, metre, metre / second, 1, metre],
        leadership[["delay", "correlation"]] / [second, 1],
        moves[["larger_moved", "smaller_moved"]] / metre,
        groups[3].roles() / [metre, 1],
        groups.lagged_association(2 * second),
        groups.typical_size(),
    ]
    return numbers, [*measures.front, *moves.mover]


@pytest.mark.parametrize(("metre", "second"), [(1, 1), (1000, 1 / 60), (0.3048, 25)])
def test_nothing_changes_under_rotation_or_other_units(metre, second):
    frame = wanderers(4, 3)
    changed = frame.assign(time=frame.time * second)
    changed[list("xyz")] = (
        Rotation.from_rotvec([1, 2, 0.5]).apply(frame[list("xyz")].to_numpy(copy=True)) * metre + 70
    )
    expected = answers(frame)
    found = answers(changed, metre, second)
    assert found[1] == expected[1]
    for some, others in zip(found[0], expected[0], strict=True):
        same(some, others, 1e-7)


def test_on_the_earth_directions_lie_in_the_tangent_plane():
    """Far from the middle of the data, one walks north at 2 m/s and climbs, one east, and one only climbs."""
    geod = Geod(ellps="WGS84")
    rows = []
    for k in range(5):
        time = pd.Timestamp("2021-01-01") + pd.Timedelta(seconds=10 * k)
        for name, azimuth, speed, climb in [("north", 0, 2, 15), ("east", 90, 2, 0), ("up", 0, 0, 15)]:
            rows.append((name, time, *geod.fwd(179.9995, 60, azimuth, 10 * k * speed)[:2], climb * k))
        rows += [(f"far{n}", time, 20 + n, -10 + k / 1e4, 0) for n in range(5)]
    frame = pd.DataFrame(rows, columns=["id", "time", "lon", "lat", "z"])
    groups = tg.Engine(tg.read(frame, z="z")).structure(100).groups()
    motion = groups[0].motion()
    same(motion.polarisation[1:], np.sqrt(0.5), 1e-4)
    same(motion.speed[1:], np.linalg.norm([2, 2, 3]) / 3, 1e-4)
    same(motion.loc[0, ["lon", "lat"]], [179.9995, 60])
    same(groups[0].roles().ahead[["north", "east", "up"]], np.array([1, 1, -2]) * 50 / 3 / np.sqrt(2), 1e-2)
    same(groups.leadership(0).dropna().correlation, [0], 1e-4)


def test_the_sheep(data_dir):
    tracks = tg.read(data_dir / "sheep_and_dog.csv")
    groups = tg.Engine(tracks.select([name for name in tracks.ids if "sheep" in name])).structure(5).groups()
    [row] = groups.measures(step=0.1).itertuples(index=False)
    assert row[:-1] == pytest.approx((55.19, 21.41, 1.533, 0.9083, 1.182), rel=3e-4)
    assert row.front == "sheep13"
    ahead = groups[0].roles(step=0.1).ahead.sort_values().round(3)
    assert ahead.iloc[[0, -1]].to_dict() == {"sheep05": -1.011, "sheep13": 0.839}


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        ("measures", {"step": 0}, "step=0 is too short"),
        ("leadership", {"max_delay": -1}, "max_delay=-1"),
        ("moves", {"window": 0}, "window=0"),
    ],
)
def test_refusals(call, options, message):
    with pytest.raises(ValueError, match=message):
        getattr(groups_of(wanderers(0, 2)), call)(**options)
