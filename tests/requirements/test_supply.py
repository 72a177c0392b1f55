"""Time not mission capable, split into supply and maintenance. Labour never adds to it."""

import pytest

from tests.programs import make_program

RECORDS = """
asset,started_at,ended_at,repair_hours,delay_hours,supply_delay_hours,delay_cause,labour_hours,crew_size
delay,2024-01-05 00:00,,4,100,,,500,9
part,2024-01-05 00:00,,4,100,70,,,
alone,2024-01-05 00:00,,4,,70,,,
crew,2024-01-05 00:00,,4,100,,정비대기,,
weather,2024-01-05 00:00,,4,100,,weather,,
cause,2024-01-05 00:00,2024-01-06 00:00,,,,awaiting parts,,
implied,2024-01-05 00:00,2024-01-06 00:00,4,,,,,
bare,2024-01-05 00:00,2024-01-06 00:00,,,,,,
edge,2024-01-31 00:00,,10,20,,,,
twice,2024-01-05 00:00,,0,10,,,,
twice,2024-01-05 05:00,,10,0,,,,
"""
STATES = """
asset,started_at,event
states,2024-01-05 00:00,NMCM
states,2024-01-05 02:00,NMCS
states,2024-01-09 06:00,NMCM
states,2024-01-09 08:00,FMC
states,2024-01-20 00:00,down
states,2024-01-20 05:00,FMC
"""
SPLITS = {
    "delay": (100, 4, 0),
    "part": (70, 34, 0),
    "alone": (70, 4, 0),
    "crew": (0, 104, 0),
    "weather": (0, 4, 100),
    "cause": (24, 0, 0),
    "implied": (0, 4, 20),
    "bare": (0, 0, 24),
    "edge": (20, 4, 0),
    "twice": (10, 5, 0),
    "states": (100, 4, 5),
}


@pytest.mark.usefixtures("no_reports")
def test_each_kind_of_record_is_split_as_far_as_it_says(tmp_path):
    source = '[[source]]\ntable = "maintenance"\nfiles = "inbox/states*"\nlayout = "states"'
    program = make_program(tmp_path, RECORDS, end="2024-01-31", assets=SPLITS, extra=source)
    program.write("inbox/states.csv", STATES).run()
    columns = "nmcs_hours, nmcm_hours, nmc_unexplained_hours"
    rows = program.rows(f"select asset, {columns} from mission_capability")
    assert {row.pop("asset"): tuple(row.values()) for row in rows} == SPLITS
    fleet = program.one(f"select {columns} from fleet_mission_capability")
    assert list(fleet.values()) == [sum(part) for part in zip(*SPLITS.values(), strict=True)]
    assert program.one("from availability where asset = 'delay'")["down_hours"] == 104
