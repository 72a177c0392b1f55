"""A record's time: open statuses, blank repair times, waiting for parts, and dates without times."""

import pytest

from tests.evidence.made_up import by_asset, copy_case, stakes
from tests.programs import ALL_FAILURES, make_program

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


def test_an_unknown_status_among_closed_ones_may_be_open(tmp_path):
    words = {"odd": "Awaiting contractor", "over": "Signed off", "blank": "", "mapped": "Z9"}
    rows = [f"{asset},2024-01-01 08:00,2,{word}" for asset, word in words.items()]
    rows += [f"usual,2024-01-01 {hour}:00,1,Closed" for hour in range(10, 20)]
    log = "\n".join(["asset,started_at,repair_hours,status", *rows])
    program = make_program(tmp_path, log, assets=(), source='values.status.Z9 = "closed"').run()
    assert stakes(program, "missing_end") == {"odd": 14}


def test_blank_repair_times_are_left_out_of_mttr(tmp_path):
    program = copy_case("blank-repair-mttr", tmp_path).run()
    result = program.one()
    assert (result["mttr_hours"], result["mldt_hours"], result["mdt_hours"]) == (12, 2, 14)
    verdicts = "select distinct verdict from requirements where measure = 'mttr_hours'"
    assert program.column(verdicts) == ["not_met"]
    assert program.column("select distinct repairs from repair_times") == [4]
    assert stakes(program, "blank_repair_time") == {"S1": 16 * 12}
    assert (result["verdict"], result["is_provisional"]) == ("met", True)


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


@pytest.mark.parametrize(
    ("case", "code", "hours"),
    [
        ("same-day-states", "same_day_outage", 12 * 24),
        ("dates-and-labour-hours", "hours_mismatch", 6 * (11 * 24 - 4)),
    ],
)
def test_dates_alone_may_hide_the_down_time(tmp_path, case, code, hours):
    program = copy_case(case, tmp_path).run()
    doubt = program.one(f"from doubts where code = '{code}'")
    assert (doubt["hours_at_stake"], doubt["is_holding"]) == (hours, True)
    assert (program.one()["verdict"], program.one()["is_provisional"]) == ("met", True)


def test_prices_of_what_a_record_leaves_unsaid(tmp_path):
    timed = """
    asset,started_at,ended_at,repair_hours,equipment,unit
    unended,2024-01-02 00:00,,2,,
    unended,2024-01-03 00:00,2024-01-03 01:00,1,,
    longer,2024-01-02 00:00,2024-01-02 01:00,13,,
    units,2024-01-02 00:00,2024-01-02 10:00,10,pump,
    units,2024-01-02 07:00,2024-01-02 20:00,13,pump,
    """
    dated = """
    asset,started_at,repair_hours,equipment,unit
    twice,2024-01-02,6,,
    twice,2024-01-02,6,,
    dated,2024-01-02,4,pump,1
    dated,2024-01-02,5,pump,2
    """
    pump = '[[equipment]]\nid = "pump"\nfunction = "cooling"\ninstalled = 2\nneeded = 1'
    rules = '[[rule]]\nid = "spare"\nwhen = "is_redundant"\nscore = "F3"\n' + ALL_FAILURES
    program = make_program(tmp_path, timed, end="2024-01-31", assets=(), rules=rules, extra=pump)
    program.write("inbox/maintenance-dated.csv", dated).run()
    expected = {
        "missing_end": {"unended": 22},
        "hours_mismatch": {"longer": 12},
        "unknown_unit": {"units": 3},
        "repeated_in_file": {"twice": 6},
        "unknown_overlap": {"dated": 4},
    }
    assert {code: stakes(program, code) for code in expected} == expected


def test_a_slip_of_the_year_is_at_stake_where_its_file_belongs(tmp_path):
    head = "asset,started_at,repair_hours"
    half = [f"A,2025-{month:02}-{day} 08:00,1" for month in range(1, 7) for day in (10, 20)]
    slips = ["into-period,2024-03-05 08:00,30", "ahead,2026-01-05 08:00,40", "zero,1970-01-01 08:00,50"]
    earlier = '[[period]]\nid = "earlier"\nstart = 2024-01-01\nend = 2024-12-31'
    program = make_program(
        tmp_path,
        "\n".join([head, *half, *slips]),
        start="2025-01-01",
        end="2025-06-30",
        assets=(),
        extra=earlier,
    )
    years = [f"years,{year}-{month:02}-01 08:00,9" for year in range(2015, 2024) for month in (3, 9)]
    program.write("inbox/maintenance-years.csv", "\n".join([head, *years])).run()
    assert stakes(program, "outlying_date") == {"into-period": 30, "ahead": 40, "zero": 50}
    assert program.column("select period from doubts where code = 'outlying_date'") == ["P"]


def test_a_slip_of_the_year_in_january_of_a_whole_years_log(tmp_path):
    year = [f"A,2025-{month:02}-28 08:00,1" for month in range(1, 13)]
    log = "\n".join(["asset,started_at,repair_hours", "A,2024-01-03 08:00,30", *year])
    program = make_program(tmp_path, log, start="2025-01-01", end="2025-12-31").run()
    assert stakes(program, "outlying_date") == {"A": 30}
    assert program.column("select period from findings where code = 'outlying_date'") == ["P"]


def test_a_whole_file_in_the_wrong_year_is_at_stake_and_a_file_of_history_is_not(tmp_path):
    def month(asset, year, number):
        rows = [f"{asset},{year}-{number:02}-{day} 08:00,20" for day in (10, 17, 24)]
        return "\n".join(["asset,started_at,repair_hours", *rows])

    program = make_program(tmp_path, start="2025-01-01", end="2025-06-30", assets="AB")
    for number in (1, 2, 3):
        program.write(f"inbox/maintenance-a{number}.csv", month("A", 2024 if number == 1 else 2025, number))
        program.write(f"inbox/maintenance-b{number}.csv", month("B", 2025, number))
    program.write("inbox/maintenance-history.csv", month("B", 2022, 2)).run()
    assert stakes(program, "outlying_date") == {"A": 60}


def test_an_outage_over_the_new_year_whose_end_keeps_the_old_year(tmp_path):
    ends = {"A": "2023-01-20", "B": "2023-12-19"}
    rows = [f"{asset},2023-12-20 08:00,{end} 08:00" for asset, end in ends.items()]
    rows += [f"{asset},2024-01-01 08:00,2024-01-01 09:00" for asset in ends]
    program = make_program(tmp_path, "\n".join(["asset,started_at,ended_at", *rows]), assets=ends).run()
    assert by_asset(program, "is_provisional") == {"A": True, "B": False}


def test_a_log_of_states_that_opens_with_the_end_of_an_outage(tmp_path):
    log = """
    asset,started_at,event
    repaired,2024-01-03 08:00,Repaired
    back,2024-01-02 00:00,Back in service
    korean,2024-01-02 06:00,복구
    up,2024-01-03 08:00,up
    before,2023-12-30 08:00,repaired
    whole,2024-01-03 08:00,repaired
    """
    source = 'layout = "states"\nvalues.event."Back in service" = "end"'
    program = make_program(tmp_path, log, end="2024-01-05", assets=(), source=source)
    program.write("inbox/maintenance-2.csv", "asset,started_at,event\nwhole,2024-01-03 02:00,down").run()
    assert stakes(program, "missing_start") == {"repaired": 56, "back": 24, "korean": 30}


def test_a_catch_all_that_takes_a_failure_for_planned_work(tmp_path):
    caught = ("Breakdown", "Engine failure", "고장정비")
    clean = ("CM", "Inspection", "No fault found", "Failure-finding task", "고장예방", "Defect")
    rows = [f"{kind},2024-01-01 0{hour}:00,2,{kind}" for kind in (*caught, *clean) for hour in (1, 5)]
    source = 'values.kind = { CM = "corrective", defect = "other", "*" = "preventive" }'
    log = "\n".join(["asset,started_at,repair_hours,kind", *rows])
    program = make_program(tmp_path, log, assets=(), source=source).run()
    assert stakes(program, "failure_in_catch_all") == dict.fromkeys(caught, 4)
    assert stakes(program, "failure_in_catch_all", "failures_at_stake") == dict.fromkeys(caught, 2)
