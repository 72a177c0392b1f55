"""Programs whose figure cannot be known from their records. Each result must say so."""

import pytest

from tests.evidence.made_up import copy_case, stakes
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")


@pytest.mark.parametrize(
    ("case", "code", "least_hours"),
    [
        # As many hours as the ship that reported, as the half that was logged, and 1,440 less 24.
        ("silent-ship", "silence", 260),
        ("log-stops-half-way", "silence", 120),
        ("end-column-unread", "column_not_read", 1416),
        ("header-only-log", "empty_source", None),
    ],
)
def test_it_is_provisional_and_not_demonstrated(tmp_path, case, code, least_hours):
    program = copy_case(case, tmp_path).run()
    fleet = program.one("from fleet_availability")
    doubt = program.one(f"from doubts where code = '{code}'")
    assert (fleet["verdict"], fleet["is_provisional"], doubt["is_holding"]) == ("met", True, True)
    assert "demonstrated" not in program.column("select verdict from requirements")
    if least_hours is None:
        assert (doubt["hours_at_stake"], fleet["ao_at_worst"]) == (None, None)
    else:
        assert doubt["hours_at_stake"] >= least_hours
        assert fleet["ao_at_worst"] < fleet["required_ao"]


def test_a_file_that_stops_in_the_middle_of_a_row(tmp_path):
    head = "asset,started_at,repair_hours,delay_hours"
    program = make_program(tmp_path, assets=(), evaluation="required_ao = 0.5")
    for name, short in {"cut": (6,), "typed": (2, 6), "middle": (3,)}.items():
        rows = [f"{name},2024-01-01 0{at}:00,0.1{'' if at in short else ',0'}" for at in range(1, 7)]
        program.write(f"inbox/maintenance-{name}.csv", "\n".join([head, *rows]))
    doubt = program.run().one("select source_file, hours_at_stake, is_holding from doubts")
    assert list(doubt.values()) == ["inbox/maintenance-cut.csv", None, True]


def test_failures_whose_hours_turn_to_zero(tmp_path):
    is_zero = {"late": lambda day: day > 20, "scattered": lambda day: day % 3 == 0, "all": lambda _: True}
    sources = "".join(f'[[source]]\ntable = "maintenance"\nfiles = "inbox/{name}.csv"\n' for name in is_zero)
    program = make_program(tmp_path, end="2024-01-31", assets=(), extra=sources)
    for name, zero in is_zero.items():
        rows = [f"{name},2024-01-{day:02} 08:00,{0 if zero(day) else 3}" for day in range(1, 31)]
        program.write(f"inbox/{name}.csv", "\n".join(["asset,started_at,repair_hours", *rows]))
    assert stakes(program.run(), "zero_lengths") == {"late": 10 * 3, "all": None}


def test_a_ship_with_and_without_its_prefix(tmp_path):
    names = ("Aurora", "HMS Aurora", "청해", "청해호", "MV 1", "MV 2")
    log = "\n".join(["asset,started_at,repair_hours", *(f"{name},2024-01-01 08:00,1" for name in names)])
    program = make_program(tmp_path, log, assets=()).run()
    assert len(program.rows("from findings where code = 'similar_assets'")) == 2


def test_a_fault_that_began_before_the_start_that_is_read(tmp_path):
    columns = {
        "Went down": "2023-12-30 08:00",
        "고장 발생일": "2023-12-30",
        "Failure date": "2024-01-01",
        "Previous failure": "2023-12-10",
        "Installed": "2023-12-10",
    }
    log = f"asset,started_at,ended_at,{','.join(columns)}\n"
    log += f"A,2024-01-01 08:00,2024-01-01 09:00,{','.join(columns.values())}"
    program = make_program(tmp_path, log, start="2023-12-01").run()
    assert program.column("select hours_at_stake from doubts order by 1") == [48, 48 + 8]


def test_a_block_of_running_ids_that_is_missing_with_its_dates(tmp_path):
    kept = [day for day in range(1, 31) if not 10 <= day < 14]
    ids = {
        "lost": [(f"M-{day:03}", day) for day in kept],
        "own-lost": [(day, day) for day in kept],
        "own-whole": [(day, day) for day in range(1, 31)],
        "quiet": [(f"Q{at}", day) for at, day in enumerate(kept)],
        "voided": [(f"V{day}", at) for at, day in enumerate(kept, 1)],
        "shared": [(f"S{day * 3 + day % 2}", day) for day in kept],
        "renumbered": [(f"R{day + 900 * (day > 10)}", day) for day in kept],
        "lender": [(f"L{day}", day) for day in kept],
        "borrower": [(f"L{day}", day) for day in range(10, 14)],
    }
    rows = [f"{id_},{name},2024-01-{day:02} 08:00,2" for name, each in ids.items() for id_, day in each]
    log = "\n".join(["record_id,asset,started_at,repair_hours", *rows])
    program = make_program(tmp_path, log, end="2024-01-31", assets=()).run()
    assert stakes(program, "missing_ids") == {"lost": 4 * 2, "own-lost": 4 * 2}
