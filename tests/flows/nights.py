"""A small program with one night behind it and another due, whose figures can be worked out by hand."""

import duckdb

import fleetram
from tests.programs import make_program

HEADER = "record_id,asset,started_at,repair_hours\n"
# One day of 24 h, of which 90 % is required: 2 h down meets that, and 2 + 3 h does not.
FIRST_LOG = HEADER + "1,A,2024-01-01 01:00,2"
SECOND_LOG = HEADER + "2,A,2024-01-01 10:00,3"
BEFORE = {"down_hours": 2, "records": 1, "evaluations": 1}
AFTER = {"down_hours": 5, "records": 2, "evaluations": 2}


def first_night(root, **options):
    return make_program(root, FIRST_LOG, evaluation="required_ao = 0.9", **options)


def deliver_second(program):
    return program.write("inbox/maintenance-2.csv", SECOND_LOG)


def published(program):
    """What a SQL client finds in warehouse.duckdb."""
    with duckdb.connect() as client:
        client.execute(f"attach '{program.root / 'warehouse.duckdb'}' as it (read_only); use it")
        (row,) = client.execute(
            "select down_hours, (select count(*) from events), (select count(*) from evaluations)"
            " from availability where period = 'P'"
        ).fetchall()
    return dict(zip(BEFORE, row, strict=True))


def runs(program):
    return fleetram.sql(program.root, "from runs").to_dict("records")


def contents(root):
    """Every file's bytes, apart from the lock and the log of attempts."""
    files = (path for path in root.rglob("*") if path.is_file() and path.name not in ("lock", "runs.jsonl"))
    return {path: path.read_bytes() for path in files}
