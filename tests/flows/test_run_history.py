"""The view `runs`, what is announced after a run, and the tables for unattended runs."""

import json
import re

import pytest

import fleetram
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.news import unannounced
from fleetram.flows.headlines import RunLines
from tests.flows.nights import FIRST_LOG, HEADER, SECOND_LOG, deliver_second, first_night
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")


def test_idle_and_failed_runs_show_though_the_warehouse_is_untouched(night, cli):
    warehouse = night.root / "warehouse.duckdb"
    before = warehouse.read_bytes()
    night.run()
    night.edit("program.toml", "required_ao", '"it\'s 요구"')
    assert cli("run", night.root, "--direct").code == 2
    assert warehouse.read_bytes() == before

    runs = json.loads(cli("sql", night.root, "from RUNS", "--format", "json").out)
    assert [(run["mode"], run["status"], run["run_id"], run["files_loaded"]) for run in runs] == [
        ("direct", "completed", 1, 1),
        ("direct", "idle", None, 0),
        ("direct", "failed", None, None),
    ]
    assert "it's 요구" in runs[2]["error"]
    assert (
        fleetram.sql(night.root, "select count(*) from main.runs where ended_at > started_at").iat[0, 0] == 3
    )

    night.edit("program.toml", '"it\'s 요구"', "required_ao")
    (night.root / "inbox/maintenance-2.csv").write_text("no,known,header\n1,2,3\n")
    assert night.run().column("select status from runs") == ["completed", "idle", "failed", "partial"]


def test_torn_line_in_the_log_costs_only_itself(night):
    with (night.root / ".fleetram/runs.jsonl").open("ab") as log:
        log.write(b'\n{"key": "torn", "star')
    assert fleetram.sql(night.run().root, "from runs")["status"].tolist() == ["completed", "idle"]


def test_final_evaluation_is_made_once_and_again_for_a_late_record(tmp_path):
    program = first_night(tmp_path)
    for as_of in ("2024-01-01T12:00", "2024-01-01", "2024-01-02", None):
        program.run(as_of)
    assert program.column("select is_final from evaluations") == [False, True]
    assert deliver_second(program).run().column("select is_final from evaluations") == [False, True, True]


def news(program):
    with unannounced(Folder(program.root), program.summary.refused_files) as items:
        return {item.kind: item.details for item in items}


def test_doubt_that_begins_to_hold_is_told_once_in_serves_line_and_in_the_news(night):
    news(night.run())
    lines = RunLines(Folder(night.root))
    # No source reads this file, so nobody knows what it hides.
    night.write("inbox/other.csv", SECOND_LOG).run()
    holding = night.column("select doubt_id from doubts where is_holding")
    assert [each["doubt_id"] for each in news(night)["doubts.holding"]["doubts"]] == holding
    (line,) = lines.new("UTC")
    assert re.search(f"direct: completed .* P: .*now holds? the result.*: {holding[0]} ", line)
    assert "inbox/other.csv" in line

    night.write("inbox/maintenance-3.csv", HEADER + "3,A,2024-01-01 20:00,0.1").run()
    assert "doubts.holding" not in news(night)
    assert ["doubt" in line for line in lines.new("UTC")] == [False]


def test_verdict_on_another_requirement_is_told(tmp_path):
    program = make_program(tmp_path, FIRST_LOG, evaluation="required_mttr_hours = 2.2")
    news(program.run())
    lines = RunLines(Folder(program.root))
    # Repairs of 2 h, and then of 2 h and 3 h.
    change = news(deliver_second(program).run())["requirement-verdict.changed"]
    assert (change["previous_verdict"], change["verdict"], change["estimate"]) == ("met", "not_met", 2.5)
    assert "P: the verdict on MTTR changed from MET to NOT MET." in next(lines.new("UTC"))


def test_each_change_is_announced_once_even_if_another_run_made_it(night):
    assert news(night.run())["verdict.changed"]["previous_verdict"] is None
    assert news(night.run()) == {}

    deliver_second(night).append("inbox/maintenance-2.csv", "3,A,never,1").run()
    night.write("inbox/maintenance-3.csv", "no,known,header\n1,2,3").run()
    with pytest.raises(ConnectionError), unannounced(Folder(night.root), night.summary.refused_files):
        raise ConnectionError
    found = news(night)
    assert set(found) - {"doubts.holding"} == {
        "verdict.changed",
        "evaluation.final",
        "rows.rejected",
        "files.refused",
    }
    change = found["verdict.changed"]
    assert (change["previous_verdict"], change["verdict"]) == ("met", "not_met")
    assert (change["previous_ao"], change["ao"]) == pytest.approx((22 / 24, 19 / 24))
    assert found["rows.rejected"]["rows_rejected"] == 1
    assert news(night) == {}


def test_asset_that_falls_below_is_announced_though_the_fleet_does_not(tmp_path):
    log = HEADER + "1,A,2024-01-01 01:00,1"
    program = make_program(tmp_path, log, evaluation="required_ao = 0.9", assets=("A", "B"))
    news(program.run())
    found = news(deliver_second(program).run())
    assert "verdict.changed" not in found
    (change,) = found["asset-verdicts.changed"]["changes"]
    assert (change["asset"], change["previous_verdict"], change["verdict"]) == ("A", "met", "not_met")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ('[schedule]\ncron = "nightly"', "`schedule.cron`: 'nightly' is not a cron schedule; write five"),
        ('[schedule]\ncron = "0 0 2 * * *"', "write five fields"),
        ('[schedule]\nname = "a/b"', "`schedule.name`"),
        ("[schedule]\nretries = -1", "`schedule.retries`"),
        ('[cluster]\nscheduler = "127.0.0.1"', "tcp://HOST:8786"),
        ('[cluster]\nscheduler = "http://127.0.0.1:8787"', "tcp://HOST:8786"),
        ('[cluster]\nscheduler = "tcp://127.0.0.1:port"', "tcp://HOST:8786"),
    ],
)
def test_wrong_setting_is_named_before_any_server_starts(tmp_path, cli, table, expected):
    outcome = cli("serve", first_night(tmp_path, extra=table).root)
    assert (outcome.code, expected in outcome.err) == (2, True), outcome.err
