"""Kilometres and rounds, from the log to their means. Every expected amount is worked out by hand."""

from datetime import datetime

import pyarrow.parquet as pq
import pytest

from fleetram.schemas.errors import FileRefusedError, ProgramError
from fleetram.schemas.program import parse_program
from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log
from tests.programs import make_program

HOSTILE = "k\"m'); drop table loads; --"
SOURCES = f"""
[[source]]
table = "operating"
files = "inbox/trips*"
usage = {{ km = "Distance", '''{HOSTILE}''' = "Odd" }}
""".replace(f"'''{HOSTILE}'''", '"' + HOSTILE.replace('"', '\\"') + '"')
METERS = """
[[source]]
table = "operating"
files = "inbox/odometer*"
meters = { km = "Odometer" }
[[requirement]]
id = "mkbf"
measure = "mean_between_failures"
unit = "km"
at_least = 100
"""
TRIPS = """
asset,started_at,ended_at,hours,Distance,Odd
spread,2023-12-22,2024-01-10,,200,7
spread,2024-01-11,2024-02-29,50,"4,800.0 km",
twice,2024-01-01,2024-02-29,,600,
twice,2024-02-01,2024-02-29,,290,
gap,2024-01-01,2024-01-31,,310,
"""
ODOMETER = """
asset,started_at,Odometer
steady,2024-01-01,1000
steady,2024-03-01,1600
reset,2024-01-01,9000
reset,2024-01-21,9200
reset,2024-02-01,10
reset,2024-03-01,300
slip,2024-01-01,5000
slip,2024-01-21,6200
slip,2024-02-10,5400
slip,2024-03-01,5600
"""
FAILURES = """
asset,started_at,repair_hours
spread,2024-02-01 00:00,48
none,2024-02-01 00:00,1
"""


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    assets = ("spread", "twice", "gap", "steady", "reset", "slip", "none")
    root = tmp_path_factory.mktemp("units")
    program = make_program(root, FAILURES, end="2024-02-29", assets=assets, extra=SOURCES + METERS)
    return program.write("inbox/trips.csv", TRIPS).write("inbox/odometer.csv", ODOMETER).run()


def test_amounts_and_meters_add_up_within_the_period(fleet):
    rows = fleet.rows("from usage where unit = 'km' and level in ('asset', 'fleet')")
    amounts = {"spread": 4900, "twice": 890, "gap": 310, "steady": 600, "reset": 490, "slip": 600}
    assert {row["asset"]: row["amount"] for row in rows} == {**amounts, None: sum(amounts.values())}


def test_an_amount_is_spread_over_the_up_time_of_its_months(fleet):
    # The second row has 21 days of January, and 27 of February in which the vehicle was up.
    amounts = fleet.column(
        "select amount from monthly_usage where asset = 'spread' and unit = 'km' order by month"
    )
    assert amounts == pytest.approx([100 + 2100, 2700])


def test_kilometres_for_whole_days_add_no_operating_hours(fleet):
    assert fleet.one("from availability where asset = 'spread'")["operating_hours"] == pytest.approx(50)


def test_a_unit_is_only_text(fleet):
    assert fleet.rows("select unit, amount from usage where level = 'fleet' and unit <> 'km'") == [
        {"unit": HOSTILE, "amount": 3.5}
    ]


def test_resets_gaps_overlaps_and_leaps_are_found(fleet):
    found = fleet.rows("select distinct asset, code from findings where message like '%km%'")
    assert {(row["asset"], row["code"]) for row in found} == {
        *(("reset", "meter_reset"), ("slip", "meter_reset"), ("gap", "unlogged_days")),
        *(("twice", "overlapping_totals"), ("none", "usage_not_logged"), ("spread", "outlying_usage")),
    }


def test_an_asset_that_logs_no_kilometres_has_no_verdict_and_holds_the_fleet(fleet):
    own, whole = (
        fleet.one(f"from requirements where {where}") for where in ("asset = 'none'", "level = 'fleet'")
    )
    assert (own["estimate"], own["bound"], own["verdict"]) == (None, None, None)
    assert (whole["estimate"], whole["verdict"], whole["is_provisional"]) == (7790 / 2, "met", True)
    doubt = fleet.one("from doubts where code = 'usage_not_logged' and unit = 'km'")
    assert (doubt["holds_fleet"], doubt["amount_at_stake"], doubt["usage_at_stake"]) == (True, None, 0)


def test_reliability_is_given_in_the_unit(fleet):
    row = fleet.one("from usage_reliability where asset = 'spread' and unit = 'km' and basis = 'failures'")
    # Tables give χ²(0.8; 4) = 5.9886.
    assert (row["mean"], row["mean_lower"]) == pytest.approx((4900, 2 * 4900 / 5.9886), rel=1e-5)


def read(tmp_path, text, **keys):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    source = Source.model_validate({"table": "operating", "files": "*", **keys})
    return read_log(tmp_path / "log.csv", "log.csv", source, "UTC", tmp_path)


def test_a_cell_that_is_no_amount_rejects_its_row(tmp_path):
    cells = ("12", "12 KM", "-3", "far", "12 mi", "", "1e15")
    log = "asset,started_at,Distance\n" + "".join(
        f"A,2024-01-1{at},{cell}\n" for at, cell in enumerate(cells)
    )
    reading = read(tmp_path, log, usage={"km": "Distance"})
    assert [row[0]["amount"] for row in pq.read_table(reading.rows[0])["amounts"].to_pylist()] == [12, 12]
    codes = pq.read_table(reading.rejects[0])["code"].to_pylist()
    assert codes == ["negative_value", "not_an_amount", "not_an_amount", "empty_cell", "not_an_amount"]


def test_amounts_on_the_first_of_each_month_are_the_months(tmp_path):
    reading = read(tmp_path, "asset,started_at,d\nA,2024-01-01,5\nA,2024-02-01,6\n", usage={"km": "d"})
    spans = pq.read_table(reading.rows[0])["amounts"].to_pylist()
    assert [(row[0]["to_us"] - row[0]["from_us"]) / 86_400e6 for row in spans] == [31, 29]
    assert [each.code for each in reading.findings] == ["monthly_totals_assumed"]


def test_a_file_that_lacks_the_column_is_refused(tmp_path):
    with pytest.raises(FileRefusedError, match=r"`meters\.km`"):
        read(tmp_path, "asset,started_at,hours\nA,2024-01-01,5\n", meters={"km": "Odometer"})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('usage = {km = "a"}\nmeters = {KM = "b"}', "spelt 'km' and 'KM'"),
        ('usage = {hours = "a"}', "columns.hours"),
        (
            'usage = {rounds = "a"}\n[[requirement]]\nid = "r"\n'
            'measure = "maintenance_ratio"\nat_most = 1\nunit = "round"',
            "did you mean 'rounds'",
        ),
    ],
)
def test_a_unit_has_one_spelling(keys, message):
    text = '[[period]]\nid = "P"\nstart = 2024-01-01\nend = 2024-01-02\n'
    text += '[[source]]\ntable = "operating"\nfiles = "*"\n'
    with pytest.raises(ProgramError, match=message):
        parse_program((text + keys).encode())


@pytest.mark.parametrize(
    ("row", "read_at"),
    [
        ("2025-01,,120,", "2025-02-01"),
        ("2025-01,,,", "2025-02-01"),
        ("2025-01-15,,4,", "2025-01-16"),
        ("2025-01-15,,,0", "2025-01-16"),
        ("2025-01-15,2025-01-20,4,", "2025-01-21"),
        ("2025-01-15,,,", "2025-01-15"),
    ],
)
def test_a_meter_is_read_at_the_end_of_what_its_row_covers(tmp_path, row, read_at):
    log = f"asset,started_at,ended_at,hours,Fired,Odometer\nA,{row},900\n"
    reading = read(tmp_path, log, usage={"rounds": "Fired"}, meters={"km": "Odometer"})
    (amounts,) = pq.read_table(reading.rows[0])["amounts"].to_pylist()
    (meter,) = (each for each in amounts if each["life_unit"] == "km")
    assert meter["to_us"] == datetime.fromisoformat(f"{read_at}T00:00+00:00").timestamp() * 1e6
