import os
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.programs import command, copy_ship

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Tests already run side by side, and their tiny tables gain nothing from more threads.
for variable in ("FLEETRAM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public logs are not beside this checkout, in ../shared/data")
    return folder


@pytest.fixture
def ship(tmp_path):
    """The ship case, not yet run."""
    return copy_ship(tmp_path / "ship")


@pytest.fixture(scope="session")
def evaluated_ship(tmp_path_factory):
    """The ship case after one run. Tests share it, so they must not change it."""
    return copy_ship(tmp_path_factory.mktemp("ship")).run()


@pytest.fixture
def cli(capsys):
    return partial(command, capsys)
