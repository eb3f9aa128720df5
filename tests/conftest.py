import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import manual

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.hookimpl(tryfirst=True)
def pytest_xdist_auto_num_workers(config):
    """Folders of tests use every core. Single files run in this process, which starts sooner."""
    if not any(Path(argument).is_dir() for argument in config.args):
        return 0
    return None


@pytest.fixture(scope="module")
def kernel():
    with manual.kernel() as running:
        yield running


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real tracking files, which are not part of the project."""
    folder = os.environ.get("TRAJGROUP_DATA")
    if not folder:
        pytest.skip("TRAJGROUP_DATA does not name a folder of real tracking files")
    return Path(folder)
