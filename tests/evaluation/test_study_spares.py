"""The spares study: its file, its spreadsheet, and parts measured in a log."""

import math
import re

import numpy as np
import pytest
import xlsxwriter
from scipy import stats

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import FleetramError, ProgramError
from tests.conftest import ROOT
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

PUMP = {"name": "pump", "price": 5000, "demands_per_year": 10, "resupply_days": 36.5}
VALVE = {"name": "valve", "price": 1000, "demands_per_year": 40, "resupply_days": 36.5}
TWO = {"kind": "spares", "fleet_size": 100, "budget": 17_000, "part": [PUMP, VALVE]}
LOGGED = {"kind": "spares", "budget": 0, "parts_from_log": True, "every_part": {"price": 10}}
LOG = """
asset,started_at,equipment,kind,part_number,repair_hours,delay_hours,cost
A,2023-02-01 00:00,pump,corrective,P-1,2,48,100
A,2023-04-01 00:00,pump,corrective,p-1,2,48,100
A,2023-06-01 00:00,pump,corrective,P-1,2,48,
B,2023-06-01 00:00,pump,corrective,P-1,2,96,400
A,2023-02-01 06:00,valve,corrective,V-2,1,24,30
B,2023-08-01 00:00,lamp,corrective,L-3,1,240,5
B,2023-09-01 00:00,radar,corrective,,10,72,
A,2023-10-01 00:00,pump,modification,P-1,5,,900
"""
RULES = """
[[rule]]
id = "minor"
when = "equipment = 'lamp'"
score = "F3"
[[rule]]
id = "failure"
when = "kind = 'corrective'"
score = "F1"
"""
HOURS, DOWN_HOURS = 2 * 8760, 3 * 50 + 98 + 82


@pytest.fixture(scope="module")
def tested(tmp_path_factory):
    """A year of two assets. The valve waits within a pump's outage, and the lamp leaves its asset up."""
    root = tmp_path_factory.mktemp("tested")
    program = make_program(root, LOG, start="2023-01-01", end="2023-12-31", assets="AB", rules=RULES)
    program.write("studies/prices.csv", "부품번호,단가\nP-1,500\nV-2,20\nL-3,1")
    study = 'kind = "spares"\nbudget = 520\nparts_from_log = true\nparts_file = "prices.csv"'
    return program.write("studies/stock.toml", study).run()


def by_part(result, column):
    table = result.table("parts")
    return dict(zip(table["name"], table[column], strict=True))


def test_the_json_fields_and_the_curve():
    found = run_study(TWO).as_json()
    assert (found["stock"], found["cost"], found["is_optimal"], found["gap"]) == (
        {"pump": 2, "valve": 7},
        17_000,
        True,
        0,
    )
    assert found["backorders"] == pytest.approx(0.1884, abs=5e-5)
    assert found["availability"] == pytest.approx((1 - 0.10364 / 100) * (1 - 0.08476 / 100), abs=1e-6)
    curve = found["tables"]["curve"]["rows"]
    assert (curve[0]["cost"], curve[0]["backorders"], curve[0]["availability"]) == pytest.approx(
        (0, 5, 0.99 * 0.96)
    )
    assert np.diff([row["availability"] for row in curve]).min() > 0
    assert "ao" not in found


def test_without_a_fleet_there_is_no_availability():
    found = run_study({key: value for key, value in TWO.items() if key != "fleet_size"}).as_json()
    assert (found["stock"], found["availability"]) == ({"pump": 2, "valve": 7}, None)


def test_the_textbook_aircraft():
    assert run_study(ROOT / "examples/studies/aircraft_spares.toml")["availability"] == pytest.approx(
        0.9221, abs=5e-6
    )


def test_five_like_bases_in_a_sweep():
    part = {
        "name": "p",
        "price": 1,
        "demands_per_year": 116,
        "resupply_days": 0.02531 * 365,
        "ship_days": 3.65,
    }
    part |= {"base_repair_share": 0.2, "base_repair_days": 3.65}
    result = run_study(
        {"kind": "spares", "bases": 5, "budget": 6, "part": [part]}, sweep={"budget": [0, 4, 8]}
    )
    assert result.table("sweep")["backorders"] == pytest.approx([3.5088, 1.2511, 0.2266], abs=5e-5)
    assert result["stock_by_site"] == {"p": dict.fromkeys(["depot", *"12345"], 1)}


def test_unlike_bases_take_their_own_shares_and_shipping():
    bases = [{"name": "near", "assets": 30, "ship_days": 0}, {"name": "far", "assets": 10}]
    parts = [PUMP | {"stock": 0}, VALVE | {"stock": 0, "demand_shares": {"far": 1.0}}]
    result = run_study({"kind": "spares", "base": bases, "part": parts, "every_part": {"ship_days": 36.5}})
    assert result.table("bases")["backorders"] == pytest.approx([0.75, 0.5 + 8])
    assert result.table("bases")["availability"] == pytest.approx([1 - 0.75 / 30, 0.95 * 0.2])
    assert result["availability"] == pytest.approx((1 - 1.25 / 40) * (1 - 8 / 40))


def test_cannibalisation_with_bases_states_its_gap():
    path = ROOT / "examples/studies/depot_spares.toml"
    plain, gathered = run_study(path), run_study(path, changes={"cannibalisation": True})
    assert gathered["availability"] >= 0.95
    assert 0 < gathered["gap"] <= gathered["cost"] < plain["cost"]
    assert gathered.notes[0].startswith("This stock is not proven cheapest.")


def test_a_target_out_of_reach():
    study = {"kind": "spares", "target_backorders": 0.5, "part": [PUMP | {"stock": 0}, VALVE]}
    assert (run_study(study)["cost"], run_study(study)["stock"]) == ("infeasible", None)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"budget": None}, "`budget`: is missing"),
        ({"target_backorders": 1}, "cannot both be given"),
        ({"budget": None, "target_availability": 95}, "`target_availability`"),
        ({"fleet_size": None, "cannibalisation": True}, "`fleet_size`: is missing"),
        ({"part": []}, "there are no parts"),
        ({"part": [PUMP, PUMP]}, "named 'pump'"),
        ({"part": [PUMP | {"price": 0}]}, r"`part\[pump\].price`"),
        ({"part": [{"name": "pump", "price": 1}]}, r"`part\[pump\].demands_per_year`: is missing"),
        ({"part": [PUMP | {"stock": 4}]}, "below the 20,000"),
        ({"part": [PUMP | {"demands_per_year": 1e12}]}, "limit of 1,000,000"),
        ({"part": [PUMP | {"demands_per_year": "measured"}]}, "add --program"),
        ({"part": [PUMP | {"base_repair_share": 0.5}]}, "`base_repair_share` needs it"),
        ({"part": [PUMP | {"demand_shares": {"x": 1.0}}]}, "no base 'x'"),
        ({"bases": 5}, "ship_days`: is missing"),
        ({"bases": 3}, "do not split evenly"),
        ({"base": [{"name": "a", "assets": 7}]}, "add up to 7"),
        ({"parts_file": "absent.csv"}, "absent.csv"),
    ],
)
def test_wrong_studies(changes, message):
    with pytest.raises(ProgramError, match=message):
        run_study({key: value for key, value in (TWO | changes).items() if value is not None})


def from_file(path, **keys):
    return run_study({"kind": "spares", "budget": 17_000, "parts_file": str(path), **keys})


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,price,demands_per_year,resupply_days\npump,5000,10,36.5\n\nvalve,1000,40,36.5\n", "utf-8-sig"),
        ("Part;Unit price;Annual demand;Resupply (days)\npump;5.000;10;36,5\nvalve;1.000;40;36,5", "cp1252"),
        (
            "수리부속 목록\n품명,단가(원),연간 소요,재보급일수\n"
            'pump,"5,000",10,36.5\nvalve,"1,000",40,36.5\n합계,"6,000",50,',
            "cp949",
        ),
    ],
)
def test_parts_from_text_files(tmp_path, text, encoding):
    (tmp_path / "parts.csv").write_text(text, encoding)
    result = from_file(tmp_path / "parts.csv")
    assert (result["stock"], result["backorders"]) == (
        {"pump": 2, "valve": 7},
        pytest.approx(0.1884, abs=5e-5),
    )


def test_a_workbook_with_a_table_that_overrides_a_row(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "parts.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Prices of last year")
        sheet = book.add_worksheet("Parts")
        rows = [
            ["Part no", "Name", "Price", "Annual demand", "Instaled"],
            [4711, "a", 9, 10],
            [None, "valve", 1000, 40],
        ]
        for at, row in enumerate(rows):
            sheet.write_row(at + 2, 1, row)
    keys = {"part": [{"name": "4711", "price": 5000}], "every_part": {"resupply_days": 36.5}}
    result = from_file(tmp_path / "parts.xlsx", **keys)
    assert result["stock"] == {"4711": 2, "valve": 7}
    assert result.notes[0].endswith("were not read: Instaled.")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("pump,ask,10,30", r"row 2: `price`.*'ask'"),
        ("pump,5,-1,30", r"row 2: `demands_per_year`"),
        ("pump,5,10,3 weeks", r"row 2: `resupply_days`.*'3 weeks'"),
        ("pump,5,10,30\nPUMP,5,1,30", "row 3: 'PUMP' is in row 2 too"),
        (",5,10,30", "row 2: the part has no name"),
        ("pump,5,,30", r"`part\[pump\].demands_per_year`: is missing"),
        ("pump,5,000,10,30", "row 2"),
        ("", "has no part"),
    ],
)
def test_a_wrong_row_refuses_the_file(tmp_path, rows, message):
    (tmp_path / "parts.csv").write_text(f"name,price,demands_per_year,resupply_days\n{rows}\n")
    with pytest.raises(ProgramError, match=message):
        from_file(tmp_path / "parts.csv")


def test_the_logs_parts_with_no_stock_give_back_the_tests_ao(tested):
    result = run_study(LOGGED, program=tested.root)
    assert by_part(result, "demands_per_year") == pytest.approx({"L-3": 1, "P-1": 4, "V-2": 1})
    assert by_part(result, "resupply_days") == pytest.approx({"L-3": 10, "P-1": 2.5, "V-2": 1})
    assert by_part(result, "down_share")["L-3"] == 0
    assert result["ao"] == result["ao_in_test"] == pytest.approx(1 - DOWN_HOURS / HOURS, abs=1e-12)
    assert "About 33 % of future demands" in result.notes[-1]


# The valve's hour of work keeps its asset down, and the pump shares 24 hours of waiting with it.
@pytest.mark.parametrize(("handling_hours", "saved"), [(0, 239), (30, 18 * 35 / 48 + 18 + 18 + 66)])
def test_endless_stock_saves_the_waits_and_no_more(tested, handling_hours, saved):
    changes = {"budget": 1e6, "handling_hours": handling_hours}
    found = run_study(LOGGED, program=tested.root, changes=changes).figure("ao")
    assert found.value == pytest.approx((HOURS - DOWN_HOURS) / (HOURS - saved), abs=2e-5)
    assert found.lower < found.value < found.upper


def test_a_measured_rate_carries_its_uncertainty(tested):
    part = {
        "name": "P-1",
        "price": "measured",
        "demands_per_year": "measured",
        "resupply_days": 36.5,
        "stock": 5,
    }
    result = run_study({"kind": "spares", "fleet_size": 20, "part": [part]}, program=tested.root)
    x, found = np.arange(300), result.figure("backorders")
    assert result["cost"] == 5 * 200
    assert found.value == pytest.approx(stats.nbinom.pmf(x, 4, 0.5) @ np.maximum(x - 5, 0))
    most = stats.chi2.ppf(0.8, 10) / 2
    assert found.upper == pytest.approx(stats.poisson.pmf(x, most) @ np.maximum(x - 5, 0), rel=0.01)
    assert {each.key: each.upper for each in result.measured}["part.P-1.demands_per_year"] == pytest.approx(
        10 * most
    )


def test_a_part_that_has_not_failed_is_no_good_news(tested):
    result = run_study(LOGGED | {"part": [{"name": "seal"}, {"name": "radar"}]}, program=tested.root)
    assert by_part(result, "demands_per_year")["seal"] == pytest.approx(0.5)
    assert by_part(result, "resupply_days")["seal"] == pytest.approx((240 + 24 + 240 + 72) / 7 / 24)
    assert by_part(result, "resupply_days")["radar"] == pytest.approx(3)
    assert result["ao"] < result["ao_in_test"]
    assert sum(": seal." in note for note in result.notes) == 2
    seal = next(each for each in result.measured if each.key == "part.seal.demands_per_year")
    assert (seal.events, seal.lower, seal.upper) == (0, 0, pytest.approx(-math.log(0.2)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"parts_from_log": False, "part": [PUMP | {"name": "x", "price": "measured"}]},
            "one of the study's parts",
        ),
        ({"handling_hours": 1000}, "with a delay"),
        ({"every_part": {}, "part": [{"name": "seal"}]}, "no record of seal with a `cost`"),
    ],
)
def test_what_the_log_lacks_is_never_taken_as_nothing(tested, changes, message):
    with pytest.raises(FleetramError, match=re.escape(message)):
        run_study(LOGGED | changes, program=tested.root)


def test_an_open_record_lengthens_the_resupply_time(tmp_path):
    log = "asset,started_at,part_name,repair_hours,delay_hours\nA,2024-01-01,pump,1,24\nA,2024-01-06,pump,,"
    result = run_study(LOGGED, program=make_program(tmp_path, log, end="2024-01-10").run().root)
    assert by_part(result, "resupply_days") == pytest.approx({"pump": 1 + 5})
    assert result["ao"] <= result["ao_in_test"] + 1e-12


WAITS = """
asset,started_at,part_name,repair_hours,delay_hours,supply_delay_hours,delay_cause
A,2024-01-01 00:00,pump,1,48,,parts
A,2024-01-04 00:00,pump,1,48,24,
A,2024-01-07 00:00,pump,1,48,,weather
A,2024-01-10 00:00,pump,1,48,,maintenance
A,2024-01-13 00:00,valve,1,48,,weather
"""


def test_a_spare_cures_only_the_wait_for_parts(tmp_path):
    program = make_program(tmp_path, WAITS, end="2024-01-20").run()
    result = run_study(LOGGED | {"budget": 1e6}, program=program.root)
    assert by_part(result, "resupply_days")["pump"] == (2 + 1) / 2
    assert result["ao"] == pytest.approx((480 - 245) / (480 - 72), abs=2e-5)
    levers = program.rows("select name, replayed_hours from improvements where kind = 'hold_part'")
    assert levers == [{"name": "pump", "replayed_hours": 72}]
    assert program.one("from fleet_mission_capability")["nmcs_hours"] == 72

    valve = {"name": "valve", "price": 1, "demands_per_year": "measured", "resupply_days": 2}
    result = run_study({"kind": "spares", "budget": 9, "part": [valve]}, program=program.root)
    assert result["ao"] <= result["ao_in_test"]
    assert "states no wait for these parts" in result.notes[-1]


def test_a_run_archives_the_spreadsheet_and_follows_its_changes(tested):
    query = "select value from study_results where study = 'stock' and figure = 'cost'"
    assert tested.column("select study from studies") == ["stock"]
    assert 500 < tested.column(query)[0] <= 520
    tested.edit("studies/prices.csv", "P-1,500", "P-1,600").run()
    assert tested.column(query)[0] < 500
    (tested.root / "studies/prices.csv").unlink()
    assert "prices.csv" in tested.run().summary.failed_studies[0]
