"""`init --from` on logs with life units and labour."""

import tomllib

import pytest

from tests.programs import Program

DAYS = [(name, day) for name in ("T1", "T2") for day in range(1, 8)]
FAULTS = """Vehicle,Failure date,Repair time (h),Man-hours,Technicians,Echelon
T1,2024-01-02 08:00,2,6,3,Crew
T2,2024-01-03 09:00,4,8,2,Depot
T1,2024-01-05 10:00,1,1,1,Crew
"""


def drafted(cli, tmp_path, **logs):
    for name, text in logs.items():
        Program(tmp_path / "logs").write(f"{name}.csv", text)
    assert cli("init", tmp_path / "p", "--from", tmp_path / "logs").code == 0
    sources = tomllib.loads((tmp_path / "p/program.toml").read_text(encoding="utf-8"))["source"]
    return {source["table"]: source for source in sources}


@pytest.mark.parametrize(
    ("header", "usage", "meters"),
    [
        ("asset,started_at,hours,Rounds fired,Odometer", {"rounds": "Rounds fired"}, {"km": "Odometer"}),
        ("Vehicle,Date,Fuel,Distance (km),Total miles", {"km": "Distance (km)"}, {"miles": "Total miles"}),
        ("차량,일자,운행시간,사격발수,누적 주행거리", {"rounds": "사격발수"}, {"km": "누적 주행거리"}),
    ],
)
def test_amounts_are_told_from_running_totals(cli, tmp_path, header, usage, meters):
    rows = "".join(f"{name},2024-01-0{day},3,{day * 37 % 50},{1000 + 80 * day}\n" for name, day in DAYS)
    source = drafted(cli, tmp_path, faults=FAULTS, use=f"{header}\n{rows}")["operating"]
    assert (source["usage"], source["meters"]) == (usage, meters)


@pytest.mark.usefixtures("no_reports")
def test_a_draft_gives_kilometres_and_keeps_labour_out_of_down_time(cli, tmp_path):
    rows = "".join(f"{name},2024-01-0{day},{day * 37 % 50}\n" for name, day in DAYS)
    drafted(cli, tmp_path, faults=FAULTS, use=f"Vehicle,Date,km\n{rows}")
    program = Program(tmp_path / "p").run()
    assert program.one("from usage where level = 'fleet'")["amount"] == 2 * sum(
        day * 37 % 50 for day in range(1, 8)
    )
    assert program.one("from fleet_availability")["down_hours"] == 7
    labour = program.rows("select labour_hours, crew_size, maintenance_level from events order by started_at")
    assert [tuple(row.values()) for row in labour] == [(6, 3, "crew"), (8, 2, "depot"), (1, 1, "crew")]
