"""Made-up exports whose planned work, lengths or assets are easily misread. The totals are added by hand."""

import pytest

from fleetram.reports.starter import start_program
from tests.programs import Program

EXPORTS = {
    "planned orders that are raised weeks before": (
        """WONUM,ASSETNUM,WORKTYPE,REPORTDATE,ACTSTART,ACTFINISH
        1,P-1,CM,2025-03-01 08:00,2025-03-01 10:00,2025-03-01 11:00
        2,P-2,PM,2025-03-02 00:00,2025-03-20 08:00,2025-03-20 10:00
        3,P-1,PM,2025-03-15 00:00,,
        4,P-2,CM,2025-03-21 20:00,,""",
        "2 assets, 2 failures, 9 h down",
    ),
    "planned orders with no start of work": (
        """Asset,Type,Raised,Completed
        A,Corrective,2025-03-01,2025-03-02
        A,Preventive,2025-03-05,2025-03-25""",
        "1 asset, 1 failure, 48 h down",
    ),
    "planned work that is only scheduled": (
        """Asset,Type,Start,End,Status
        A,Preventive,2025-03-01 08:00,,Scheduled
        B,Preventive,2025-03-03 20:00,,In progress
        A,Corrective,2025-03-03 08:00,2025-03-03 10:00,Done""",
        "2 assets, 1 failure, 6 h down",
    ),
    "an order that outlasts its down time": (
        """Asset,Created,Closed,Downtime hours
        A,2025-03-01 08:00,2025-03-04 10:00,3
        A,2025-03-11 08:00,2025-03-12 10:00,1.5""",
        "1 asset, 2 failures, 4.5 h down",
    ),
    "such an order with its hours of repair": (
        """Asset,Created,Closed,Repair hours,Downtime hours
        A,2025-03-01 08:00,2025-03-04 10:00,1,3
        A,2025-03-11 08:00,2025-03-12 10:00,1,1.5""",
        "1 asset, 2 failures, 4.5 h down",
    ),
    "such an order closed at midnight": (
        """Asset,Created,Closed,Downtime hours
        A,2025-03-01 08:00,2025-03-04 00:00,3
        A,2025-03-11 08:00,2025-03-12 00:00,1.5""",
        "1 asset, 2 failures, 4.5 h down",
    ),
    "a start beside its own date": (
        """Asset,Opened date,Opened date and time,Closed
        A,2025-03-01,2025-03-01 08:00,2025-03-01 10:00
        A,2025-03-11,2025-03-11 09:00,2025-03-11 10:00""",
        "1 asset, 2 failures, 3 h down",
    ),
    "SAP's usual order types": (
        """AUFNR,EQUNR,AUART,GSTRI,GSUZI,GETRI,GEUZI
        1,P-1,PM01,20250313,080000,20250313,100000
        2,P-1,PM02,20250314,080000,20250314,090000""",
        "1 asset, 1 failure, 3 h down",
    ),
    "a site's own order types": (
        """Equipment,Order Type,Description,Date,Downtime hours
        P-1,PM02,Pump breakdown,2025-03-13,4
        P-1,PM02,Seal leaks,2025-03-14,2
        P-1,PM03,Monthly inspection,2025-03-15,1""",
        "1 asset, 2 failures, 7 h down",
    ),
    "GADS events": (
        """Unit ID,Event Type,Event Start,Event End
        G1,U1,2025-03-01 08:00,2025-03-01 18:00
        G1,PO,2025-03-05 00:00,2025-03-06 00:00
        G1,RS,2025-03-10 00:00,2025-03-15 00:00
        G2,D1,2025-03-13 08:00,2025-03-13 18:00
        G2,SF,2025-03-20 08:00,2025-03-20 09:00""",
        "2 assets, 2 failures, 35 h down",
    ),
    "weather beside a machine's faults": (
        "Crane,Date,Reason,Hours\nC1,2025-03-01,Mechanical failure,2\nC1,2025-03-13,Weather,5",
        "1 asset, 1 failure, 7 h down",
    ),
    "weather on a power line": (
        "Feeder,Date,Cause,Hours\nF1,2025-03-01,Equipment failure,2\nF1,2025-03-13,Weather,5",
        "1 asset, 2 failures, 7 h down",
    ),
    "days, hours and minutes": (
        "Asset,Date,Days,Hours,Minutes\nA,2025-03-01,1,2,30\nA,2025-03-13,0,0,45",
        "1 asset, 2 failures, 27.25 h down",
    ),
    "hours and minutes in Korean": (
        "설비,일자,정지(시간),정지(분)\nA,2025-03-01,2,30\nA,2025-03-13,,45",
        "1 asset, 2 failures, 3.25 h down",
    ),
    "one length in two units": (
        "Asset,Date,Downtime hours,Downtime minutes\nA,2025-03-01,2,120\nA,2025-03-13,1,60",
        "1 asset, 2 failures, 3 h down",
    ),
    "hours of planned work in a column": (
        """Date,Equipment No,Operating Hrs,PM Hrs,Breakdown Hrs
        2025-03-01,EX-1,20,0,0
        2025-03-02,EX-1,16,2,5
        2025-03-03,EX-1,16,4,0""",
        "1 asset, 1 failure, 11 h down",
    ),
    "the same in Korean": (
        "일자,설비명,정기정비시간,고장시간\n2025-03-01,P-1,3,\n2025-03-02,P-1,,5",
        "1 asset, 1 failure, 8 h down",
    ),
    "an asset beside its first record": (
        "Asset,Date,Downtime hours\nT-1,2025-03-01,1\n,2025-03-13,2\nT-2,2025-03-02,4\n,2025-03-14,8",
        "2 assets, 4 failures, 15 h down",
    ),
    "an asset above its records, and a total below": (
        """Vehicle,Date,Downtime hours
        T-1,,
        ,2025-03-01,1
        ,2025-03-13,2
        T-1 Total,,3
        T-2,,
        ,2025-03-02,4
        T-2 Total,,4""",
        "2 assets, 3 failures, 7 h down",
    ),
    "names that are merely missing": (
        "Asset,Date,Downtime hours\nT-1,2025-03-01,1\n,2025-03-13,2\nT-1,2025-03-14,4\n,2025-03-15,8",
        "1 asset, 2 failures, 5 h down, 2 rows rejected",
    ),
    "a column for each type of asset": (
        "Truck,Excavator,Date,Downtime hours\nT-1,,2025-03-01,1\n,E-1,2025-03-13,2\nT-2,,2025-03-14,4",
        "3 assets, 3 failures, 7 h down",
    ),
    "the last failure of each site": (
        "Site,Last failure,Repair date,Renewal date\nS1,2025-03-01,2025-03-02,2020-01-15",
        "1 asset, 1 failure, 48 h down",
    ),
    "short stops that would overlap as hours": (
        "Machine,Start,Duration\n" + "\n".join(f"M1,2025-03-13 {hour:02}:10,6" for hour in range(10)),
        "1 asset, 10 failures, 1 h down",
    ),
    "a sparse log": (
        "Asset,Date,Repair hours\nA,2023-02-13,1\n"
        + "\n".join(f"A,2024-{month:02}-13,1" for month in range(1, 10)),
        "1 asset, 10 failures, 10 h down",
    ),
    "a year's dates, swapped and all spelt alike": (
        "Asset,Start,End\n"
        + "\n".join(
            f"A,2025-{day} 08:00,2025-{day} 09:00"
            for day in (
                "11-01",
                "01-20",
                "09-03",
                "03-15",
                "12-06",
                "06-25",
                "02-09",
                "09-28",
                "01-12",
                "12-20",
            )
        )
        + "\nA,2025-12-21 08:00,2025-12-21 09:00",
        "1 asset, 11 failures, 11 h down",
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_drafted_rightly(draft_of, name):
    text, totals = EXPORTS[name]
    assert draft_of(text).totals == totals


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("planned orders with no start of work", "rule.routine"),
        ("an order that outlasts its down time", "ended_at"),
        ("SAP's usual order types", "values.kind.PM02"),
        ("weather beside a machine's faults", "values.kind.Weather"),
        ("short stops that would overlap as hours", "units.repair_hours"),
    ],
)
def test_a_kinder_reading_is_a_doubt(draft_of, name, key):
    assert key in draft_of(EXPORTS[name][0]).unconfirmed


def test_dates_that_come_in_order_when_exchanged(draft_of):
    draft = draft_of(EXPORTS["a year's dates, swapped and all spelt alike"][0])
    assert "2025-01-11 08:00" in draft.records[0]


@pytest.mark.usefixtures("no_reports")
def test_a_run_starts_planned_work_as_the_draft_did(tmp_path):
    text, _ = EXPORTS["planned orders that are raised weeks before"]
    (tmp_path / "log.csv").write_text(text.replace("\n        ", "\n"))
    start_program(tmp_path / "p", tmp_path / "log.csv")
    fleet = Program(tmp_path / "p").run().one("from fleet_availability")
    assert (fleet["failures"], fleet["down_hours"]) == (2, 9)


@pytest.mark.parametrize(
    "times",
    [
        [["Fecha:", "13/03/2025"], ["Hora de inicio:", "22:00", "Hora de término:", "02:00"]],
        [["정비일시", "2025-03-13 22:00 ~ 02:00"]],
        [["정비일시", "2025년 3월 13일 22시 00분 ~ 2시 00분"]],
    ],
)
def test_forms_of_two_machines_past_midnight(draft_of, times):
    forms = {name: [["Equipo:", name], *times, ["Descripción:", "Fuga"]] for name in ("Bomba", "Horno")}
    assert draft_of(forms).totals == "2 assets, 2 failures, 8 h down"
