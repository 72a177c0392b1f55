"""A record's time: open statuses, blank repair times, waiting for parts, and dates without times."""

import pytest

from tests.evidence.made_up import by_asset, copy_case
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")


def test_a_record_whose_status_is_open_is_open(tmp_path):
    result = copy_case("status-open", tmp_path).run().one()
    # From 10 March 08:00 to the end of June, and three failures before it.
    assert (result["open_records"], result["down_hours"]) == (1, 112 * 24 + 16 + 12)
    assert (result["verdict"], result["is_provisional"]) == ("not_met", True)


def test_status_words_in_either_language(tmp_path):
    opened = [
        "OPEN",
        "2 - In Progress",
        "Awaiting parts",
        "not closed",
        "진행 중",
        "미완료",
        "부품대기",
        "조치중",
    ]
    closed = ["Closed", "완료", "조치완료", "open circuit", ""]
    rows = [f"{at},A,2024-01-01 08:00,,2,{word}" for at, word in enumerate((*opened, *closed))]
    rows.append("ended,A,2024-01-01 08:00,2024-01-01 10:00,2,Open")
    log = "\n".join(["record_id,asset,started_at,ended_at,repair_hours,status", *rows])
    program = make_program(tmp_path, log).run()
    assert sorted(program.column("select status from events where is_open")) == sorted(opened)


def test_blank_repair_times_are_left_out_of_mttr(tmp_path):
    program = copy_case("blank-repair-mttr", tmp_path).run()
    result = program.one()
    assert (result["mttr_hours"], result["mldt_hours"], result["mdt_hours"]) == (12, 2, 14)
    verdicts = "select distinct verdict from requirements where measure = 'mttr_hours'"
    assert program.column(verdicts) == ["not_met"]
    assert program.column("select distinct repairs from repair_times") == [4]


def test_waiting_for_parts_is_delay(tmp_path):
    program = copy_case("waiting-for-parts", tmp_path).run()
    result = program.one()
    assert (result["failures"], result["mttr_hours"], result["mldt_hours"]) == (1, 4, 100)
    spells = program.rows("select state, hours from down_times order by started_at")
    assert [tuple(each.values()) for each in spells] == [("corrective", 2), ("delay", 100), ("corrective", 2)]


def test_other_ways_of_waiting_for_parts(tmp_path):
    log = """
    asset,started_at,event,status
    korean,2024-01-01 00:00,정비중,
    korean,2024-01-01 01:00,부품 대기,
    korean,2024-01-01 06:00,정비중,
    korean,2024-01-01 08:00,정상,
    status,2024-01-01 00:00,down,Awaiting parts
    status,2024-01-01 07:00,down,In work
    status,2024-01-01 08:00,up,
    still,2024-01-01 00:00,NMCM,
    still,2024-01-01 02:00,NMCS,
    only,2024-01-01 00:00,NMCS,
    only,2024-01-01 09:00,FMC,
    """
    program = make_program(tmp_path, log, assets=(), source='layout = "states"').run()
    assert by_asset(program, "failures") == dict.fromkeys(("korean", "status", "still", "only"), 1)
    assert by_asset(program, "corrective_hours") == {"korean": 3, "status": 1, "still": 2, "only": 0}
    assert by_asset(program, "delay_hours") == {"korean": 5, "status": 7, "still": 22, "only": 9}
    assert by_asset(program, "mttr_hours") == {"korean": 3, "status": 1, "still": None, "only": None}


def test_both_units_out_on_the_same_dates(tmp_path):
    result = copy_case("dated-redundancy", tmp_path).run().one()
    assert (result["down_hours"], result["verdict"]) == (384, "not_met")
