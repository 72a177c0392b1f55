"""Each measure on one small plan, against figures worked out by hand or taken from tables."""

import pytest
from scipy import stats

from tests.requirements.plans import TOTAL_HOURS, listed, of_fleet, plan

KM = 'unit = "km"; scores = ["F1"]; '
BETWEEN = 'measure = "mean_between_failures"; '
REQUIREMENTS = listed(
    ao='measure = "ao"; at_least = 0.9',
    mkbomf=BETWEEN + KM + "at_least = 2000; objective = 3000",
    sure=BETWEEN + KM + "at_least = 1500; confidence = 0.95",
    exact=BETWEEN + KM + "at_least = 3000",
    mission='measure = "mission_reliability"; ' + KM + "mission_length = 100; at_least = 0.94",
    mtbf=BETWEEN + "at_least = 130",
    tanks=BETWEEN + 'unit = "km"; type = "tank"; at_least = 1000',
    engine=BETWEEN + 'equipment = "Engine"; at_least = 100',
    firepower=BETWEEN + 'function = "firepower"; at_least = 100',
    software=BETWEEN + 'charge = "software"; at_least = 100',
    mtbm='measure = "mean_between_maintenance"; at_least = 90',
    mttr='measure = "mean_repair_hours"; at_most = 5',
    p90='measure = "repair_hours_percentile"; percentile = 90; at_most = 7.5',
    delay='measure = "mean_delay_hours"; at_most = 6',
    labour='measure = "maintenance_ratio"; at_most = 0.2',
    crew='measure = "maintenance_ratio"; unit = "km"; maintenance_level = "crew"; at_most = 0.001',
    capable='measure = "mission_capable_share"; at_least = 0.9',
    mobility='measure = "ao"; function = "mobility"; at_least = 0.99',
    gun='measure = "ao"; equipment = "gun"; at_least = 0.9',
    unfailed=BETWEEN + 'type = "Truck"; equipment = "engine"; scores = ["F3"]; at_least = 9; objective = 120',
    untried=BETWEEN + 'type = "Truck"; equipment = "engine"; scores = ["F3"]; at_least = 9; objective = 130',
    miles=BETWEEN + 'unit = "furlongs"; at_least = 1',
    **{
        f"no_{key}": BETWEEN + f'{key} = "nothing"; at_least = 1'
        for key in ("type", "equipment", "function", "charge", "maintenance_level")
    },
)


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return plan(tmp_path_factory.mktemp("plan"), REQUIREMENTS, evaluation="required_mttr_hours = 5").run()


@pytest.fixture(scope="module")
def rows(program):
    return of_fleet(program)


def test_kilometres_between_failures_and_a_mission(rows):
    mean, mission = rows["mkbomf"], rows["mission"]
    assert (mean["estimate"], mean["bound"]) == pytest.approx((3000, 1785.45), abs=0.005)
    assert (mission["estimate"], mission["bound"]) == pytest.approx((0.967216, 0.945531), abs=5e-7)
    assert (mean["unit"], mean["verdict"], mean["is_objective_met"]) == ("km", "met", True)
    assert mission["verdict"] == "demonstrated"
    # Tables give χ²(0.8; 10) = 13.442 and χ²(0.95; 10) = 18.307.
    assert mean["more_clean_usage"] == pytest.approx(2000 * 13.442 / 2 - 12000, abs=0.5)
    assert mean["more_clean_hours"] is None
    assert rows["sure"]["bound"] == pytest.approx(24000 / 18.307, abs=0.05)


@pytest.mark.parametrize(
    ("name", "estimate", "verdict"),
    [
        ("ao", 1 - (12 + 8 + 28 + 10) / TOTAL_HOURS, "demonstrated"),
        ("exact", 3000, "met"),
        ("mtbf", 600 / 5, "not_met"),
        ("tanks", 8000 / 3, "demonstrated"),
        ("engine", 600 / 3, "demonstrated"),
        ("firepower", 600 / 2, "demonstrated"),
        ("software", 600, "demonstrated"),
        ("mtbm", 600 / 7, "not_met"),
        ("mttr", 5, "met"),
        ("p90", 7.2, "met"),
        ("delay", 7, "not_met"),
        ("labour", (6 + 8 + 6 + 16 + 5 + 1 + 6) / 600, "demonstrated"),
        ("crew", 12 / 12000, "met"),
        ("capable", 1 - (12 + 8 + 28) / TOTAL_HOURS, "demonstrated"),
        ("mobility", 1 - (12 + 4 + 28) / TOTAL_HOURS, "not_met"),
        ("gun", 1 - (6 + 10 + 1) / TOTAL_HOURS, "demonstrated"),
    ],
)
def test_estimate_and_verdict(rows, name, estimate, verdict):
    assert (rows[name]["estimate"], rows[name]["verdict"]) == (pytest.approx(estimate, rel=1e-12), verdict)
    assert not rows[name]["is_provisional"]


def test_the_bounds_on_times_and_on_labour(rows):
    # Five exponential times: 2 Σt / χ²(0.2; 10), which tables give as 6.179.
    assert rows["mttr"]["bound"] == pytest.approx(50 / 6.179, rel=1e-4)
    assert rows["p90"]["bound"] is None
    mean, variance = 48 + 16, 36 + 64 + 36 + 256 + 25 + 1 + 36 + 256
    upper = stats.gamma.ppf(0.8, mean**2 / variance, scale=variance / mean)
    assert rows["labour"]["bound"] == pytest.approx(upper / 600)


def test_with_no_failure_only_the_bound_meets_an_objective(rows):
    # 200 h with no failure give 200 / −ln 0.2.
    assert rows["unfailed"]["bound"] == pytest.approx(124.27, abs=0.005)
    assert (rows["unfailed"]["is_objective_met"], rows["untried"]["is_objective_met"]) == (True, None)


def test_what_matches_nothing_has_no_verdict(rows):
    unknown = {
        name for name, row in rows.items() if (row["verdict"], row["estimate"], row["bound"]) == (None,) * 3
    }
    assert unknown == {name for name in rows if name.startswith("no_")} | {"miles"}
    assert all(rows[name]["reason"] for name in unknown)


def test_a_key_of_evaluation_is_judged_as_its_like_in_the_list(rows):
    key, twin = rows["required_mttr_hours"], rows["mttr"]
    assert {name for name in key if key[name] != twin[name]} == {"requirement", "measure"}
    assert key["measure"] == "mttr_hours"


def test_a_listed_ao_is_the_verdict_and_narrowed_shares_agree_with_their_views(program, rows):
    fleet = program.one("from fleet_availability")
    assert (fleet["required_ao"], fleet["ao_lower"], fleet["verdict"]) == (
        0.9,
        rows["ao"]["bound"],
        "demonstrated",
    )
    views = "from fleet_mission_capability, fleet_function_availability where function = 'mobility'"
    shares = program.one(f"select mc_share, ao {views}")
    assert list(shares.values()) == pytest.approx([rows["capable"]["estimate"], rows["mobility"]["estimate"]])


def test_a_requirement_on_one_type_has_no_rows_for_the_others(program):
    rows = program.rows(
        "select level, coalesce(asset, type) as name from requirements where requirement = 'tanks'"
    )
    assert {tuple(row.values()) for row in rows} == {("asset", "A"), ("type", "Tank"), ("fleet", None)}


def test_close_calls_are_the_records_that_would_turn_a_verdict(program):
    calls = {}
    for row in program.rows("from requirement_reversals"):
        calls.setdefault(row["requirement"], {})[row["record_id"]] = round(row["new_estimate"], 6)
    assert "mkbomf" not in calls
    assert calls["exact"] == {"5": 2400, "6": 2400}
    assert calls["mtbf"] == dict.fromkeys("12345", 150)
    assert calls["mttr"] == {"1": 5.75, "2": 5.25}
    # Of 2, 4, 5, 6 and 8 h, the 90th percentile without the 6 is 5 + 0.7 · 3, and without a shorter one 7.4.
    assert "p90" not in calls
    assert calls["delay"] == {"4": 3.75, "6": round(35 / 6, 6)}
