"""Results as files: whole, and with users' text as text."""

import csv
from datetime import datetime, timedelta

import openpyxl
import pyarrow.parquet as pq
import pytest

from fleetram.reports.exports import export_views, write_query
from fleetram.schemas.errors import UsageError
from fleetram.schemas.views.catalog import VIEWS
from tests.programs import make_program

TEXTS = ["=1+1", "001", "조타기", "<r>x</r>", "-5", 'a,"b"\nc', "http://x.test"]
QUERY = "select unnest([{}]) as text, 12345678901234567 as big, 1.5 as n, 2 as n".format(
    ", ".join(f"'{each}'" for each in TEXTS)
)


def written(program, cli, path, query=QUERY):
    assert cli("sql", program.root, query, "--output", path).code == 0
    return path


def test_a_workbook_keeps_text_and_every_digit(evaluated_ship, cli, tmp_path):
    header, *rows = openpyxl.load_workbook(written(evaluated_ship, cli, tmp_path / "a.XLSX")).active
    assert [cell.value for cell in header] == ["text", "big", "n", "n_1"]
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in TEXTS]
    assert [cell.value for cell in rows[0][1:]] == ["12345678901234567", 1.5, 2]


def test_a_workbook_has_local_times_and_goes_on_to_further_sheets(evaluated_ship, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("fleetram.reports.exports._ROWS_ON_A_SHEET", 15)
    path = written(evaluated_ship, cli, tmp_path / "a.xlsx", "select started_at from events order by all")
    book = openpyxl.load_workbook(path)
    assert [sheet.max_row - 1 for sheet in book] == [15, 15, 5]
    assert book.active["A2"].value == datetime(2012, 4, 18, 10)


def test_csv_has_the_mark_and_no_formula(evaluated_ship, cli, tmp_path):
    path = written(evaluated_ship, cli, tmp_path / "a.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbftext,")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert [row["text"] for row in csv.DictReader(file)] == ["'=1+1", *TEXTS[1:4], "'-5", *TEXTS[5:]]


def test_parquet_is_exact(evaluated_ship, cli, tmp_path):
    table = pq.read_table(written(evaluated_ship, cli, tmp_path / "a.parquet"))
    assert (table["text"].to_pylist(), table["big"][0].as_py()) == (TEXTS, 12345678901234567)


@pytest.mark.parametrize(
    ("name", "query", "words"),
    [("a.txt", QUERY, "must end in .xlsx"), ("a.xlsx", "select repeat('x', 40000) as long", "in `long`")],
    ids=["ending", "long cell"],
)
def test_what_cannot_be_written_whole_leaves_no_file(evaluated_ship, cli, tmp_path, name, query, words):
    outcome = cli("sql", evaluated_ship.root, query, "--output", tmp_path / name)
    assert (outcome.code, words in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


def test_export_writes_every_view(evaluated_ship, cli, tmp_path):
    assert cli("export", evaluated_ship.root, "--output", tmp_path).code == 0
    assert {path.name for path in tmp_path.iterdir()} == {f"{view.name}.csv" for view in VIEWS}
    assert len((tmp_path / "events.csv").read_bytes().splitlines()) == 1 + 35
    assert "Did you mean events?" in cli("export", evaluated_ship.root, "--view", "event").err


def test_a_runs_workbook_says_where_it_is_cut_and_export_has_all(tmp_path, cli):
    rows = [
        f"M{at},A,2024-01-{at // 1440 + 1:02} {at // 60 % 24:02}:{at % 60:02},0.001" for at in range(10_005)
    ]
    program = make_program(
        tmp_path, "\n".join(["record_id,asset,started_at,repair_hours", *rows]), end="2024-01-07"
    )
    book = openpyxl.load_workbook(program.run().root / "reports" / "P.xlsx", read_only=True)
    sheet = list(book["Failures that count"].values)
    book.close()
    assert len(sheet) == 4 + 10_000
    assert "The first 10,000 of 10,005 rows are shown" in sheet[2][0]
    assert cli("export", tmp_path, "--view", "events", "--format", "parquet").code == 0
    assert pq.read_metadata(tmp_path / "export" / "events.parquet").num_rows == 10_005


def test_parquet_has_intervals_as_durations_and_refuses_what_it_cannot_hold(evaluated_ship, cli, tmp_path):
    query = "select unnest([timestamp '2024-01-03 01:30' - date '2024-01-01', null, -interval 2 hour]) as d"
    table = pq.read_table(written(evaluated_ship, cli, tmp_path / "a.parquet", query))
    assert table["d"].to_pylist() == [timedelta(hours=49.5), None, timedelta(hours=-2)]
    with pytest.raises(UsageError, match="Cast it to varchar"):
        write_query(evaluated_ship.root, "select [interval 1 day] as d", tmp_path / "b.parquet")
    assert not (tmp_path / "b.parquet").exists()


@pytest.mark.parametrize("name", ["inbox/maintenance.csv", "inbox/new.csv", "rulings.csv", "agenda.xlsx"])
def test_no_output_lands_on_the_programs_own_files(evaluated_ship, cli, name):
    root = evaluated_ship.root
    for command in (("sql", root, "select 1"), ("pack", root, 1)):
        outcome = cli(*command, "--output", root / name)
        assert (outcome.code, "somewhere else" in outcome.err) == (2, True)


def test_a_list_in_a_csv_file_is_json(evaluated_ship, cli, tmp_path):
    path = written(evaluated_ship, cli, tmp_path / "a.csv", "select [date '2024-01-02'] as days")
    assert list(csv.reader(path.read_text("utf-8-sig").splitlines())) == [["days"], ['["2024-01-02"]']]


def test_an_export_that_a_run_overtakes_is_of_one_evaluation(tmp_path, monkeypatch, no_reports):
    program = make_program(tmp_path, "asset,started_at,repair_hours\nA,2024-01-01 01:00,2").run()
    runs = [lambda: program.edit("inbox/maintenance.csv", ":00,2", ":00,6").run()]

    def write_then_run(*given):
        count = write_query(*given)
        while runs:
            runs.pop()()
        return count

    monkeypatch.setattr("fleetram.reports.exports.write_query", write_then_run)
    paths = export_views(tmp_path, tmp_path / "export", "parquet", ["availability", "fleet_availability"])
    assert [pq.read_table(path)["down_hours"].to_pylist() for path in paths] == [[6], [6]]
