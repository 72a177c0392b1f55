"""What the page says, against the ship's published figures, hand sums and the public views."""

import hashlib
import re

import pytest

from fleetram.reports.period_report.on_request import write_report
from tests.programs import ALL_FAILURES, make_program
from tests.reports.reading import Page, figure, page_of

HEADER = "record_id,asset,started_at,ended_at\n"


@pytest.fixture(scope="module")
def page(evaluated_ship):
    return page_of(evaluated_ship, "OT-1")


def test_the_parts_come_in_order(page):
    assert list(page.sections)[1:] == [
        *("verdict", "hours", "timeline", "months", "causes", "improvements", "capability", "supply"),
        *("trend", "repairs", "certainty"),
        *("failures", "reversals", "changes", "findings", "criteria", "methods", "inputs", "signatures"),
    ]


def test_it_refers_to_nothing_outside_itself(page):
    assert set(re.findall(r'(?:src|href)="(.)', page.source)) == {"#", "d"}
    assert re.findall(r"https?:|@import|url\([^#]", page.source) == []


def test_the_ships_hours_are_those_published(page):
    hours = {row["Symbol"]: row["Time (h)"] for row in page.tables["Hours by class"]}
    assert hours == {"OT": "719.8", "ST": "1,873.2", "TCM": "62.0", "TPM": "0.0", "TALDT": "225.0"}
    assert [figure(row["Operating (h)"]) for row in page.tables["By month"]] == [38, 164, 202, 217, 98.8]
    assert sum(figure(row["Down (h)"]) for row in page.tables["By equipment"]) == 287
    assert "Of 35 maintenance records, 12 count as failures" in page.text
    assert "delay took 78 % of the 287.0 h of down time" in page.text


def test_it_names_the_rescoring_that_reverses_the_verdict(page):
    rows = {row["Record"]: row for row in page.tables["Rescorings that would reverse it"]}
    # Six more hours down: 1 - 293 / 2880.
    assert (rows["M-008"]["If scored"], rows["M-008"]["Ao would be"]) == ("F2", "89.83 %")


def test_it_gives_the_hash_of_each_file(page, evaluated_ship):
    for row in page.tables["Files"]:
        assert row["SHA-256"] == hashlib.sha256((evaluated_ship.root / row["File"]).read_bytes()).hexdigest()
    assert len(page.tables["Files"]) == 2


def test_a_ruling_a_freeze_and_a_sign_off_show(ship, cli):
    ship.append(
        "program.toml", '[board]\nmembers = ["Board chair", "Test director"]\nrequire_sign_off = true'
    )
    cli("freeze", ship.root, "--by", "Board chair")
    ship.run().edit("program.toml", "required_ao = 0.90", "required_ao = 0.899")
    ship.write(
        "rulings.csv",
        "record_id,score,decided_by,decided_on,reason,dissent\n"
        "M-008,F2,Board chair,2012-09-01,Slow helm,Not so",
    ).run()
    assert cli("sign-off", ship.root, "2", "--by", "Test director").code == 0
    page = page_of(ship, "OT-1")
    assert "Requirement not met" in page.sections["verdict"]
    assert "Under the frozen ones Ao is 89.83 % (Not met)" in page.sections["verdict"]
    assert "has yet to sign off" in page.sections["verdict"]
    assert (
        "Since evaluation 1, Ao has gone from 90.03 % (met) to 89.83 % (not met). There is 6.0 h more down "
        "time. What differs: the rulings, the criteria."
    ) in page.sections["changes"]
    assert [row["Dissent"] for row in page.tables["Rulings since evaluation 1"]] == ["Not so"]
    assert "Ruling by Board chair: Slow helm" in [
        row["Rule or ruling"] for row in page.tables["Failures that count"]
    ]
    assert "and have been changed since" in page.sections["criteria"]
    assert page.sections["signatures"].count("Signed off on") == 1


def test_a_near_miss_does_not_round_up_to_the_requirement(tmp_path):
    # 8,641 s down in a day.
    log = HEADER + "1,A,2024-01-01 00:00:00,2024-01-01 02:24:01"
    program = make_program(tmp_path, log, evaluation="required_ao = 0.9\nrequired_mttr_hours = 2.4").run()
    verdict = page_of(program).sections["verdict"]
    assert "MTTR is 2.4002778 h against 2.4 h required: not met" in page_of(program).text
    assert "was 89.999 %, against 90 % required" in verdict
    assert "90.00 %" not in verdict
    assert "−0.0003 h" in verdict


@pytest.mark.parametrize(
    ("log", "as_of", "said"),
    [
        (
            HEADER,
            None,
            "Operational availability (Ao) was 100.00 %, against 90 % required. There were too few",
        ),
        ("asset,started_at\nA,2024-01-01 03:00", None, "Availability cannot be measured"),
        (HEADER + "1,A,2023-12-31 20:00,", None, "was 0.00 %"),
        (
            HEADER + "1,A,2024-01-01 06:00,",
            "2024-01-01T12:00",
            "has not ended, 1 open record. It is evaluated up to 2024-01-01 12:00.",
        ),
    ],
    ids=["no record", "no durations", "always down", "still running"],
)
def test_a_thin_test_gets_an_honest_page_in_both_languages(tmp_path, log, as_of, said):
    program = make_program(tmp_path, log, evaluation="required_ao = 0.9").run(as_of)
    page, korean = page_of(program), Page(*write_report(tmp_path, language="ko", output=tmp_path / "ko.html"))
    assert said in page.sections["verdict"]
    assert re.findall(r"\b(?:None|nan|inf)\b|[{}]", page.text + korean.text) == []


def test_a_log_without_durations_shows_no_availability_and_no_down_time(tmp_path):
    log = "asset,started_at\nA,2024-01-05\nB,2024-01-09\nA,2024-03-02"
    page = page_of(make_program(tmp_path, log, end="2024-03-31", assets=("A", "B")).run())
    assert "%" not in page.sections["months"] + page.sections["assets"]
    assert [row["Failures"] for row in page.tables["By month"]] == ["2", "0", "1"]
    assert "Down (h)" not in page.tables["By asset"][0]


def test_the_elevators_get_a_summary_of_their_real_log(tmp_path, shared_data):
    program = make_program(
        tmp_path,
        start="2018-03-01",
        end="2018-04-30",
        assets=(),
        source='columns = { asset = "elevator", started_at = "out_of_service", ended_at = "first_missed" }',
    )
    logs = shared_data / "elevators" / "elevators_outage*.csv"
    page = page_of(program.edit("program.toml", '"inbox/maintenance*"', f"'{logs}'").run())
    for said in ("No requirement is stated", "95.46 %", "18,594.7 h down", "Failures 2,939"):
        assert said in page.sections["verdict"]
    assert "Of 280 assets, the 30 with the lowest Ao are drawn" in page.sections["timeline"]


def test_every_awkward_period_gets_its_page(tmp_path):
    log = """record_id,asset,started_at,repair_hours,delay_hours,kind
    zero-1,A,2024-01-02 01:00,0,0,corrective
    zero-2,A,2024-01-02 02:00,0,0,corrective
    planned,A,2024-01-03 01:00,4,,preventive
    waiting,A,2024-01-04 01:00,,5,corrective
    in-neutral,A,2024-01-05 01:00,2,,corrective"""
    log += "".join(f"\nalike-{hour},A,2024-01-06 {hour:02}:00,1,,corrective" for hour in range(0, 24, 4))
    days = {"no-time": 2, "planned": 3, "delay": 4, "neutral": 5, "alike": 6, "retired": 8}
    periods = "".join(
        f'[[period]]\nid = "{name}"\nstart = 2024-01-0{day}\nend = 2024-01-0{day}\n'
        for name, day in days.items()
    )
    program = make_program(
        tmp_path,
        log,
        "asset,state,started_at,ended_at\nA,neutral,2024-01-05 00:00,2024-01-06 00:00",
        evaluation="required_ao = 1\nrequired_mtbf_hours = 10\nrequired_mttr_hours = 2",
        assets=(),
        extra=periods + '[[asset]]\nid = "A"\nretired = 2024-01-07',
        rules=ALL_FAILURES + '[[rule]]\nid = "stop"\nwhen = "true"\nscore = "non_failure"\ndown = true',
    ).run()
    assert program.summary.failed_reports == ()
    said = {
        "no-time": "No down time was recorded",
        "planned": "Preventive work took 100 % of the 4.0 h",
        "delay": "delay took 100 % of the 5.0 h",
        "neutral": "No asset was under test",
        "alike": "was 75.00 %, against 100 % required",
        "retired": "No asset was under test",
    }
    for name, words in said.items():
        text = page_of(program, name).text
        assert words in text
        assert re.findall(r"\b(?:None|nan|inf)\b|[{}]", text) == []
