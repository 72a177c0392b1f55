from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fleetram.schemas.views.statistics import VIEWS
from tests.programs import copy_ship, make_program

HEADER = "record_id,asset,started_at,equipment,repair_hours"
SHIP_REPAIRS = [1.5, 6, 3, 2, 3, 3.5, 27.5, 4, 3, 0.5, 4, 4]
REQUIRED = "required_ao = 0.9\nrequired_mtbf_hours = 50\nrequired_mttr_hours = 8"


def log(records, header=HEADER):
    """From (asset, hours since 2024 began, *other cells)."""
    lines = (
        ",".join(map(str, (number, asset, datetime(2024, 1, 1) + timedelta(hours=float(at)), *rest)))
        for number, (asset, at, *rest) in enumerate(records)
    )
    return "\n".join([header, *lines])


def period(name, start, end):
    return f'[[period]]\nid = "{name}"\nstart = {start}\nend = {end}\n'


@pytest.fixture(scope="module")
def judged_ship(tmp_path_factory):
    program = copy_ship(tmp_path_factory.mktemp("ship"))
    return program.edit("program.toml", "required_ao = 0.90", REQUIRED).run()


class TestShip:
    def test_bounds(self, judged_ship):
        rows = {row["method"]: row for row in judged_ship.rows("from ao_bounds where level = 'asset'")}
        assert rows["keesee"]["ao_lower"] == pytest.approx(0.855321, abs=5e-7)
        assert rows["fay_feuer"]["ao_lower"] == pytest.approx(0.859666, abs=5e-7)
        assert [name for name, row in rows.items() if row["is_verdict_method"]] == ["keesee"]
        level = stats.f.cdf(2593 / 9 / 287 * 12 / 13, 26, 24)
        assert rows["keesee"]["confidence_met"] == pytest.approx(level)

    def test_mean_times_between(self, judged_ship):
        rows = judged_ship.rows("from reliability where level = 'fleet'")
        by_kind = {(row["basis"], row["category"]): row for row in rows}
        assert by_kind["failures", None]["mean_lower_hours"] == pytest.approx(45.278, abs=5e-4)
        assert by_kind["failures", None]["rate_interval_upper_per_hour"] == pytest.approx(
            stats.chi2.ppf(0.9, 26) / 2 / 719.8
        )
        assert by_kind["maintenance", None]["mean_hours"] == pytest.approx(719.8 / 35)
        assert by_kind["score", "F1"]["events"] + by_kind["score", "F2"]["events"] == 12

    def test_repair_times(self, judged_ship):
        row = judged_ship.one("from repair_times where level = 'asset'")
        assert [
            row["mttr_hours"],
            row["median_hours"],
            row["p90_hours"],
            row["longest_hours"],
        ] == pytest.approx([62 / 12, *np.quantile(SHIP_REPAIRS, [0.5, 0.9, 1])])
        gun = judged_ship.one("from repair_times where level = 'equipment' and equipment = 'main gun'")
        assert (gun["repairs"], gun["repair_rate_per_hour"]) == (1, pytest.approx(1 / 3))

    def test_fits(self, judged_ship):
        best = judged_ship.one(
            "from distribution_fits where level = 'fleet' and is_best and quantity ^@ 'repair'"
        )
        assert (best["distribution"], best["shape"]) == (
            "lognormal",
            pytest.approx(np.log(SHIP_REPAIRS).std()),
        )
        gaps = judged_ship.one(
            "from distribution_fits where level = 'asset' and distribution = 'exponential'"
            " and quantity ^@ 'hours'"
        )
        assert (gaps["mean_hours"], gaps["censored_times"]) == (pytest.approx(719.8 / 12), 1)
        points = judged_ship.rows("from distribution_points where level = 'fleet' and quantity ^@ 'repair'")
        assert [point["hours"] for point in points] == sorted(set(SHIP_REPAIRS))
        assert points[3]["observed_share"] == pytest.approx(6 / 12)
        assert points[3]["exponential_share"] == pytest.approx(1 - np.exp(-3 * 12 / 62))

    def test_requirements(self, judged_ship):
        rows = {row["measure"]: row for row in judged_ship.rows("from requirements where level = 'fleet'")}
        assert [row["verdict"] for row in rows.values()] == ["met", "met", "demonstrated"]
        assert rows["ao"]["more_clean_hours"] == pytest.approx(9 * 2593 * (1 / 0.855321 - 1) - 2593, abs=0.02)
        assert rows["mtbf_hours"]["more_clean_hours"] == pytest.approx(25 * stats.chi2.ppf(0.8, 26) - 719.8)

    def test_curves_end_at_the_totals(self, judged_ship):
        last = judged_ship.rows("from mean_cumulative_failures where level = 'fleet'")[-1]
        assert [last["age_hours"], last["mean_failures"], last["fitted_failures"]] == pytest.approx(
            [719.8, 12, 12]
        )
        days = judged_ship.rows("from rolling_availability where level = 'fleet'")
        assert (len(days), days[-1]["cumulative_ao"]) == (120, pytest.approx(2593 / 2880))
        june = next(day for day in days if day["day"] == date(2012, 6, 30))
        assert june["down_hours"] == pytest.approx(51.5 + 28 + 16.5)

    def test_no_false_alarm(self, judged_ship):
        assert not judged_ship.codes() & {"trend", "long_outages_dominate"}


@pytest.fixture(scope="module")
def sparse_fleet(tmp_path_factory):
    """Assets with no, one, two and five identical failures, one never up, and one with an open repair."""
    counts = {"one": 1, "two": 2, "same": 5}
    records = [(asset, 100 * step, "pump", 2) for asset, count in counts.items() for step in range(count)]
    records += [
        ("dead", 0, "hull", 5000),
        ("open", 10, "", 4),
        ("open", 1000, "", ""),
        ("zero", 5, "pump", 0),
    ]
    return make_program(
        tmp_path_factory.mktemp("sparse"),
        log(records),
        end="2024-02-29",
        assets=("none", "dead", "open", "zero", *counts),
        evaluation=REQUIRED,
        extra=period("March", "2024-03-01", "2024-03-31") + period("future", "2999-01-01", "2999-01-31"),
    ).run()


@pytest.mark.parametrize(
    "view", [view for view in VIEWS if "reason" in view.names], ids=lambda view: view.name
)
def test_a_missing_value_is_null_with_a_reason(sparse_fleet, view):
    optional = {"type", "asset", "equipment", "category", "reason", "longest_outage_share"}
    rows = sparse_fleet.rows(f"from {view.name}")
    assert any(row["reason"] for row in rows)
    for row in rows:
        assert all(np.isfinite(value) for value in row.values() if isinstance(value, float)), row
        missing = {name for name, value in row.items() if value is None} - optional
        if row.get("measure") == "mttr_hours":
            missing -= {"more_clean_hours", "more_projected_hours"}
        assert row["reason"] or not missing, row


def test_an_open_repair_is_censored_and_holds_back_the_verdict(sparse_fleet):
    where = "where asset = 'open' and period = 'P'"
    assert sparse_fleet.one(f"from repair_times {where}")["mttr_hours"] == 4
    fit = sparse_fleet.one(f"from distribution_fits {where} and quantity ^@ 'repair' and is_best")
    assert (fit["censored_times"], fit["mean_hours"]) == (1, pytest.approx(4 + 440))
    assert sparse_fleet.one(f"from requirements {where} and measure = 'mttr_hours'")["verdict"] == "met"


def test_no_failure_can_demonstrate_an_mtbf(sparse_fleet):
    row = sparse_fleet.one(
        "from requirements where asset = 'none' and period = 'P' and measure = 'mtbf_hours'"
    )
    assert (row["estimate"], row["verdict"]) == (None, "demonstrated")
    assert row["bound"] == pytest.approx(1440 / np.log(5))


def test_exactly_the_required_times_are_met(tmp_path):
    records = [("A", at, "", hours) for at, hours in ((1, 0.1), (5, 0.2), (9, 0.3))]
    program = make_program(
        tmp_path, log(records), evaluation="required_mtbf_hours=7.8\nrequired_mttr_hours=0.2"
    )
    assert program.run().column("select verdict from requirements where level = 'asset'") == ["met", "met"]


def test_mtbf_by_cause(tmp_path):
    rules = """
        [[rule]]
        id = "code"
        when = "equipment = 'radar'"
        score = "F1"
        charge = "software"
        [[rule]]
        id = "rest"
        when = "true"
        score = "F2"
    """
    records = [("A", 1, "radar", 1), ("A", 5, "radar", 1), ("A", 9, "pump", 2)]
    program = make_program(tmp_path, log(records), rules=rules).run()
    rows = program.rows("from reliability where level = 'asset' and basis in ('score', 'charge')")
    assert {row["category"]: row["mean_hours"] for row in rows} == {
        "software": 10,
        None: 20,
        "F1": 10,
        "F2": 20,
        "F3": None,
    }


def test_crows_three_systems_from_a_log(tmp_path, shared_data):
    table = pd.read_csv(shared_data / "classics" / "amsaa.csv")
    text = log(zip(table["System"], table["Time"], strict=True), "record_id,asset,started_at")
    program = make_program(tmp_path, text, end="2024-01-09T08:00:00", assets=("S1", "S2", "S3")).run()
    row = program.one("from trends where level = 'fleet'")
    assert (row["beta"], row["scale_hours"] ** -row["beta"]) == pytest.approx((0.615, 0.461), abs=5e-4)
    assert program.column("select distinct ao_lower from ao_bounds") == [None]
    assert program.column(
        "select distinct cumulative_ao from rolling_availability where day > '2024-01-02'"
    ) == [None]


def test_a_trend_is_a_finding(tmp_path):
    ages = 1400 * np.linspace(0.05, 1, 20) ** 0.25
    program = make_program(tmp_path, log(("A", at, "pump", 0) for at in ages), end="2024-02-29").run()
    rows = program.rows("from trends")
    assert {"fleet", "asset"} <= {row["level"] for row in rows}
    for row in rows:
        assert row["trend"] == "worsening"
        assert row["laplace_score"] == pytest.approx((ages.mean() - 720) / (1440 / np.sqrt(240)), rel=1e-6)
    assert "A come more often" in program.one("from findings where code = 'trend'")["message"]


def test_neither_down_time_nor_a_change_of_tempo_looks_like_a_trend(tmp_path):
    laid_up = [("A", at, "", 0) for at in range(10, 200, 20)] + [("A", 200, "", 2000)]
    busier = [("B", 372, "", 0)] + [("B", 744 + 696 * (step + 0.5) / 19, "", 0) for step in range(19)]
    operating = "asset,started_at,ended_at,hours\nB,2024-01-01,2024-01-31,30\nB,2024-02-01,2024-02-29,570"
    program = make_program(tmp_path, log(laid_up + busier), operating, end="2024-02-29", assets="AB").run()
    scores = program.column("select laplace_score from trends where level = 'asset'")
    assert scores == pytest.approx([100 / (200 * np.sqrt(11 / 12)), 0], abs=1e-6)


def test_long_outages_that_dominate_are_a_finding(tmp_path):
    records = [("A", 10 * step, "", 1) for step in range(8)] + [("A", 100, "", 92)]
    program = make_program(tmp_path, log(records), end="2024-01-31").run()
    assert "92.0 %" in program.one("from findings where code = 'long_outages_dominate'")["message"]
    assert "dominate" in program.one("from ao_bounds where level = 'asset' and is_verdict_method")["reason"]


@pytest.fixture(scope="module")
def uneven_fleet(tmp_path_factory):
    """Five logged assets and three unseen. In January `E` fails thirty times, and in February twice."""
    records = [(asset, at, "pump", 3) for asset in "ABCDE" for at in (900, 1200)]
    records += [(asset, 300, "pump", 3) for asset in "ABCD"] + [
        ("E", 24 * day, "pump", 6) for day in range(30)
    ]
    return make_program(
        tmp_path_factory.mktemp("uneven"),
        log(records),
        end="2024-01-31",
        assets=(),
        about="fleet_size = 8",
        evaluation='bound = "bootstrap"\nrequired_ao = 0.95',
        extra=period("Q", "2024-02-01", "2024-02-29") + period("both", "2024-01-01", "2024-02-29"),
    ).run()


def test_an_asset_worse_than_its_peers(uneven_fleet):
    row = uneven_fleet.one("from peer_comparisons where is_worse and level = 'asset' and period = 'P'")
    assert (row["asset"], row["expected_failures"]) == ("E", pytest.approx(564 * 4 / (4 * 741 + 3 * 744)))


def test_periods_that_do_not_overlap_are_compared(uneven_fleet):
    rows = uneven_fleet.rows("from period_comparisons where level = 'asset' and change <> 'none'")
    assert {(row["asset"], row["earlier_period"], row["period"], row["change"]) for row in rows} == {
        ("E", "P", "Q", "better")
    }
    assert [row["ratio"] for row in rows] == pytest.approx([6 / 690 / (180 / 564), 2 / 690 / (30 / 564)])


def test_a_fleets_bootstrap_also_resamples_its_assets(uneven_fleet):
    rows = uneven_fleet.rows(
        "from ao_bounds where level = 'fleet' and period = 'P' and method like '%bootstrap'"
    )
    (lower,) = {row["ao_lower"] for row in rows}
    assert uneven_fleet.one("from fleet_availability where period = 'P'")["ao_lower"] == lower
    # The 20th percentile falls among the fleets that draw E twice.
    assert 1 - (360 + 18) / 5952 <= lower <= 1 - 360 / 5952


def test_unseen_assets_count_in_the_curves(uneven_fleet):
    last = uneven_fleet.rows("from rolling_availability where level = 'fleet' and period = 'P'")[-1]
    assert (last["total_hours"], last["cumulative_ao"]) == (8 * 720, pytest.approx(1 - 192 / 5952))
    first = uneven_fleet.rows("from mean_cumulative_failures where level = 'fleet' and period = 'P'")[0]
    assert (first["assets"], first["mean_failures"]) == (8, 1 / 8)


def test_rolling_ao_follows_local_days_and_neutral_time(tmp_path):
    program = make_program(
        tmp_path,
        f"{HEADER}\n1,A,2024-03-30 22:00,,5",
        "asset,state,started_at,ended_at\nA,neutral,2024-04-01 00:00,2024-04-01 06:00",
        start="2024-03-30",
        end="2024-04-01",
        about='timezone = "Europe/Berlin"',
    ).run()
    rows = program.rows("from rolling_availability where level = 'asset'")
    assert [(row["total_hours"], row["down_hours"]) for row in rows] == [(24, 2), (47, 5), (65, 5)]


def test_a_large_sample_is_thinned_evenly(tmp_path, monkeypatch):
    monkeypatch.setattr("fleetram.evaluation.statistics.fits._MOST_TIMES", 100)
    hours = np.random.default_rng(0).lognormal(0, 0.5, 1000).round(3)
    program = make_program(
        tmp_path, log(("A", 8 * at, "", h) for at, h in enumerate(hours)), end="2024-12-31"
    )
    fit = program.run().one(
        "from distribution_fits where level = 'fleet' and distribution = 'lognormal' and quantity ^@ 'repair'"
    )
    assert (fit["complete_times"], fit["shape"]) == (100, pytest.approx(np.log(hours).std(), rel=0.02))
    assert "evenly spaced" in fit["reason"]


@pytest.mark.parametrize("open_places", [(2, 7, 12, 17, 19), (0, 1, 3, 4, 5)])
def test_a_thinned_sample_does_not_depend_on_the_order_of_the_rows(tmp_path, monkeypatch, open_places):
    """Twenty repairs have lasted 4 hours, and five are open. So one of four evenly spaced ones is."""
    monkeypatch.setattr("fleetram.evaluation.statistics.fits._MOST_TIMES", 4)
    program = make_program(tmp_path, log(("A", 20, "", "" if at in open_places else 4) for at in range(20)))
    fit = program.run().one(
        "from distribution_fits where level = 'fleet' and distribution = 'lognormal' and quantity ^@ 'repair'"
    )
    assert (fit["complete_times"], fit["censored_times"]) == (3, 1)


def test_rolling_ao_adds_up_to_the_period_with_every_kind_of_neutral_time(tmp_path):
    operating = """
        asset,state,started_at,ended_at,hours
        A,neutral,2024-01-02 00:00,2024-01-03 00:00,
        B,neutral,2024-01-01 00:00,2024-01-05 00:00,24
    """
    records = [("A", 20, "", 32), ("B", -5, "", 8)]
    program = make_program(tmp_path, log(records), operating, end="2024-01-04", assets="AB").run()
    days = program.rows("from rolling_availability where level = 'fleet'")
    assert [day["down_hours"] for day in days] == [7, 7, 11, 11]
    assert [day["total_hours"] for day in days] == pytest.approx([42, 60, 102, 144])
