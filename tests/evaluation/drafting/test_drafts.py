"""From an unknown export to a first Ao."""

from datetime import date, datetime

import openpyxl
import pytest

from fleetram.reports.starter import start_program
from fleetram.schemas.errors import FileRefusedError, UsageError
from fleetram.schemas.program import parse_program
from tests.programs import Program

pytestmark = pytest.mark.usefixtures("no_reports")


@pytest.fixture
def start(tmp_path):
    def start(content, name="export.csv", **hints):
        log = tmp_path / name
        log.write_text(content, encoding="utf-8")
        return start_program(tmp_path / "p", log, **hints)

    return start


def source_of(draft):
    return parse_program(draft.text.encode()).sources[0]


def down_hours(tmp_path):
    return Program(tmp_path / "p").run().one("from fleet_availability")["down_hours"]


def test_elevators(tmp_path, shared_data):
    draft = start_program(tmp_path, shared_data / "elevators/elevators_outage-05-21.csv")
    assert any(doubt.startswith('ended_at = "first_missed"') for doubt in draft.doubts)
    program = Program(tmp_path).edit("program.toml", "2018-02-14", "2018-03-01")
    fleet = (
        program.edit("program.toml", "end = 2018-05-22", "end = 2018-04-30")
        .run()
        .one("from fleet_availability")
    )
    assert (fleet["failures"], fleet["ao"]) == (2939, pytest.approx(0.954638, abs=5e-7))


def test_lanl(tmp_path, shared_data):
    draft = start_program(tmp_path, shared_data / "lanl/failures.csv")
    source = source_of(draft)
    assert (source.date_order, source.columns["started_at"], source.columns["ended_at"]) == (
        "mdy",
        "Prob Started",
        "Prob Fixed",
    )
    assert "repair_hours" not in source.columns
    assert any('["System", "nodenum"]' in doubt for doubt in draft.doubts)
    assert Program(tmp_path).run().one("from files")["rows_rejected"] == 0


def test_gpu_servers(tmp_path, shared_data):
    start_program(tmp_path, shared_data / "gpu_servers/fault_trace.json", time_origin=date(2024, 3, 30))
    program = Program(tmp_path).edit("program.toml", "# fleet_size = 10", "fleet_size = 400").run()
    fleet = program.one("from fleet_availability")
    assert (fleet["failures"], fleet["total_hours"]) == (584, 400 * 349 * 24)
    assert fleet["down_hours"] == pytest.approx(77_551.73, abs=5e-3)
    assert fleet["ao"] == pytest.approx(0.976853, abs=5e-7)


def test_excavators(tmp_path, shared_data):
    draft = start_program(tmp_path, shared_data / "excavators/excavators.csv")
    assert any("Ao cannot" in doubt for doubt in draft.doubts)
    program = Program(tmp_path).run()
    counts = program.one("from files")
    assert (counts["rows_read"], counts["rows_repeated"], counts["rows_rejected"]) == (5485, 358, 0)
    assert program.one("from fleet_availability")["ao"] is None


@pytest.mark.parametrize(
    "content",
    [
        "Export of 3 May\nWO;Tail No;Opened;Due;Closed\n1;T1;13.04.2012 08:00;20.04.2012;13.04.2012 10:00\n"
        "2;T1;14.04.2012 08:00;20.04.2012;14.04.2012 09:00\n",
        "Vehicle,Date,Start,End\nV1,2012-04-13,08:00,10:00\nV2,2012-04-14,08:00,09:00\n",
        "Unit,Failure date,Downtime (min)\nV1,2012-04-13 08:00,120\nV2,2012-04-14 08:00,60\n",
        "호선,발생일자,발생시각,수리시간,대기시간\n1,2012-04-13,08:00,1시간,1시간\n2,2012-04-14,08:00,30분,30분\n",
        "host,timestamp,status\nh,1334304000,down\nh,1334311200,up\nh,1334390400,down\nh,1334394000,up\n",
        "When,Repair time\n2012-04-13 08:00,2:00\n2012-04-14 08:00,1:00\n",
        'asset,started_at,kind,repair_hours\nA,2012-04-13,Break\'down. "x",3\nA,2012-04-14,Planned,5\n',
    ],
)
def test_an_unknown_export_runs_with_no_edit(start, tmp_path, content):
    draft = start(content, "log [1].csv")
    assert (draft.missing, draft.rows_rejected) == ((), 0)
    assert down_hours(tmp_path) == 3


def test_ambiguous_dates_are_missing_until_one_edit(start, tmp_path):
    draft = start("Ship,Start,Repair hours\nA,01/02/2012 08:00,3\n")
    assert 'date_order = "dmy"' in draft.missing[0]
    Program(tmp_path / "p").edit("program.toml", "[[source]]\ntable", '[[source]]\ndate_order = "dmy"\ntable')
    assert down_hours(tmp_path) == 3


def test_a_log_with_no_dates_says_so(start):
    draft = start("Ship,Note\nA,broken\n")
    assert "`started_at`" in draft.missing[0]
    assert "# MISSING: No column holds dates" in draft.text


def test_an_unknown_origin_is_a_marked_placeholder(start):
    draft = start("node,event_time,repair\nA,3.5,2\n")
    assert parse_program(draft.text.encode()).periods[0].id == "placeholder-dates"
    assert any("--time-origin" in doubt for doubt in draft.doubts)


def test_a_stray_date_does_not_stretch_the_period(start):
    rows = "".join(f"A,2012-04-{day}\n" for day in range(10, 30))
    (period,) = parse_program(start(f"asset,started_at\nA,1921-04-12\n{rows}").text.encode()).periods
    assert (period.start, period.end) == (date(2012, 4, 10), date(2012, 4, 29))


def test_nothing_is_overwritten_or_left_behind(start, tmp_path):
    with pytest.raises(FileRefusedError, match=r"export\.csv: it is empty"):
        start("")
    with pytest.raises(UsageError, match="Asia/Seoul"):
        start("a\n", timezone="Asia/Seul")
    assert not (tmp_path / "p").exists()
    start_program(tmp_path / "p")
    with pytest.raises(UsageError, match="already has"):
        start_program(tmp_path / "p")


@pytest.mark.parametrize("language", ["en", "ko"])
def test_every_choice_on_the_blank_form_reads_back(tmp_path, language):
    start_program(tmp_path, language=language)
    program = Program(tmp_path)
    assert program.run().column("select count(*) from rejects") == [0]
    book = openpyxl.load_workbook(path := tmp_path / "inbox/maintenance.xlsx")
    sheet = book.active
    for row in range(2, 20):
        for column, value in enumerate((f"{row:03}", "A", datetime(2012, 4, row, 8), None, 2), 1):
            sheet.cell(row, column, value)
    lists = [check for check in sheet.data_validations.dataValidation if check.type == "list"]
    for check in lists:
        (cells,) = check.sqref.ranges
        for row, choice in enumerate(check.formula1.strip('"').split(","), 2):
            sheet.cell(row, cells.min_col, choice)
    book.save(path)
    events = program.run().rows("from events order by record_id")
    assert (len(lists), len(events), events[0]["record_id"]) == (7, 18, "002")
    assert [event["kind"] for event in events[:4]] == ["corrective", "preventive", "modification", "other"]
    assert [event["final_score"] for event in events[:3]] == ["F1", "F2", "F3"]
    assert (events[0]["defect"], events[17]["defect"], events[0]["score"]) == ("seized", "other", "F1")


def test_the_command_shows_its_guesses(cli, tmp_path):
    (tmp_path / "x.csv").write_text("Ship,Start,Repair\nA,2012-04-13 08:00,3\n")
    outcome = cli("init", tmp_path / "p", "--from", tmp_path / "x.csv")
    assert outcome.code == 0
    assert 'asset = "Ship"' in outcome.out.split("Check:")[0]
    assert "taken as hours" in outcome.out.split("Check:")[1]
    assert cli("init", tmp_path / "q", "--from", tmp_path / "absent.csv").code == 2


def test_work_orders_run_from_the_report_to_the_finish(start, tmp_path):
    draft = start(
        "WONUM,ASSETNUM,REPORTDATE,ACTSTART,ACTFINISH,ACTLABHRS\n"
        "1001,FFG-1,2024-01-15 08:00,2024-01-16 08:00,2024-01-16 14:00,12\n"
        "1002,FFG-1,2024-01-17 08:00,2024-01-17 09:00,2024-01-17 11:00,2\n"
        "1003,FFG-1,2024-01-20 08:00,2024-01-20 09:00,,0\n"
    )
    assert source_of(draft).columns["record_id"] == "WONUM"
    assert down_hours(tmp_path) == 30 + 3 + 16  # The last is open until the period ends.


def test_a_korean_export_with_row_numbers_and_short_dates(start):
    source = source_of(
        start(
            "순번,함명,발생일자,발생시각,작업구분,등급,행정지연(시간),부품대기(일)\n"
            "1,가함,24.03.02,0930,고장,F1,2,1\n2,가함,24.03.05,1400,예방정비,,0,0\n"
            "3,가함,24.03.15,0800,고장,F3,1,8\n"
        )
    )
    assert source.date_order == "ymd"
    assert source.columns == {
        "started_at": ("발생일자", "발생시각"),
        "kind": "작업구분",
        "judged_score": "등급",
        "delay_hours": ("행정지연(시간)", "부품대기(일)"),
    }


def test_an_unknown_state_is_taken_as_down(start):
    rows = (f"T-1,2024-03-0{day} 08:00,{state}\n" for day, state in enumerate(["FMC", "NMCS", "PMC"], 1))
    source = source_of(start("Vehicle,Timestamp,Status\n" + "".join(rows)))
    assert (source.layout, source.values) == ("states", {"event": {"PMC": "start"}})


def test_a_log_of_hours_run_is_not_passed_off_as_failures(start):
    draft = start("Tail No,Date,Flight Hours\nN101,2024-03-01,2.5\nN101,2024-03-02,1.5\n")
    assert any('hours = "Flight Hours"' in doubt for doubt in draft.doubts)
