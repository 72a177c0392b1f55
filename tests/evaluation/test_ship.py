"""The ship case against the published hours and the closed forms on them."""

import pytest

from tests.programs import copy_ship

FIGURES = {
    "total_hours": 2880,
    "operating_hours": 719.8,
    "standby_hours": 1873.2,
    "corrective_hours": 62,
    "preventive_hours": 0,
    "delay_hours": 225,
    "down_hours": 287,
    "failures": 12,
    "records": 35,
    "ao": pytest.approx(0.900347, abs=5e-7),
    "ao_summed": pytest.approx(0.900347, abs=5e-7),
    "ai": pytest.approx(0.920696, abs=5e-7),
    "aa": pytest.approx(0.920696, abs=5e-7),
    "mtbf_hours": pytest.approx(59.983, abs=5e-4),
    "mtbf_lower_hours": pytest.approx(45.278, abs=5e-4),
    "mttr_hours": pytest.approx(5.1667, abs=5e-5),
    "mldt_hours": 18.75,
    "mdt_hours": pytest.approx(23.917, abs=5e-4),
    "ao_lower": pytest.approx(0.855321, abs=5e-7),
    "margin_hours": 1.0,
    "verdict": "met",
    "is_provisional": False,
}


@pytest.mark.parametrize("view", ["availability", "fleet_availability", "type_availability", "evaluations"])
def test_every_figure(evaluated_ship, view):
    assert evaluated_ship.one(f"select {', '.join(FIGURES)} from {view}") == FIGURES


def test_months_have_the_published_hours_and_add_up(evaluated_ship):
    hours = evaluated_ship.column("select operating_hours from monthly_availability order by month")
    assert hours == [38, 164, 202, 217, 98.8]
    totals = "select sum(total_hours) as total, sum(down_hours) as down, sum(failures) as failures"
    for view in ("monthly_availability", "fleet_monthly_availability"):
        assert evaluated_ship.one(f"{totals} from {view}") == {"total": 2880, "down": 287, "failures": 12}


def test_down_times_add_up_by_class(evaluated_ship):
    rows = evaluated_ship.rows("select state, sum(hours) as hours from down_times group by all order by all")
    assert rows == [{"state": "corrective", "hours": 62}, {"state": "delay", "hours": 225}]


def test_an_event_points_to_its_row_and_rule(evaluated_ship):
    event = evaluated_ship.one(
        "select source_file, source_row, score, rule, is_down from events where record_id = 'M-013'"
    )
    assert list(event.values()) == ["inbox/maintenance.csv", 14, "F1", "function-lost", True]


def test_equipment_counts_all_its_maintenance(evaluated_ship):
    # 0.5 + (2 + 24) + 0.5 + (1.5 + 2) hours, of which only the second is a failure of the ship.
    row = evaluated_ship.one("from equipment_availability where equipment = 'air compressor'")
    assert (row["down_hours"], row["preventive_hours"], row["failures"], row["corrective_records"]) == (
        30.5,
        1,
        1,
        2,
    )
    assert row["operating_hours"] == 719.8


def test_a_clean_log_has_no_rejects(evaluated_ship):
    assert evaluated_ship.rows("from rejects") == []
    assert evaluated_ship.column("select rows_accepted from files order by source") == [35, 5]


def test_a_second_run_changes_nothing(tmp_path):
    ship = copy_ship(tmp_path).run()

    def snapshot():
        lasting = [ship.root / "warehouse.duckdb", *(ship.root / ".fleetram" / "archive").rglob("*")]
        return {path: path.read_bytes() for path in lasting if path.is_file()}

    before = snapshot()
    assert not ship.run().summary.is_changed
    assert snapshot() == before
    assert (ship.root / "inbox" / "maintenance.csv").read_bytes() in before.values()
