import pytest


@pytest.fixture(autouse=True, scope="module")
def no_reports(evaluated_ship):
    """These tests make many runs and read no report. The shared ship is run first, and keeps its own."""

    def write_reports(*arguments):
        return ()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fleetram.flows.steps.write_reports", write_reports)
        yield
