"""Real logs, read in place through a program file alone, against figures computed apart from fleetram."""

import pytest

from tests.programs import Program


def evaluate(root, files, period, source):
    text = f"""
    [program]
    name = "Public log"
    [[period]]
    id = "P"
    {period}
    [[rule]]
    id = "all"
    when = "true"
    score = "F1"
    [[source]]
    table = "maintenance"
    files = '{files}'
    {source}
    """
    return Program(root).write("program.toml", text).run()


def test_elevators(tmp_path, shared_data):
    program = evaluate(
        tmp_path,
        shared_data / "elevators" / "elevators_outage*.csv",
        "start = 2018-03-01\nend = 2018-04-30",
        'columns = { asset = "elevator", started_at = "out_of_service", ended_at = "first_missed" }',
    )
    fleet = program.one("from fleet_availability")
    assert (fleet["assets"], fleet["failures"]) == (280, 2939)
    assert fleet["down_hours"] == pytest.approx(18_594.688, abs=5e-4)
    assert (1 - fleet["ao_summed"]) * fleet["total_hours"] == pytest.approx(18_747.085, abs=5e-4)
    assert fleet["ao"] == pytest.approx(0.954638, abs=5e-7)
    assert program.column("select count(*) from events where is_open") == [8]
    assert "no_register" in program.codes()


def test_lanl(tmp_path, shared_data):
    program = evaluate(
        tmp_path,
        shared_data / "lanl" / "failures.csv",
        "start = 2004-01-01\nend = 2004-12-31",
        'columns = { asset = ["System", "nodenum"], started_at = "Prob Started", ended_at = "Prob Fixed" }',
    )
    fleet = program.one("from fleet_availability")
    assert fleet["failures"] == 4178
    assert fleet["down_hours"] == pytest.approx(50_654.167, abs=5e-4)
    counts = program.one("from files")
    assert (counts["rows_read"], counts["rows_repeated"]) == (23_739, 25)
