import warnings

import pytest

import trajgroup as tg


@pytest.fixture(autouse=True)
def no_unexpected_warnings(request):
    """A test fails on a warning that it does not expect, unless it has a filter of its own."""
    with warnings.catch_warnings():
        if not request.node.get_closest_marker("filterwarnings"):
            warnings.simplefilter("error", UserWarning)
            warnings.simplefilter("error", RuntimeWarning)
            warnings.filterwarnings("ignore", "There is only one entity")  # Most small examples have one.
        yield


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and give the path."""

    def save(content, name="herd.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(write):
    """Read text or bytes as the file herd.csv."""
    return lambda content, **options: tg.read(write(content), **options)


@pytest.fixture
def refusal(read, tmp_path):
    """The message with which a file is refused. It must not give away the file's folder."""

    def message(content, **options):
        with pytest.raises(tg.InputError) as caught:
            read(content, **options)
        assert tmp_path.name not in str(caught.value)
        return str(caught.value)

    return message


@pytest.fixture
def choices(write):
    """The choices that are offered for a file, each of which must load."""

    def offered(content, **options):
        source = write(content) if isinstance(content, str | bytes) else content
        with pytest.raises(tg.InputError) as caught:
            tg.read(source, **options)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            for choice in caught.value.choices:
                assert f": {len(tg.read(source, **choice.options)):,} entit" in choice.label
        return caught.value.choices

    return offered


@pytest.fixture
def fixes():
    """Tracks as a list of (id, time, *position) in the user's own terms."""

    def listed(tracks):
        runs = tracks.runs
        axes = [axis.round(7).tolist() for axis in tracks.space.to_user(runs.positions).values()]
        names = tracks.names[runs.entity.repeat(runs.first[1:] - runs.first[:-1])]
        return list(zip(names, tracks.clock.times(runs.times).tolist(), *axes, strict=True))

    return listed


@pytest.fixture
def presence():
    """Tracks as a list of (id, start, end), one for each run."""

    def listed(tracks):
        runs = tracks.runs
        time = tracks.clock.time
        intervals = zip(runs.entity, runs.start, runs.end, strict=True)
        return [(tracks.names[entity], time(start), time(end)) for entity, start, end in intervals]

    return listed
