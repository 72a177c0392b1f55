import csv
import io
import json
import subprocess
import sys

import pytest

from tests.programs import make_program

HEAVY = {"prefect", "pandas", "pandera", "numpy", "scipy", "pyarrow", "numba", "jinja2"}


def imported_by(*arguments):
    """The heavy packages that a command loads, in a process of its own."""
    command = [sys.executable, "-X", "importtime", "-m", "fleetram", *map(str, arguments)]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Traceback" not in finished.stderr
    return HEAVY & {
        line.rpartition("|")[2].strip().partition(".")[0] for line in finished.stderr.splitlines()
    }


def test_commands_load_only_what_they_need(ship):
    assert imported_by("--help") == set()
    assert imported_by("run", ship.root, "--direct") >= {"pandera"}
    assert imported_by("run", ship.root, "--direct") == set()
    assert imported_by("sql", ship.root, "from availability") == set()


def test_a_direct_run_does_not_import_prefect(ship):
    assert "prefect" not in imported_by("run", ship.root, "--direct")


def test_demo_ends_with_the_verdict_and_says_what_is_made_up(tmp_path, cli):
    outcome = cli("demo", tmp_path, "--direct")
    assert outcome.code == 0
    for text in ("90.03 %", "85.53 %", "1.0 h of down time to spare"):
        assert text in outcome.out
    assert "MET, but not demonstrated" in outcome.out.splitlines()[-1]
    assert "made up" in outcome.err
    assert cli("demo", tmp_path, "--direct").out == outcome.out


def test_demo_leaves_other_folders_alone(tmp_path, cli):
    before = (make_program(tmp_path).root / "program.toml").read_text(encoding="utf-8")
    assert cli("demo", tmp_path, "--direct").code == 2
    assert (tmp_path / "program.toml").read_text(encoding="utf-8") == before


def test_check_names_a_bad_cell_and_stores_nothing(ship, cli):
    ship.edit("inbox/maintenance.csv", "burst,1.5", "burst,soon")
    before = set(ship.root.rglob("*"))
    outcome = cli("check", ship.root)
    assert outcome.code == 0
    assert "inbox/maintenance.csv, row 3, repair_hours = 'soon'" in outcome.out
    assert set(ship.root.rglob("*")) == before
    assert cli("check", ship.root, "--strict").code == 1


def test_rejected_rows_fail_only_a_strict_run(ship, cli):
    ship.edit("inbox/maintenance.csv", "burst,1.5", "burst,-1.5")
    outcome = cli("run", ship.root, "--direct")
    assert (outcome.code, "1 rejected" in outcome.err) == (0, True)
    assert "Provisional  1 rejected row" in outcome.out
    assert cli("run", ship.root, "--direct", "--strict").code == 1


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["run", "{empty}"], "no program.toml"),
        (["sql", "{empty}", "from events"], "no program.toml"),
        (["run", "{ship}", "--as-of", "yesterday"], "2024-03-01"),
        (["sql", "{ship}", "select nonsense from events"], "nonsense"),
        (["sql", "{ship}", "drop view events"], "only reads"),
        (["sql", "{ship}", "select 1; select 2"], "one query"),
        (["sql", "{ship}", "copy events to '{empty}/out.csv'"], "only reads"),
        (["sql", "{ship}", "from read_text('{ship}/program.toml')"], "disabled"),
        (["sql", "{ship}", "select description::int from events"], "convert"),
        (["withdraw", "{ship}", "inbox/maintenence.csv"], "inbox/maintenance.csv"),
    ],
)
def test_a_wrong_call_exits_with_2(evaluated_ship, tmp_path, cli, arguments, hint):
    outcome = cli(*(each.format(empty=tmp_path, ship=evaluated_ship.root) for each in arguments))
    assert (outcome.code, outcome.out) == (2, "")
    assert hint in outcome.err


@pytest.mark.parametrize(
    ("variable", "value"),
    [("FLEETRAM_MEMORY_LIMIT", "lots"), ("FLEETRAM_THREADS", "all"), ("FLEETRAM_THREADS", "0")],
)
def test_a_wrong_resource_limit_is_named(evaluated_ship, cli, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    outcome = cli("sql", evaluated_ship.root, "from files")
    assert (outcome.code, variable in outcome.err) == (2, True)


def test_sql_formats(evaluated_ship, cli):
    query = "select started_at, -repair_hours as hours, ended_at, '=1+1 [red]\x1b' as note from events"
    query += " where record_id = 'M-002'"

    def output(name):
        return cli("sql", evaluated_ship.root, query, "--format", name).out

    assert json.loads(output("json")) == [
        {"started_at": "2012-04-20T09:00:00+09:00", "hours": -1.5, "ended_at": None, "note": "=1+1 [red]\x1b"}
    ]
    assert list(csv.reader(io.StringIO(output("csv"))))[1][1:] == ["-1.5", "", "'=1+1 [red]\x1b"]
    assert output("table").splitlines()[2].endswith("=1+1 [red]\\x1b")
    assert json.loads(cli("sql", evaluated_ship.root, "from rejects", "--format", "json").out) == []


def test_an_ao_just_short_of_the_requirement_does_not_read_as_reaching_it(cli, tmp_path):
    # 1 - 2.40096 / 24 = 0.89996.
    log = "asset,started_at,repair_hours\nA,2024-01-01 01:00,2.40096"
    program = make_program(tmp_path, log, evaluation="required_ao = 0.9")
    assert "89.996 %, 90.00 % required" in cli("run", program.root, "--direct").out
