import os
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fleetram.flows.startup import collect_less_often
from tests.programs import command, copy_ship

pytest_plugins = ["tests.quick", "tests.blank_store", "tests.declared_reads"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Tests already run side by side, and their tiny tables gain nothing from more threads.
for variable in ("FLEETRAM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

collect_less_often()

ROOT = Path(__file__).resolve().parent.parent


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share costly fixtures go to one process, and the slowest folders go first."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            is_report = item.path.parent.name == "reports"
            item.add_marker(pytest.mark.xdist_group("reports" if is_report else item.module.__name__))
    order = ["flows", "reports", "tests", "warehouse", "app", "board", "evaluation"]
    items.sort(key=lambda item: (*order, item.path.parent.name).index(item.path.parent.name))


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
def no_reports(monkeypatch):
    """Spares a fifth of each run, in tests that neither read the reports nor try odd data on them."""

    def write_reports(folder, on_failure):
        return ()

    monkeypatch.setattr("fleetram.flows.steps.write_reports", write_reports)


@pytest.fixture
def cli(capsys):
    return partial(command, capsys)
