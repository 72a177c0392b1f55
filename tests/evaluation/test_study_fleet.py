import json
import math
from importlib.resources import files
from itertools import pairwise

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import ProgramError

EXAMPLES = files("fleetram.examples") / "studies"
RATES = {"destroy_rate": 0.01, "failure_rate": 0.01, "repair_rate": 0.1}
PLAIN = {"kind": "fleet", "size": 20, "days": 30, "needed": 16, **RATES}


def example(name, **options):
    return run_study(str(EXAMPLES / f"{name}.toml"), **options)


def test_squadron_fields():
    result = example("squadron")
    found = result.as_json()
    assert [len(found[name]) for name in ("operating_rate", "p_any_up", "p_at_least_needed")] == [121] * 3
    assert [found["operating_rate"][day] for day in (0, 30, 120)] == pytest.approx(
        [1, 0.683759, 0.301158], abs=5e-7
    )
    assert found["p_at_least_needed"][30] == pytest.approx(0.192283, abs=5e-7)
    assert found["mean_days_to_loss"] == pytest.approx(396.552, abs=5e-4)
    assert found["required_size"] == 68
    repairs = result.table("trade_off")["repair_rate"]
    assert repairs[-1] == "infeasible"
    assert len(repairs) > 2
    assert all(low < high for low, high in pairwise(repairs[:-1]))
    assert result.table("days_to_loss")["p_all_lost"][-1] > 0.99


def test_loss_matters_most_then_failure_then_repair():
    table = example("squadron").table("sensitivity")
    assert table["input"] == ["destroy_rate", "failure_rate", "repair_rate"]
    worse = run_study(PLAIN | {"days": 120, "destroy_rate": 0.011})
    assert table["operating_rate_change"][0] == pytest.approx(
        worse["final_operating_rate"] - 0.301158, abs=1e-6
    )


def test_types_side_by_side():
    result = example("squadron_types")
    assert result.table("types")["required_size"] == [37, 95]
    assert result["types"]["easily repaired"]["operating_rate"][30] == pytest.approx(0.216682, abs=5e-7)
    sweep = example("squadron_types", sweep={"days": [30, 120]}).table("sweep")
    assert sweep["required_size"] == [37, 70]
    assert sweep["types.easily repaired.required_size"] == [95, 9010]


def test_mixed_fleet_pools_its_types():
    result = example("squadron_types", changes={"mixed": True, "type.survivable.size": 60})
    assert result["operating_rate"][30] == pytest.approx(0.75 * 0.526769 + 0.25 * 0.216682, abs=1e-6)
    shares = result["required_size_by_type"]
    assert sum(shares.values()) == result["required_size"]
    assert shares["survivable"] == pytest.approx(0.75 * result["required_size"], abs=1)


def test_a_phase_changes_only_its_own_keys_and_days():
    phases = [{"from_day": 3, "destroy_rate": 0.5}, {"from_day": 4}]
    result = run_study(PLAIN | {"days": 4, "destroy_rate": 0.1, "failure_rate": 0, "phase": phases})
    assert result["operating_rate"] == pytest.approx([1, 0.9, 0.81, 0.405, 0.3645])


def test_campaign_adds_crews_and_ground_losses_to_the_sensitivities():
    table = example("campaign").table("sensitivity")
    gains = dict(zip(table["input"], table["aircraft_days_up_change"], strict=True))
    assert gains["crews"] > 0 > gains["ground_destroy_rate"]


def test_batch_lists_equal_the_powers_of_a_rate():
    lists = {key: [rate, rate**2, rate**3] for key, rate in RATES.items()}
    result = run_study(PLAIN | {"law": "batch", "size": 3, "days": 120, "needed": 1, **lists})
    assert result["p_any_up"][120] == pytest.approx(0.8584, abs=5e-5)


def test_continuous_time_takes_intensities():
    result = run_study(PLAIN | {"time": "continuous", "destroy_rate": 0, "failure_rate": 1, "repair_rate": 3})
    assert result["operating_rate"][1] == pytest.approx(0.75 + 0.25 * math.exp(-4))


def test_a_billion_aircraft_need_no_chain():
    result = run_study(PLAIN | {"size": 10**9, "needed": 5 * 10**8})
    assert result["operating_rate"][30] == pytest.approx(0.683759, abs=5e-7)
    assert result["required_size"] == pytest.approx(5e8 / 0.683759, rel=1e-4)


@pytest.mark.parametrize("changes", [{}, {"crews": 2}, {"law": "batch"}, {"time": "continuous", "crews": 3}])
def test_no_losses_is_never_absorbed(changes):
    found = json.loads(
        json.dumps(run_study(PLAIN | {"destroy_rate": 0} | changes).as_json(), allow_nan=False)
    )
    assert found["mean_days_to_loss"] is None
    assert found["is_loss_certain"] is False
    assert "never" in found["notes"][0]


def test_unreachable_target_is_infeasible():
    result = run_study(PLAIN | {"destroy_rate": 1})
    assert result["required_size"] == "infeasible"
    assert result["mean_days_to_loss"] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"failure_rate": 1.5}, "`failure_rate` is a probability a day"),
        ({"destroy_rate": -0.1}, "`destroy_rate`: write a number"),
        ({"destroy_rate": "measured"}, "`destroy_rate` cannot be measured"),
        ({"law": "batch", "repair_rate": 0.6}, "`repair_rate`: under the batch law"),
        ({"law": "batch", "failure_rate": [0.7, 0.4]}, "`failure_rate` adds up to 1.1"),
        (
            {"law": "batch", "phase": [{"from_day": 2, "destroy_rate": 0.9}]},
            "`destroy_rate`: under the batch law",
        ),
        ({"law": "batch", "time": "continuous"}, "`time`"),
        ({"failure_rate": [0.1]}, '`failure_rate` can be a list only with law = "batch"'),
        ({"size": 1001, "crews": 5}, "`size` is limited to 1,000"),
        ({"size": 10**13}, "`size` is limited"),
        ({"size": 0}, "`size`"),
        ({"size": 2.5}, "`size`"),
        ({"days": 10**6}, "`days`.*3660"),
        ({"crews": 0}, "`crews`"),
        ({"assurance": 90}, "`assurance`"),
        ({"repair_rate": None}, "`repair_rate` is missing"),
        ({"type": [{"name": "A", "failure_rate": 2}]}, r"`type\[A\].failure_rate`"),
        ({"phase": [{"from_day": 5}, {"from_day": 5}]}, "`from_day` must come after"),
        ({"mixed": True}, "`mixed` needs"),
        ({"time": "continuous", "crews": 2, "days": 3000, "repair_rate": 50}, "`time`.*limited"),
        ({"trade_off": [{"vary": "repair_rate", "solve": "repair_rate"}]}, "two different rates"),
        (
            {"trade_off": [{"vary": "repair_rate", "solve": "destroy_rate", "values": [2]}]},
            r"`trade_off\[1\].values`",
        ),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(ProgramError, match=message):
        run_study(PLAIN | changes)
