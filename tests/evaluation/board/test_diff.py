import math
from random import Random

import pytest

from fleetram.evaluation.audit.diff import diff
from fleetram.evaluation.program.folder import Folder
from tests.evaluation.board.crowded_logs import crowded_program, random_log, write_logs
from tests.programs import make_program

RULINGS = "record_id,asset,score,decided_by,decided_on,reason"
RULES = """
[[rule]]
id = "minor"
when = "code = 'minor'"
score = "F3"
[[rule]]
id = "failure"
when = "true"
score = "F1"
"""


def assert_adds_up(result):
    for name in ("ao_change", "down_hours_change"):
        assert math.fsum(part[name] for part in result["parts"]) == pytest.approx(result[name], abs=1e-11)


def test_each_hour_goes_to_what_changed(tmp_path):
    log = """
    record_id,asset,started_at,code,repair_hours
    steady,A,2024-01-01 00:00,,10
    mended,A,2024-01-02 00:00,,10
    gone,A,2024-01-03 00:00,,3
    minor,A,2024-01-04 00:00,minor,4
    open,A,2024-01-09 20:00,,
    """
    program = make_program(tmp_path, log, end="2024-01-10", rules=RULES)
    paper = "\n".join(f"paper{hours},A,2024-01-06,{hours}" for hours in (5, 6, 7))
    program.write("inbox/maintenance-paper.csv", f"record_id,asset,started_at,repair_hours\n{paper}")
    program.run(as_of="2024-01-09")
    program.edit("inbox/maintenance.csv", "gone,A,2024-01-03 00:00,,3", "new,A,2024-01-01 08:00,,3")
    program.edit("inbox/maintenance.csv", "02 00:00,,10", "02 00:00,,8").edit("program.toml", '"F3"', '"F2"')
    rulings = [f"paper{hours},A,no_test,Chair,2024-02-01,Cancelled" for hours in (5, 7)]
    program.write("rulings.csv", "\n".join([RULINGS, *rulings])).run()

    result = diff(Folder(tmp_path))
    hours = {(part["change"], part.get("record_id")): part["down_hours_change"] for part in result["parts"]}
    assert hours == {
        ("record_added", "new"): 1,
        ("record_changed", "mended"): -2,
        ("record_removed", "gone"): -3,
        ("rule", "minor"): 4,
        ("ruling", "paper5"): -5,
        ("ruling", "paper7"): -7,
        ("test_time", "open"): 24,
        ("total_time", None): 0,
    }
    assert result["ao_change"] == pytest.approx(45 / 216 - 57 / 240)
    assert_adds_up(result)


def test_the_parts_add_up_in_crowded_logs(tmp_path):
    random = Random(3)
    logs = {f"A{number}": random_log(random) for number in range(80)}
    program = crowded_program(tmp_path, logs).run(as_of="2024-01-02")
    write_logs(program, {asset: [*log[:-1], *random_log(random)[:2]] for asset, log in logs.items()})
    rulings = [f"M0,{asset},{random.choice(['F2', 'F3', 'no_test'])},Chair,2024-02-01,Why" for asset in logs]
    program.write("rulings.csv", "\n".join([RULINGS, *rulings])).run()

    result = diff(Folder(tmp_path), "P", by="asset")
    assert_adds_up(result)
    changes = program.rows(
        "select asset, sum(if(evaluation_id = 1, -1, 1) * down_hours) as hours from availability_history"
        " where period = 'P' group by asset"
    )
    assert sum(row["hours"] != 0 for row in changes) > len(logs) / 2
    for row in changes:
        parts = [part["down_hours_change"] for part in result["parts"] if part.get("asset") == row["asset"]]
        assert sum(parts) == pytest.approx(row["hours"])
    for by in ("record", "function", "rule"):
        assert_adds_up(diff(Folder(tmp_path), "P", "Q", by=by))


def test_two_periods_show_what_a_corrective_action_did(tmp_path):
    log = """
    asset,started_at,equipment,repair_hours
    A,2024-01-01 00:00,pump,6
    A,2024-01-01 08:00,pump,6
    A,2024-01-01 20:00,radar,3
    A,2024-01-02 00:00,radar,12
    """
    make_program(tmp_path, log, extra='[[period]]\nid = "1"\nstart = 2024-01-02\nend = 2024-01-03').run()
    parts = diff(Folder(tmp_path), "P", "period:1")["parts"]
    assert [
        (each["equipment"], each["before_records"], each["after_records"], each["ao_change"])
        for each in parts
    ] == [
        ("pump", 2, 0, 12 / 24),
        ("radar", 1, 1, 3 / 24 - 12 / 48),
    ]
