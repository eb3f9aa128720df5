import dataclasses

import herds
import numpy as np
import pandas as pd
import pytest
import validation
from hypothesis import given, settings
from scipy.sparse import csgraph

import trajgroup as tg
from scenes import MAX_GAP, scenes, tracks_of

pytestmark = pytest.mark.filterwarnings("ignore:Gaps longer than max_gap", "ignore:.*nearly the same pos")


def planted(sizes, spread, seed=0, steps=400):
    """Parties that wander at unit speed, each member jittering around its place in the party."""
    random = np.random.default_rng(seed)
    party = np.repeat(np.arange(len(sizes)), sizes)
    heading = random.uniform(0, 7, len(sizes)) + random.normal(0, 0.15, (steps, len(sizes))).cumsum(axis=0)
    centres = np.stack((np.cos(heading), np.sin(heading)), axis=2).cumsum(axis=0)
    centres += random.uniform(0, 40 * len(sizes) ** 0.5, (len(sizes), 2))
    offsets = random.uniform(-1, 1, (len(party), 2)) + random.normal(0, 0.15, (steps, len(party), 2))
    return centres[:, party] + spread * offsets, party


def suggested(tracks):
    engine = tg.Engine(tracks)
    s = engine.suggest()
    return s, engine.structure(s.eps, s.alpha).groups(s.m, s.delta)


@pytest.mark.parametrize("spread", [0.2, 1.5])
@pytest.mark.parametrize("sizes", [[5] * 6, [2] * 4 + [1] * 40, [25, 12, 9], [2, 3, 4, 1, 1], [2]])
def test_planted_parties_are_found(sizes, spread):
    xy, party = planted(sizes, spread)
    suggestion, groups = suggested(tg.Trajectories.from_arrays(xy))
    pairs = groups.association().query("share > 0.5")
    same = party[pairs.a] == party[pairs.b]
    assert same.all()
    assert same.sum() >= 0.9 * sum(n * (n - 1) // 2 for n in sizes)
    assert "beyond those that chance" in suggestion.reason


def test_independent_walks_are_said_to_be_so():
    suggestion, groups = suggested(tg.datasets.crowd(200, 400))
    assert "not clearly closer than by chance" in suggestion.reason
    assert groups.share_in_groups() < 0.25


def test_only_the_units_change_with_the_units():
    xy, _ = planted([4] * 5, 1)
    plain = tg.Engine(tg.Trajectories.from_arrays(xy)).suggest()
    scaled = tg.Engine(tg.Trajectories.from_arrays(xy * 1e-6, np.arange(400) * 1e3)).suggest()
    assert (scaled.eps * 1e6, scaled.delta / 1e3, scaled.m) == pytest.approx(
        (plain.eps, plain.delta, plain.m)
    )
    times = pd.date_range("2020-01-01", periods=400, freq="min")
    dated = tg.Engine(tg.Trajectories.from_arrays(xy, times)).suggest()
    assert dated.delta == pd.Timedelta(minutes=plain.delta)


def test_it_is_remembered_frozen_and_repeatable():
    engine = tg.Engine(tg.datasets.flock(30, 60))
    assert engine.suggest() is engine.suggest()
    assert engine.suggest() == tg.Engine(engine.tracks).suggest()
    with pytest.raises(dataclasses.FrozenInstanceError):
        engine.suggest().eps = 1


def test_an_outlier_and_a_parked_majority_do_not_set_the_distance():
    xy, party = planted([3] * 4, 1)
    parked = np.tile(np.random.default_rng(1).uniform(1000, 9000, (60, 2)), (len(xy), 1, 1))
    parked[7, 0] = 1e7
    suggestion, groups = suggested(tg.Trajectories.from_arrays(np.concatenate((xy, parked), axis=1)))
    assert suggestion.eps < 10
    assert {g.members for g in groups} == {tuple(np.flatnonzero(party == k)) for k in range(4)}


def test_a_vast_crowd_is_cropped_and_not_thinned():
    grid = np.stack(np.meshgrid(np.arange(170), np.arange(170)), axis=2).reshape(1, -1, 2)
    assert tg.Engine(tg.Trajectories.from_arrays(3.0 * np.repeat(grid, 2, axis=0))).suggest().eps == 1.5


def assert_usable(tracks):
    s = tg.Engine(tracks).suggest()
    assert 0 < s.eps < np.inf
    assert 0 <= s.alpha < s.delta < np.inf
    assert s.m >= 2


@settings(max_examples=settings().max_examples // 2)
@given(scenes(), MAX_GAP)
def test_it_never_fails(scene, max_gap):
    assert_usable(tracks_of(scene, max_gap))


@pytest.mark.parametrize(
    "xy",
    [
        np.zeros((1, 1, 2)),
        np.zeros((9, 4, 3)),
        np.arange(8).reshape(1, 4, 2),
        np.arange(8).reshape(4, 1, 2),
        np.where(np.repeat(np.eye(3), 2, axis=0)[..., None], np.arange(12).reshape(6, 1, 2), np.nan),
    ],
    ids=["one fix", "one place", "one instant", "one entity", "never together"],
)
def test_data_without_company(xy):
    assert_usable(tg.Trajectories.from_arrays(xy))


@pytest.mark.parametrize(("scene", "reference"), [("eth", 0.84), ("zara01", 0.90), ("students03", 0.75)])
def test_labelled_pedestrians(data_dir, scene, reference):
    result = validation.validate(data_dir, scene)
    assert round(result["tuned"].f1, 2) >= reference
    assert result["suggested"].f1 >= reference - 0.04


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("files", "low", "high"),
    [
        ("starkey_cattle_1993.csv", 100, 400),
        ("goats/*.csv", 4, 30),
        ("movebank_buffalo.csv.gz", 100, 1500),
        ("spatsoc.csv", 50, 500),
        ("ais_new_york.csv", 50, 500),
        ("trajectorytools_100.npy", 100, 250),
    ],
)
def test_real_animals_and_ships(data_dir, files, low, high):
    suggestion, groups = suggested(tg.read(sorted(data_dir.glob(files))))
    assert bool(suggestion.caution) == files.endswith(".npy")  # Those fish are filmed too briefly to tell.
    assert low <= 2 * suggestion.eps <= high
    assert 0.1 < groups.share_in_groups() < 0.9


def test_scipy_is_given_indices_of_32_bits(monkeypatch):
    """From 1.13 to 1.17.0, minimum_spanning_tree refuses any others."""
    spanning_tree = csgraph.minimum_spanning_tree
    index_types = set()

    def record(graph):
        compressed = graph.tocsr()
        index_types.update((compressed.indices.dtype.name, compressed.indptr.dtype.name))
        return spanning_tree(graph)

    monkeypatch.setattr(csgraph, "minimum_spanning_tree", record)
    tg.Engine(tg.datasets.flock(20, 30)).suggest()
    assert index_types == {"int32"}


def test_alpha_bridges_the_breaks_of_wild_fixes_and_is_zero_without_them():
    xy, party = planted([2] * 6, 0.2)
    assert tg.Engine(tg.Trajectories.from_arrays(xy)).suggest().alpha == 0
    xy = np.repeat(xy, 4, axis=0)
    xy[::7, ::2] += 20  # Each of these breaks a link for just under two steps.
    suggestion, groups = suggested(tg.Trajectories.from_arrays(xy))
    assert 1.5 <= suggestion.alpha <= 2.5
    assert herds.f1(groups, party[None]) > 0.95


def test_breaks_between_strangers_are_no_evidence_for_alpha():
    assert tg.Engine(tg.datasets.crowd(50, 400)).suggest().alpha == 0


def collared(herd, every=30, noise=10, in_step=True):
    return herds.collared(herd, 0, every, noise, in_step)


@pytest.mark.parametrize("make", [herds.loners, herds.trail, herds.migration])
def test_it_says_first_that_there_is_no_company(make):
    suggestion = tg.Engine(collared(make(0))).suggest()
    assert suggestion.caution.startswith("No distance clearly beats chance.")
    assert ("migration" in suggestion.caution) == (make is herds.migration)
    assert suggestion.reason.startswith(suggestion.caution)
    assert suggestion._repr_html_().startswith("<p><b>No distance")
    assert (suggestion.alpha, suggestion.alternatives) == (pd.Timedelta(0), ())


@pytest.mark.parametrize(
    ("make", "every", "noise", "caution"),
    [
        (herds.migrating_pairs, 15, 10, ""),
        (herds.parties, 120, 10, "The fixes are too sparse"),
        (lambda seed: herds.parties(seed, 1, (25, 15)), 1, 20, ""),
    ],
    ids=["on a migration", "sparse", "noisy but dense"],
)
def test_company_is_found_and_only_sparse_fixes_are_doubted(make, every, noise, caution):
    herd = make(0)
    suggestion, groups = suggested(collared(herd, every, noise))
    assert suggestion.caution.partition(" for ")[0] == caution
    assert suggestion.alternatives == ()
    assert herds.f1(groups, herd.parties[0]) > 0.9


def test_a_few_fixes_are_doubted():
    xy, _ = planted([3] * 4, 1, steps=5)
    assert "too few fixes" in tg.Engine(tg.Trajectories.from_arrays(xy)).suggest().caution


@pytest.mark.parametrize("noise", [0.5, 2], ids=["by their distance", "only by staying near"])
def test_mothers_and_calves_are_offered_within_their_herds(noise):
    herd = herds.mothers_and_calves(0, days=4)
    engine = tg.Engine(collared(herd, 10, noise))
    loose = engine.suggest()
    [close] = loose.alternatives
    assert "closer company" in loose.reason
    assert close.delta >= loose.delta
    for s, party in zip((close, loose), herd.parties, strict=True):
        assert herds.f1(engine.structure(s.eps, s.alpha).groups(s.m, s.delta), party) > 0.9


def test_clans_of_large_herds_are_offered():
    """Each animal's nearest neighbours are all in its own herd."""
    random = np.random.default_rng(0)
    clans = 10 * herds.roam(random, 4000, 3)
    centres = np.repeat(clans, 3, axis=1) + 100 * herds.wobble(random, (4000, 9, 2), 600)
    xy = np.repeat(centres, 10, axis=1) + 2 * herds.wobble(random, (4000, 90, 2), 30)
    suggestion = tg.Engine(tg.Trajectories.from_arrays(xy[::10])).suggest()
    [loose] = suggestion.alternatives
    assert 4 < 2 * suggestion.eps < 60
    assert 200 < 2 * loose.eps < 1000


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("file", ["movebank_cranes.csv", "producers/trackmate.csv"])
def test_real_files_without_company(data_dir, file):
    assert "beats chance" in tg.Engine(tg.read(data_dir / file)).suggest().caution
