import pytest


@pytest.fixture(autouse=True)
def _many_runs(no_reports):
    pass
