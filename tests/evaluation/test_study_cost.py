"""The cost study, against sums by hand and the simulation."""

import math

import pytest
from scipy import stats

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import FleetramError, ProgramError
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

PUMP = {"name": "pump", "actions_per_year": 4, "work_hours": 5, "material": 90}
GIVEN = {"kind": "cost", "fleet_size": 10, "years": 2, "wage": 2, "maintenance": [PUMP]}
LOGGED = {"kind": "cost", "fleet_size": 10, "years": 1, "wage": 3, "maintenance_from_log": True}
LOG = """
asset,started_at,equipment,kind,part_number,repair_hours,delay_hours,cost
A,2023-02-01 00:00,pump,corrective,P-1,2,48,100
A,2023-04-01 00:00,pump,corrective,P-1,2,48,100
B,2023-06-01 00:00,pump,corrective,P-1,2,48,100
B,2023-08-01 00:00,radar,corrective,,10,72,
B,2023-09-01 00:00,,preventive,,20,,
A,2023-10-01 00:00,pump,modification,,5,,900
"""


@pytest.fixture(scope="module")
def tested(tmp_path_factory):
    """A year of two assets, which ran for 1,000 hours each."""
    running = "asset,started_at,ended_at,hours\n" + "".join(f"{a},2023-01-01,2023-12-31,1000\n" for a in "AB")
    root = tmp_path_factory.mktemp("tested")
    return make_program(root, LOG, running, start="2023-01-01", end="2023-12-31", assets="AB").run()


def test_every_element_by_hand():
    study = GIVEN | {"discount_rate": 0.1, "discounting": "year_end", "fixed": 7000, "unit_price": 300}
    study |= {"operating_hours_per_year": 100, "cost_per_operating_hour": 1, "cost_per_asset_year": 21}
    study |= {"initial_spares": 500, "replenishment_per_year": 121, "disposal_per_asset": -12.1}
    result = run_study(study | {"modification": [{"name": "kit", "year": 1, "fixed": 110, "per_asset": 11}]})
    annuity = 1 / 1.1 + 1 / 1.21
    elements = {"acquisition": 10_000, "operating": 2100, "labour": 400 * annuity, "material": 3600 * annuity}
    elements |= {"initial_spares": 500, "replenishment_spares": 210, "modifications": 200, "disposal": -100}
    assert result["cost"] == pytest.approx(elements | {"total": sum(elements.values())})
    assert result.table("years")["total"] == pytest.approx([10_500, 5331 + 220, 5331 - 121])
    assert result.table("years")["cumulative"][-1] == pytest.approx(result["cost.total"])
    assert result.table("drivers")["driver"][:3] == ["Acquisition", "pump", "Operation"]
    assert result["cost_per_operating_hour"] == pytest.approx(result["cost.total"] / annuity / 1000)
    assert (result.notes, result["intervals"]) == ((), {})


def test_it_prices_steady_work_as_the_simulation_does():
    rates = {"wage": 10, "corrective_material": 0.1, "discount_rate": 0.2}
    life, repair = ({"distribution": "fixed", "mean": hours} for hours in (9, 1))
    block = {"name": "a", "price": 500, "life": life, "repair": repair}
    simulated = run_study(
        {"kind": "simulation", "horizon_hours": 17_520, "replications": 1, "cost": rates, "block": [block]}
    )
    work = {"name": "a", "actions_per_year": 876, "work_hours": 1}
    found = run_study(GIVEN | rates | {"fleet_size": 1, "unit_price": 500, "maintenance": [work]})
    assert found["cost.total"] == pytest.approx(simulated["cost.total"], rel=2e-4)
    assert found["cost.material"] == pytest.approx(simulated["cost.material"], rel=2e-4)


def test_the_logs_work_is_scaled_to_the_fleet_and_its_gaps_are_named(tested):
    result = run_study(LOGGED, program=tested.root)
    assert (result["cost.labour"], result["cost.material"]) == pytest.approx((5 * 3 * 36, 5 * 400))
    drivers = result.table("drivers")
    assert drivers["driver"] == ["pump", "radar", "Work on no named equipment"]
    pump = (drivers["cost_lower"][0], drivers["cost_upper"][0])
    assert pump == pytest.approx((5 * 106 * stats.chi2.ppf(0.2, 6) / 2, 5 * 106 * stats.chi2.ppf(0.8, 8) / 2))
    assert result.figure("cost.total").lower < 2540 < result.figure("cost.total").upper
    for words in (
        "nothing for these: Acquisition, Operation,",
        "no cost, 1 in all",
        "Set preventive_material",
    ):
        assert any(words in note for note in result.notes)


@pytest.mark.parametrize(("hours", "labour"), [("measured", 15 * (16 + 20)), (2000, 15 * (32 + 20))])
def test_failures_follow_the_operating_hours(tested, hours, labour):
    changes = {"operating_hours_per_year": hours, "cost_per_operating_hour": 1}
    result = run_study(LOGGED, program=tested.root, changes=changes)
    assert result["cost.labour"] == pytest.approx(labour)
    assert result["cost.operating"] == pytest.approx(10 * (1000 if hours == "measured" else hours))


def test_a_table_takes_the_place_of_the_logs_line(tested):
    pump = {
        "name": "new pump",
        "equipment": "PUMP",
        "actions_per_year": 0.1,
        "work_hours": "measured",
        "material": 50,
    }
    table = run_study(LOGGED | {"maintenance": [pump]}, program=tested.root).table("maintenance")
    assert table.rows[0] == ("new pump", "corrective", 1, 2, 6, 50)
    assert "pump" not in table["name"]


def test_spares_come_from_their_study(tested, tmp_path):
    keys = 'name = "P-1", price = 70, demands_per_year = "measured", resupply_days = 9, stock = 2'
    (tmp_path / "stock.toml").write_text(f'kind = "spares"\nfleet_size = 10\npart = [{{ {keys} }}]')
    study = LOGGED | {"spares": str(tmp_path / "stock.toml"), "scrap_share": 0.2}
    result = run_study(study, program=tested.root)
    assert (result["cost.initial_spares"], result["cost.replenishment_spares"]) == pytest.approx(
        (140, 15 * 14)
    )
    assert result.table("drivers")["cost_upper"][0] == pytest.approx(
        140 + 5 * 120 * stats.chi2.ppf(0.8, 8) / 2
    )
    with pytest.raises(ProgramError, match="for 10 assets, and this study for 12"):
        run_study(study | {"fleet_size": 12}, program=tested.root)


def test_what_the_log_lacks_is_never_taken_as_nothing(tested):
    radar = PUMP | {"equipment": "radar", "material": "measured"}
    with pytest.raises(FleetramError, match="no corrective record of radar with a `cost`"):
        run_study(GIVEN | {"maintenance": [radar]}, program=tested.root)


def test_a_sweep_of_the_discount_rate():
    swept = run_study(GIVEN, sweep={"discount_rate": [0, 0.5]}).table("sweep")
    assert swept["cost.total"] == pytest.approx([8000, 4000 * (1 - math.exp(-1)) / 0.5])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"maintenance": []}, "nothing in this study costs anything"),
        ({"discount_rate": 5}, "`discount_rate`"),
        ({"cost_per_operating_hour": 1}, "needs `operating_hours_per_year`"),
        ({"operating_hours_per_year": 9000}, "for one asset"),
        ({"spares": "stock.toml"}, "`scrap_share` go together"),
        ({"modification": [{"name": "kit", "year": 2031}]}, "after the last of the 2"),
        ({"maintenance_from_log": True}, "add --program"),
    ],
)
def test_wrong_studies(changes, message):
    with pytest.raises(ProgramError, match=message):
        run_study(GIVEN | changes)


def test_unlogged_days_are_not_idle_and_stated_labour_is_paid(tmp_path):
    log = "asset,started_at,equipment,repair_hours,labour_hours,crew_size\n"
    log += "A,2023-02-01 00:00,pump,2,12,2\nA,2023-03-01 00:00,pump,2,0,3\nB,2023-04-01 00:00,pump,2,,\n"
    # Both log 2 hours a day: B for only 100 days.
    running = "asset,started_at,ended_at,hours\nA,2023-01-01,2023-12-31,730\nB,2023-01-01,2023-04-10,200\n"
    program = make_program(tmp_path, log, running, start="2023-01-01", end="2023-12-31", assets="AB").run()
    changes = {"fleet_size": 2, "operating_hours_per_year": "measured", "cost_per_operating_hour": 1}
    result = run_study(LOGGED | changes, program=program.root)
    assert (result["cost.operating"], result["cost.labour"]) == pytest.approx((2 * 730, 3 * (12 + 6 + 2)))
    for words in ("265 asset-days unlogged", "no labour or crew size, 1 in all"):
        assert any(words in note for note in result.notes)
