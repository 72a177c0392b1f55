import shutil
from datetime import date

import openpyxl
import pytest

from fleetram.evaluation.board.agenda import take_rulings
from fleetram.evaluation.program.folder import Folder
from fleetram.reports.agenda import write_agenda
from fleetram.schemas.errors import FleetramError
from tests.evaluation.board.workbooks import DECIDED, fill_in
from tests.programs import Program, make_program

LOG = """
record_id,asset,started_at,equipment,description,judged_score,repair_hours
001,A,2024-01-01 00:00,radar,=1+1,F1,2
=2,A,2024-01-02 00:00,mystery,<r>&</r>,,5
3,A,2024-01-03 00:00,oven,@cmd,F2,9
4,A,2024-01-04 00:00,radar,Disputed but down either way,F2,4
5,A,2024-01-10 17:00,radar,Open,,
6,A,2024-01-05 00:00,oven,Agreed,F3,30
"""
RULES = """
[[rule]]
id = "radar"
when = "equipment = 'radar'"
score = "F1"
[[rule]]
id = "oven"
when = "equipment = 'oven'"
score = "F3"
[board]
members = ["Board chair", "=Navy, ashore"]
"""


@pytest.fixture(scope="module")
def with_agenda(tmp_path_factory):
    root = tmp_path_factory.mktemp("agenda")
    make_program(
        root,
        LOG,
        end="2024-01-10",
        about='timezone = "Asia/Seoul"',
        evaluation="required_ao = 0.85",
        rules=RULES,
    ).run()
    return root, write_agenda(Folder(root))


@pytest.fixture
def folder(with_agenda, tmp_path):
    return Folder(shutil.copytree(with_agenda[0], tmp_path / "copy"))


@pytest.fixture
def agenda(folder):
    return folder.root / "agenda.xlsx"


def test_the_agenda_is_in_order_of_effect(with_agenda):
    listed = with_agenda[1]
    assert [(row["record_id"], row["why"], row["down_hours_effect"]) for row in listed["items"]] == [
        ("3", "disputed", 9),
        ("5", "open", -7),
        ("=2", "unscored", -5),
        ("4", "disputed", 0),
    ]
    assert listed["items"][0]["ao_effect"] == pytest.approx(-9 / 240)
    assert [row["record_id"] for row in listed["close_calls"]] == ["6"]


def test_the_workbook_has_lists_and_no_formulas(agenda):
    book = openpyxl.load_workbook(agenda)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {"=2", "<r>&</r>", "@cmd", "=Navy, ashore"} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    lists = [each.formula1 for each in book["Agenda"].data_validations.dataValidation if each.type == "list"]
    assert {'"F1,F2,F3,non_failure,no_test"', "'Guide'!$D$2:$D$3"} <= set(lists)


def test_rulings_arrive_once_and_as_written(folder, agenda):
    words = {"decided_by": "=Navy, ashore", "reason": '-5 °C, "결빙"', "dissent": "+1 against"}
    fill_in(agenda, "=2", score="F3", decided_on="2024-02-01", charge="crew", **words)
    fill_in(agenda, "5", score="F1", repair_hours=1.5, down="no", **DECIDED)
    fill_in(agenda, "001", score="임무영향", **DECIDED)
    before = agenda.read_bytes()
    with pytest.raises(FleetramError, match="3 filled-in row"):
        write_agenda(folder)
    assert agenda.read_bytes() == before

    assert [take_rulings(folder)["rulings_added"] for _ in range(2)] == [3, 0]
    assert "'-5 °C" in folder.rulings.read_text(encoding="utf-8")
    program = Program(folder.root).run()
    ruling = program.one("from rulings where record_id = '=2'")
    assert {name: ruling[name] for name in words} == words
    assert ruling["decided_on"].isoformat() == "2024-02-01T00:00:00+09:00"
    assert program.rows(
        "select record_id, score, is_down from events where rule = 'ruling' order by all"
    ) == [
        {"record_id": "001", "score": "F2", "is_down": True},
        {"record_id": "5", "score": "F1", "is_down": False},
        {"record_id": "=2", "score": "F3", "is_down": False},
    ]
    assert not {"ruling_by_non_member", "ruled_record_changed"} & program.codes()
    assert [row["record_id"] for row in write_agenda(folder)["items"]] == ["3", "4"]


def test_an_agenda_that_was_read_may_go_until_it_is_written_in_again(folder, agenda):
    fill_in(agenda, "3", score="F2", **DECIDED)
    take_rulings(folder)
    Program(folder.root).edit("rulings.csv", "Agreed", "Agreed by all")
    write_agenda(folder)
    fill_in(agenda, "4", score="F2", **DECIDED)
    take_rulings(folder)
    fill_in(agenda, "4", dissent="An afterthought")
    with pytest.raises(FleetramError, match="1 filled-in row"):
        write_agenda(folder)


def test_a_faulty_row_stops_all_and_is_named(folder, agenda):
    fill_in(agenda, "3", score="F2", **DECIDED)
    fill_in(agenda, "5", score="F9", **DECIDED)
    fill_in(agenda, "6", dissent="Only a remark")
    with pytest.raises(FleetramError) as raised:
        take_rulings(folder)
    assert "sheet Agenda, row 3, score = 'F9'" in str(raised.value)
    assert "sheet Close calls, row 2, decided_by" in str(raised.value)
    assert not folder.rulings.exists()


def test_two_rulings_of_one_day_on_one_record_are_refused(folder, agenda):
    fill_in(agenda, "3", score="F2", **DECIDED)
    fill_in(agenda, "spare", score="F1", **DECIDED)
    book = openpyxl.load_workbook(agenda)
    book["Agenda"]["A6"] = 3
    book.save(agenda)
    with pytest.raises(FleetramError, match="row 2 rules otherwise on 3"):
        take_rulings(folder)


def test_a_file_written_by_hand_keeps_its_rows_and_columns(folder, agenda):
    lines = [
        "score;record_id;minutes;repair_hours;decided_by;decided_on;reason",
        "F2;4;의사록 12쪽;2,5;위원장;2024-02-01;임무 수행에 영향이 있다고 판단함",
        "F7;6;;;위원장;2024-02-01;잘못 적은 줄",
        "F3;3;;;위원장;2024-03-01;나중 결정",
    ]
    folder.rulings.write_bytes("\r\n".join(lines).encode("cp949"))
    fill_in(agenda, "3", score="F2", repair_hours=1.25, **DECIDED)
    (taken,) = take_rulings(folder)["rulings"]
    assert taken["is_superseded"]
    written = folder.rulings.read_text(encoding="utf-8-sig").splitlines()
    assert [line.rstrip(";") for line in written[1:4]] == lines[1:]
    assert Program(folder.root).run().column("select repair_hours from rulings") == [2.5, None, 1.25]


def test_a_record_that_changed_while_the_board_sat_comes_back(folder, agenda):
    program = Program(folder.root).edit("inbox/maintenance.csv", "F2,9", "F2,19").run()
    fill_in(agenda, "3", score="F2", **{**DECIDED, "decided_on": date(2099, 1, 1)})
    take_rulings(folder)
    assert program.run().column("select record_id from findings where code = 'ruled_record_changed'") == ["3"]
    assert write_agenda(folder)["items"][0]["why"] == "changed since its ruling"
    fill_in(agenda, "3", score="F2", **{**DECIDED, "decided_on": date(2099, 1, 1)})
    take_rulings(folder)
    assert "ruled_record_changed" not in program.run().codes()


def test_a_ruled_fault_comes_back_when_only_its_end_row_changes(tmp_path):
    log = "asset,started_at,state\nA,2024-01-01 02:00,down\nA,2024-01-01 05:00,up"
    program = make_program(tmp_path, log, rules="", source='layout = "states"').run()
    (item,) = write_agenda(Folder(tmp_path))["items"]
    assert program.column("select version from record_versions") == [item["record_version"]]
    fill_in(tmp_path / "agenda.xlsx", item["record_id"], score="F3", **DECIDED)
    take_rulings(Folder(tmp_path))
    assert (program.run().one()["down_hours"], "ruled_record_changed" in program.codes()) == (0, False)
    assert "ruled_record_changed" in program.edit("inbox/maintenance.csv", "05:00", "23:00").run().codes()


def test_a_korean_agenda_reads_back(folder, agenda):
    Program(folder.root).edit("program.toml", 'name = "Test"', 'name = "Test"\nlanguage = "ko"')
    write_agenda(folder)
    assert openpyxl.load_workbook(agenda).sheetnames[0] == "안건"
    fill_in(agenda, "3", score="F2", **DECIDED)
    assert take_rulings(folder)["rulings_added"] == 1


def test_nothing_that_may_hold_work_is_overwritten(folder, agenda):
    book = openpyxl.load_workbook(agenda)
    book["Agenda"].delete_cols([cell.value for cell in book["Agenda"][1]].index("dissent") + 1)
    book.save(agenda)
    with pytest.raises(FleetramError, match="one column headed dissent"):
        write_agenda(folder)
    agenda.write_bytes(b"PK\x03\x04 cut short")
    with pytest.raises(FleetramError, match="left as it is"):
        write_agenda(folder)
    agenda.with_name("~$agenda.xlsx").touch()
    with pytest.raises(FleetramError, match="open in a spreadsheet"):
        write_agenda(folder)
