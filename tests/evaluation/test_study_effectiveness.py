import math
from importlib.resources import files

import pytest
from scipy import special

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import ProgramError

EXAMPLES = files("fleetram.examples") / "studies"
PLAIN = {"kind": "effectiveness", "mtbf_hours": 500, "mdt_hours": 50, "allowed_hours": 8, "task_rates": [0.5]}


def example(name, **options):
    return run_study(str(EXAMPLES / f"{name}.toml"), **options)


def test_published_replenishment():
    found = example("replenishment").as_json()
    expected = {
        "mtbf_hours": 571.10,
        "mdt_hours": 53.97,
        "availability": 0.91366,
        "readiness": 0.95683,
        "reliability": 0.97921,
        "capability": 0.68300,
        "effectiveness": 0.63993,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=5e-6)
    assert found["intervals"] == {}
    assert found["exact_capability"] < found["capability"]


def test_curve_holds_the_published_values_and_peaks_at_the_best_time():
    result = example("replenishment", changes={"task_rates": [0.2, 0.3]})
    curve = result.table("allowed_time")
    by_hours = dict(zip(curve["allowed_hours"], curve["effectiveness"], strict=True))
    assert [by_hours[hours] for hours in (6, 8, 9)] == pytest.approx([0.34496, 0.47618, 0.53361], abs=5e-6)
    assert max(by_hours, key=by_hours.get) == pytest.approx(result["best_allowed_hours"], abs=1)
    assert 0 <= result["best_effectiveness"] - max(by_hours.values()) < 1e-4


def test_mix_of_missions():
    readiness = 0.5 + 0.5 * 571.10 / 625.07
    each = [
        readiness * math.exp(-12 / 571.10) * special.gammainc(3, 4),
        readiness * math.exp(-16 / 571.10) * (1 - 3 * math.exp(-2.4) + 2 * math.exp(-3.6)),
        readiness * math.exp(-12 / 571.10) * (1 - math.exp(-1.6)),
    ]
    result = example("replenishment_mix")
    assert result.table("missions")["effectiveness"] == pytest.approx(each)
    assert result["effectiveness"] == pytest.approx(0.48 * each[0] + 0.37 * each[1] + 0.15 * each[2])


@pytest.mark.parametrize("key", ["mtbf_hours", "mdt_hours"])
def test_required_mean_gives_the_target(key):
    needed = example("replenishment_mix")[f"required_{key}"]
    assert example("replenishment_mix", changes={key: needed})["effectiveness"] == pytest.approx(0.7)


def test_unreachable_target_is_infeasible():
    result = run_study(PLAIN | {"target": 0.999})
    assert result["required_mtbf_hours"] == result["required_mdt_hours"] == "infeasible"
    assert "infeasible" in result.summary
    assert run_study(PLAIN | {"target": 0.5, "standby_share": 0.9})["required_mdt_hours"] == "any"


def test_arinc_form():
    result = example("patrol_arinc")
    assert result["availability"] == pytest.approx(200 / (200 + 0.4 * 25))
    assert result["effectiveness"] == pytest.approx(200 / 210 * math.exp(-10 / 200) * 0.95)


def test_tillman_form():
    def sortie(hours, environment, since):
        skill = 0.7 + 0.3 * math.exp(-since / 2000)
        return 120 / 126 * 0.98 * math.exp(-hours / 120) * math.exp(-hours / 400) * environment * skill

    expected = (4 * sortie(4, 1, 0) + 6 * sortie(6, 0.9, 500) + 2 * sortie(2, 0.75, 1500)) / 12
    assert example("sorties_tillman")["effectiveness"] == pytest.approx(expected)


def test_over_time_runs_from_each_start_to_the_steady_value():
    result = run_study(PLAIN | {"horizon_hours": 2000})
    curve, when_ready = result.table("over_time"), math.exp(-8 / 500) * (1 - math.exp(-4))
    assert curve.rows[0] == pytest.approx((0, 1, 0, when_ready, 0))
    assert curve.rows[-1] == pytest.approx((2000, 10 / 11, 10 / 11, *[10 / 11 * when_ready] * 2))


def test_sensitivities_are_the_analytic_elasticities():
    table = run_study(PLAIN).table("sensitivity")
    found, of_task = dict(zip(table["input"], table["elasticity"], strict=True)), 4 / math.expm1(4)
    assert found["mdt_hours"] == pytest.approx(-1 / 11)
    assert found["mtbf_hours"] == pytest.approx(1 / 11 + 8 / 500)
    assert found["task_rates.1"] == pytest.approx(of_task)
    assert found["allowed_hours"] == pytest.approx(of_task - 8 / 500)


@pytest.mark.parametrize(
    "changes",
    [
        {"task_rates": []},
        {"mdt_hours": 0},
        {"standby_share": 1, "target": 0.9},
        {"standby_share": 1, "standby_survival": 0, "target": 0.5},
        {"factor": [{"name": "ice", "share": [1], "performance": [0]}], "target": 0.5},
        {"mtbf_hours": 1e-12, "task_rates": [1e-12, 1e12], "allowed_hours": 1e12},
        {"task_rates": [20.0] * 120},
    ],
)
@pytest.mark.filterwarnings("error")
def test_edges_give_probabilities(changes):
    result = run_study(PLAIN | changes)
    shares = [figure.value for figure in result.figures if figure.unit == "share"]
    assert len(shares) >= 5
    assert all(0 <= share <= 1 for share in shares)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"factor": [{"name": "sea", "share": [0.5, 0.4], "performance": [1, 1]}]},
            r"`factor\[sea\]`: `share` must add up to 1, but adds up to 0.9",
        ),
        (
            {"factor": [{"name": "sea", "share": [1], "performance": [95]}]},
            r"`factor\[sea\].performance\[1\]`",
        ),
        ({"factor": [{"name": "sea", "share": [1], "performance": [1, 1]}]}, "`performance` needs one value"),
        ({"mission": [{"name": "a", "share": 0.7}]}, "`mission.share` must add up to 1"),
        ({"mission": [{"name": "a", "share": 0.5}] * 2}, "two .* named 'a'"),
        ({"standby_share": 50}, "`standby_share`: write a probability"),
        ({"standby_survival": -0.1}, "`standby_survival`"),
        ({"mtbf_hours": 0}, "`mtbf_hours`: write hours above 0"),
        ({"mtbf_hours": math.nan}, "`mtbf_hours`"),
        ({"mtbf_hours": {"0": {"5": 3}}}, "in quotes"),
        ({"mtbf_hours": {"10": 0}}, "a count above 0"),
        ({"mdt_hours": {"ten": 1}}, "`mdt_hours`: write hours = count"),
        ({"task_rates": [0.5, 0]}, r"`task_rates\[2\]`"),
        ({"task_rates": [True]}, r"`task_rates\[1\]`"),
        ({"task_rates": [1] * 501}, "`task_rates`.*500"),
        ({"task_rates": None}, "`task_rates` is missing"),
        ({"design_adequacy": 0.9}, '`design_adequacy` belongs to form = "arinc"'),
        ({"alowed_hours": 3}, "did you mean `allowed_hours`"),
        ({"mdt_hours": "measured"}, "`mdt_hours`.*--program"),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(ProgramError, match=message):
        run_study(PLAIN | changes)
