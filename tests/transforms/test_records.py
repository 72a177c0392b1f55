from datetime import UTC, date, datetime

import pyarrow.parquet as pq
import pytest
from pydantic import ValidationError

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log


def test_mappings_joins_constants_and_values(read):
    result = read(
        "Sys,Node,When,Why,a,b\n2,0,2012-04-18,Inspection,x,y\n17,,2012-04-19,Broke,,y\n3,1.0,2012-04-20,,,\n",
        columns={"asset": ["sys", "node"], "started_at": "When", "kind": "Why", "description": ["a", "b"]},
        values={"kind": {"inspection": "preventive", "*": "other"}},
        constants={"equipment": "lift"},
    )
    assert result["asset"] == ["2-0", "17", "3-1"]
    assert result["description"] == ["x y", "y", None]
    assert result["kind"] == ["preventive", "other", "corrective"]
    assert result["extra:Why"] == ["Inspection", "Broke", None]
    assert result["equipment"] == ["lift"] * 3
    assert result["has_duration_columns"] == [False] * 3


def test_a_mapped_column_must_exist(read):
    with pytest.raises(
        FileRefusedError, match=r"'End', which `columns.ended_at` names.*'asset', 'started_at'"
    ):
        read("asset,started_at\nA,2012-04-18\n", columns={"ended_at": "End"})


def test_a_near_miss_of_a_duration_is_a_finding(read):
    content = "asset,started_at,repair_hours,dealy hours\nA,2012-04-18,1,9\n"
    assert read(content).codes == ["column_not_read"]
    assert read(content, columns={"delay_hours": ""}).codes == []


def test_words(read):
    result = read(
        "함명,정비일시,정비구분,결함 발생 유형,결함 수준 판단,최종 판단\n"
        "A,2012-04-18,pms,작동 불가,임무저하,F1 (임무필수)\n"
        "A,2012-04-18,Corrective.,침수,f3,F1/F2\n"
        "A,2012-04-18,점검,,,\n"
    )
    assert (result["kind"], result["defect"]) == (["preventive", "corrective"], ["inoperable", "침수"])
    assert (result["judged_score"], result["final_score"]) == (["F2", "F3"], ["F1", "F1/F2"])
    assert result.refused == [(4, "kind")]


def test_a_repeated_header_merges_unless_a_row_fills_both(read):
    content = "함정,정비일시,정비시간,정비시간\nA,2012-04-18,1,-\nA,2012-04-19,,2\n"
    assert read(content)["repair_hours"] == [1, 2]
    with pytest.raises(FileRefusedError, match=r"column 3.*column 4.*row 4 fills both"):
        read(content + "A,2012-04-20,1,2\n")


def test_the_forms_two_row_header(read):
    result = read(
        "함정,정비일시,,정비시간(분),,,군수지연시간,,\n"
        ",일자,시각,취외,취부,계,On Board,조선소,업체\n"
        "A,2012-04-18,10:00,30,60,,1,2,3\n"
        "A,2012-04-19,11:00,30,60,120,,,\n"
    )
    assert result.utc("started_at") == ["2012-04-18 10:00", "2012-04-19 11:00"]
    assert (result["repair_hours"], result["delay_hours"]) == ([1.5, 2], [6, None])
    assert [(each.code, each.source_row) for each in result.reading.findings] == [("parts_mismatch", 4)]


def test_a_three_row_header(read):
    result = read(
        "함정,정비일시,일상 정비,고장 정비,,,\n"
        ",,정비시간,정비시간,,군수지연시간,\n"
        ",,,취외,취부,조선소,업체\n"
        "A,2012-04-18,1,,,,\n"
        "A,2012-04-19,,2,3,4,5\n"
    )
    assert (result["repair_hours"], result["delay_hours"]) == ([1, 5], [None, 9])


def test_rejects_say_how_far_they_reach(read):
    result = read(
        "record_id,asset,started_at,ended_at,repair_hours\n"
        "1,,2012-04-18 10:00,,2\n"
        "2,A,2012-04-18 10:00,2012-04-17 10:00,\n"
        "3,A,2012-04-18 10:00,,abc\n"
        "4,A,soon,,1\n"
        "1.23457E+15,A,2012-04-18 10:00,,\n"
    )

    def at(day, hour):
        return datetime(2012, 4, day, hour, tzinfo=UTC)

    assert [
        (line["field"], line["asset"], line["started_at"], line["ended_at"]) for line in result.rejects
    ] == [
        ("asset", None, at(18, 10), at(18, 12)),
        ("ended_at", "A", at(17, 10), at(18, 10)),
        ("repair_hours", "A", at(18, 10), None),
        ("started_at", "A", None, None),
        ("record_id", "A", at(18, 10), None),
    ]


def test_an_end_alone_on_the_day_before_is_rejected(read):
    result = read("asset,started_at,ended_at\nA,2012-04-18,2012-04-17\nA,2012-04-18,2012-04-18\n")
    assert (result.refused, result["source_row"]) == ([(2, "ended_at")], [3])


def test_a_large_file_with_no_asset_is_all_rejected(tmp_path):
    (tmp_path / "log").write_text("asset,started_at\n" + ",2012-04-18\n" * 600_000)
    reading = read_log(tmp_path / "log", "log", Source(table="maintenance", files="*"), "UTC", tmp_path)
    assert (
        reading.rows_rejected == sum(pq.read_metadata(file).num_rows for file in reading.rejects) == 600_000
    )


def test_operating_totals_take_their_local_day_or_month(read):
    content = (
        "asset,started_at,hours,meter\nA,2012-04-18,5,\nA,2012-05,164,\nA,2012-06-01,,900\nA,2012-06-02,,\n"
    )
    result = read(content, "operating", "Asia/Seoul")
    assert result.utc("started_at") == ["2012-04-17 15:00", "2012-04-30 15:00", "2012-05-31 15:00"]
    assert result.utc("ended_at") == ["2012-04-18 15:00", "2012-05-31 15:00", None]
    assert result.refused == [(5, "meter")]


def test_months_that_a_spreadsheet_turned_into_first_days(read):
    content = "asset,started_at,hours\nA,2012-05-01,164\nA,2012-06-01,20\n"
    result = read(content, "operating")
    assert result.utc("ended_at") == ["2012-06-01 00:00", "2012-07-01 00:00"]
    assert result.codes == ["monthly_totals_assumed"]
    assert read(content, "operating", total_per="day").utc("ended_at")[0] == "2012-05-02 00:00"


def test_two_equal_runs_on_one_day_stay_two_rows(read):
    first, second = read(
        "asset,started_at,hours\nA,2012-05-02 08:00,2\nA,2012-05-02 14:00,2\n", "operating"
    ).records
    assert first["started_at"] == second["started_at"]
    assert first != second


def test_an_empty_total_is_not_running_day_and_night(read):
    rows = "A,2012-04-01,2012-04-30,,\nA,2012-05-01,2012-05-31,164,\nA,2012-06-01,2012-06-02,,neutral\n"
    result = read("asset,started_at,ended_at,hours,state\n" + rows, "operating")
    assert (result.refused, result["source_row"]) == ([(2, "hours")], [3, 4])


@pytest.mark.parametrize("content", ["asset\nH\nD\n", "asset,type,\nH,tug,spare\nD,tug,\n"])
def test_a_first_row_of_words_is_not_taken_for_more_header(read, content):
    assert read(content, "assets")["asset"] == ["H", "D"]


def test_a_vendors_name_is_not_a_delay(read):
    result = read("함정,정비일시,정비시간,업체\nA,2012-04-18,1,가나기계\n")
    assert (result["extra:업체"], result.codes) == (["가나기계"], ["column_not_read"])


def test_ids_as_exports_protect_them(read):
    ids = ('="007"', "'007", "7.0", "７.10")
    assert read("asset,started_at\n" + "".join(f"{each},2012-04-18\n" for each in ids))["asset"] == [
        "007",
        "007",
        "7",
        "7.10",
    ]


def test_the_register(read):
    result = read("id,in_service,retired\nA,2012-01-01,2012-06-30\nB,2012-01,9999-12-31\nTotal,,\n", "assets")
    assert (result["asset"], result.utc("retired")) == (["A", "B"], ["2012-07-01 00:00", None])


def test_paired_and_state_logs(read):
    content = "asset,started_at,event,part\nA,2012-04-18,발생,x\nA,2012-04-19,Restored,\nA,2012-04-20,eh,x\n"
    paired = read(content, layout="paired", pair_by=["part"])
    assert (paired["event"], paired["pair_key"], paired.refused) == (
        ["start", "end"],
        ["x", ""],
        [(4, "event")],
    )
    states = "asset,started_at,state\nA,2012-04-18 08:00,running\nA,2012-04-18 09:00,down\n"
    assert read(states, "operating", layout="states")["event"] == ["start", "end"]
    assert read(states, layout="states")["event"] == ["end", "start"]


def test_rulings(read):
    head = "record_id;score;down;decided_by;decided_on;reason\n"
    result = read(
        head + "M-1;no test;FALSE;Chair;13.05.2012;'=see annex\nM-2;F9;maybe;Chair;13.05.2012;\n", "rulings"
    )
    assert (result["score"], result["down"], result["reason"]) == (["no_test"], [False], ["=see annex"])
    assert sorted(result.refused) == [(3, "down"), (3, "reason"), (3, "score")]
    with pytest.raises(FileRefusedError, match=r"ambiguous\. Write dates as 2012-04-16"):
        read(head + "M-1;F1;;Chair;03.05.2012;x\n", "rulings")


def test_findings_of_one_kind_are_capped(read):
    findings = read("asset,started_at,cost\n" + "A,2012-04-18,x\n" * 50).reading.findings
    assert (len(findings), findings[-1].message) == (21, "30 more of this kind are not listed.")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"encoding": "korean-ish"}, "not an encoding"),
        ({"separator": "ab"}, "cannot separate"),
        ({"time_unit": "days"}, "go together"),
        ({"units": {"cost": "days"}}, "not a duration"),
        ({"values": {"kind": {"x": "planned"}}}, "use one of corrective"),
        ({"columns": {"aset": "x"}}, "did you mean `asset`"),
        ({"pair_by": ["x"]}, "needs layout"),
    ],
)
def test_a_wrong_source_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        Source(table="maintenance", files="*", **keys)


def test_the_public_logs_lose_no_row(read, shared_data):
    excavators = read(shared_data / "excavators/excavators.csv", columns={"started_at": "BscStartDate"})
    assert (len(excavators.rows), excavators.codes) == (5485, ["value_dropped"])
    servers = read(
        shared_data / "gpu_servers/fault_trace.json",
        columns={"asset": "node_id", "started_at": "event_time", "event": "event_type"},
        layout="paired",
        time_origin=date(2024, 3, 30),
        time_unit="days",
    )
    assert (servers["event"].count("start"), len(set(servers["asset"]))) == (584, 400 - 169)
    assert servers["source_row"][:2] == [2, 12]
