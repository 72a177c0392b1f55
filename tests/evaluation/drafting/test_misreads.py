"""Made-up exports that invite a wrong reading. The totals are added up by hand."""

import pytest

from fleetram.evaluation.drafting.guessing.work_words import kind_of

STAYS = "T-1,2025-03-03 08:00,2025-03-03 18:00\nT-2,2025-03-13 08:00,2025-03-13 20:00\n"
STAYS += "T-1,2025-03-23 08:00,2025-03-23 16:00"
EXPORTS = {
    "into a workshop and out": (f"Vehicle,Date In,Date Out\n{STAYS}", "2 assets, 3 failures, 30 h down"),
    "out of use and back in": (f"Vehicle,Date Out,Date In\n{STAYS}", "2 assets, 3 failures, 30 h down"),
    "headers like a register's": (
        f"Asset,Out of service,In service\n{STAYS}",
        "2 assets, 3 failures, 30 h down",
    ),
    "in and out on one date": (
        "Vehicle,Date,Time In,Time Out\nT-1,2025-03-03,08:00,12:00\nT-2,2025-03-13,08:00,14:00",
        "2 assets, 2 failures, 10 h down",
    ),
    "the lines of an order": (
        """WO Number,Line,Vehicle,Date In,Date Out
        W1,1,T-1,2025-03-03 08:00,2025-03-03 18:00
        W1,2,T-1,2025-03-03 08:00,2025-03-03 18:00
        W2,1,T-2,2025-03-13 08:00,2025-03-13 20:00""",
        "2 assets, 2 failures, 22 h down",
    ),
    "one ship's equipment": (
        "일자,장비명,정비시간\n2025-03-03,주기관,4\n2025-03-13,발전기,6\n2025-03-23,레이더,8",
        "1 asset, 3 failures, 18 h down",
    ),
    "a fleet of radars": (
        "Date,Equipment,Downtime hours\n2025-03-03,Radar 1,4\n2025-03-13,Radar 2,6",
        "2 assets, 2 failures, 10 h down",
    ),
    "machines of one name": (
        """일자,호기,설비명,정지시각,재가동시각
        2025-03-03,1호기,사출기,08:00,10:00
        2025-03-03,2호기,사출기,08:30,09:30""",
        "2 assets, 2 failures, 3 h down",
    ),
    "hours awaiting supply": (
        "Tail Number,Date,NMCM Hours,NMCS Hours\nA-1,2025-03-03,4,0\nA-2,2025-03-10,10,48",
        "2 assets, 2 failures, 62 h down",
    ),
    "a row for each day": (
        "Date,Equipment No,Operating Hrs,Breakdown Hrs\n2025-03-01,EX-1,20,0\n2025-03-02,EX-1,16,5",
        "1 asset, 1 failure, 5 h down",
    ),
    "notifications that are no breakdowns": (
        """Equipment,Malfunction start,Malfunction end,Breakdown,Breakdown dur.
        P-1,2025-03-03 08:00,2025-03-03 18:00,X,10
        P-2,2025-03-05 09:00,,,0
        P-2,2025-03-28 10:00,2025-03-28 14:00,X,4""",
        "2 assets, 2 failures, 14 h down",
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_drafted_rightly(draft_of, name):
    text, totals = EXPORTS[name]
    assert draft_of(text).totals == totals


@pytest.mark.parametrize("text", ["계획 외", "계획외정비", "부정기", "Off-schedule", "Repair from PM"])
def test_work_outside_the_plan_is_a_failure(text):
    assert kind_of(text) == "corrective"


@pytest.mark.parametrize(("kind", "is_doubt"), [("Planned outage", False), ("Planned overrun", True)])
def test_planned_beside_an_unknown_word_is_a_doubt(draft_of, kind, is_doubt):
    draft = draft_of(f"Asset,Start,Repair hours,Type\nA,2025-03-01,2,Forced\nA,2025-03-05,3,{kind}")
    assert (f"values.kind.{kind}" in draft.unconfirmed) == is_doubt


def test_equipment_with_no_numbers_may_be_one_asset(draft_of):
    draft = draft_of("Date,Equipment,Downtime hours\n2025-03-03,Pump,4\n2025-03-13,Boiler,6")
    assert "asset" in draft.unconfirmed
    assert "as one asset: 1 asset, 2 failures, 10 h down" in " ".join(draft.doubts)


def test_a_sheet_for_each_ship(draft_of):
    rows = [["일자", "장비명", "정비시간"], ["2025-03-03", "주기관", 4], ["2025-03-13", "레이더", 6]]
    draft = draft_of({"가람함": rows, "나래함": rows})
    assert draft.totals == "2 assets, 4 failures, 20 h down"
    assert "가람함" in draft.records[0]


def test_names_that_differ_only_in_marks_are_named(draft_of):
    draft = draft_of("Truck,Date,Repair hours\nT 2,2025-03-03,4\nT-02,2025-03-13,6\nT-20,2025-03-14,1")
    assert "'T 2' and 'T-02' count as different assets. If" in " ".join(draft.doubts)


FORMS = {
    "English": [
        ["Vessel", "Aurora", "Equipment", "Pump"],
        ["Date failed", "Time failed", "Date restored", "Time restored"],
        ["2025-03-03", "08:00", "2025-03-03", "12:00"],
        [],
        ["Description of fault"],
        ["Leak"],
        ["Man-hours", 6],
        ["Shift", "Day"],
    ],
    "Spanish": [
        ["Máquina:", "B-1", "Fecha:", "13/03/2025"],
        ["Hora de inicio:", "08:00", "Hora de término:", "12:00"],
        ["Descripción:", "Fuga de aceite"],
    ],
}


@pytest.mark.parametrize("name", FORMS)
def test_a_form_with_a_time_for_each_end(draft_of, name):
    draft = draft_of({"1": FORMS[name]})
    assert draft.totals == "1 asset, 1 failure, 4 h down"
    assert "not a number" not in " ".join(draft.doubts)
