"""The network, simulation and design studies as a user runs them: files in, results or refusals out."""

import json
import shutil

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import FleetramError, ProgramError
from fleetram.schemas.studies.observations import Observations
from tests.conftest import ROOT
from tests.models.simulation.systems import block, exponential, fixed

STUDIES = ROOT / "examples" / "studies"


def example(name, **changes):
    return run_study(STUDIES / f"{name}.toml", changes=changes)


def simulation(*blocks, **keys):
    return {"kind": "simulation", "horizon_hours": 10_000, "block": list(blocks), **keys}


def test_the_named_fields_are_in_the_json(cli):
    def printed(name):
        return json.loads(cli("model", STUDIES / f"{name}.toml", "--format", "json").out)

    network, costed = printed("air_defence"), printed("costed")
    assert (network["missions_per_hour"], network["bottleneck"]) == (
        pytest.approx(67.55, abs=0.005),
        "missile",
    )
    assert network["stations"]["radar"]["utilisation"] == pytest.approx(0.563, abs=5e-4)
    assert (costed["availability"], costed["availability_se"], costed["system_failures"]) == (0.91, 0, 9)
    assert (costed["cost"]["total"], costed["crew_utilisation"]) == (25_990, 0.09)
    assert costed["blocks"]["radar"]["down_share"] == 1


@pytest.mark.parametrize(
    ("demand", "keeps_up", "population"), [(60, True, 3), (90, False, 7), (120, False, "infeasible")]
)
def test_demand_against_hwangs_curve(demand, keeps_up, population):
    found = example("air_defence", demand_per_hour=demand)
    assert (found["is_keeping_up"], found["required_missions_in_system"]) == (keeps_up, population)


def test_none_of_hwangs_designs_meets_a_target_every_30_seconds():
    servers = {"radar": 2, "fire control": 2, "missile": 3}
    assert example("air_defence", demand_per_hour=120, servers=servers)["is_keeping_up"] is False


def test_the_mission_rate_comes_from_the_network_study():
    found = example("air_defence_ram", replications=50)
    missions = found["availability"] * 1_000 * 60 * 1.1259
    assert found["cost_per_mission"] == pytest.approx(found["cost.total"] / missions, rel=1e-4)


def test_a_sweep_of_the_crews():
    study = simulation(block(installed=5, needed=3), crews=1, sweep={"crews": [1, 2]})
    found = run_study(study).table("sweep")["equilibrium_availability"]
    assert found == pytest.approx([0.797630, 0.942507], abs=0.004)


def test_notes_say_what_was_assumed_or_missed():
    notes = run_study(simulation(block(installed=2), precision=1e-6, replications=60)).notes
    assert "`precision` of 1e-06 was not reached: 60 replications" in notes[0]
    assert "a gives no `needed`" in notes[1]
    assert (
        "stations, which keep the network's servers: radar"
        in example("air_defence_ram", **{"block.radar.name": "raddar"}).notes[0]
    )


def test_the_air_defence_example_goes_from_the_first_design_to_the_best(cli, tmp_path):
    for path in STUDIES.glob("air_defence*.toml"):
        shutil.copy(path, tmp_path)
    done = cli(
        "model",
        tmp_path / "air_defence_design.toml",
        "--format",
        "json",
        "--set",
        "replications=64",
        "--output",
        tmp_path,
    )
    found = json.loads(done.out)
    assert found["designs"] == len(found["candidates"]) > 500
    assert found["cost_per_mission"] < 0.7 * found["first"]["cost_per_mission"]
    assert found["best"]["cost"]["total"] <= 90_000
    assert found["best"]["availability"] >= 0.6 > found["first"]["availability"]
    again = run_study(tmp_path / "best_design.toml")
    assert (
        abs(again["cost_per_mission"] - found["cost_per_mission"]) < 4 * found["best"]["cost_per_mission_se"]
    )


def test_an_unreachable_floor_is_infeasible():
    vary = [{"block": "radar", "installed": [1, 2]}]
    found = example("air_defence_design", vary=vary, availability_floor=0.99, replications=32)
    assert (found["cost_per_mission"], found["feasible_designs"]) == ("infeasible", 0)
    assert found.table("frontier").rows


def group(name, *members, **keys):
    return {"name": name, "members": list(members), **(keys or {"arrangement": "parallel"})}


def law(family, **keys):
    return {"distribution": family, **keys}


REFUSALS = [
    (
        "air_defence",
        {"mission.gun engagement.seconds.radr": 3},
        r"seconds` names the unknown station 'radr'; did",
    ),
    ("air_defence", {"mission.gun engagement.share": 0.2}, "`mission.share` must add up to 1"),
    ("air_defence", {"servers.radar": 0}, "`servers.radar`"),
    ("air_defence", {"missions_in_system": 10**6}, "`missions_in_system`.*10000"),
    ("series", {"block.a.needed": 2}, r"`block\[a\]`: `needed` \(2\) is above `installed`"),
    ("series", {"crews": 0}, "`crews`"),
    ("series", {"crews": 10**400}, "`crews`"),
    ("series", {"missions_per_hour": 1e299}, "`missions_per_hour`"),
    ("series", {"block.a.life": fixed(0)}, r"`block\[a\].life`.*for ever"),
    ("series", {"block.a.life": law("empirical", values=[0, 0])}, r"`block\[a\].life`.*for ever"),
    ("series", {"block.a.spare.life": fixed(0)}, r"`block\[a\].spare.life`"),
    ("series", {"block.b.life": fixed(1e-300), "block.b.repair": fixed(0)}, r"`life`.* of `block\[b\]`"),
    ("series", {"block.c.preventive": {"every_hours": 1e-9, "duration": fixed(0)}}, r"of `block\[c\]`"),
    ("series", {"horizon_hours": 1e14}, "`horizon_hours`.*limit"),
    ("series", {"horizon_hours": 1e8, "replications": 10**6}, "`replications`.*limit"),
    ("series", {"block.a.installed": 10_000}, "`installed` adds up to 10,002"),
    ("series", {"block.a.life": 500}, r"`block\[a\].life`: write a table"),
    ("series", {"block.a.life": law("weibull", mean=5)}, "weibull takes `mean` and `shape`"),
    ("series", {"block.a.life.sd": 5}, "exponential takes `mean`; this has mean, sd"),
    ("series", {"block.a.life": law("uniform", low=5, high=2)}, "`high` .2. must be above `low`"),
    ("series", {"block.a.life": law("truncated_normal", mean=5, sd=1, low=50)}, "keep under 1 %"),
    ("series", {"block.a.standby": "stored"}, "needs `fitting`"),
    ("series", {"block.a.life.mean": "measured"}, "`block.a.life`.*--program"),
    (
        "series",
        {"group": [group("g", "a", "bb")]},
        r"`group\[g\].members` names the unknown block or group 'bb'",
    ),
    ("series", {"group": [group("g", "a", "h"), group("h", "g")]}, "lies within itself"),
    ("series", {"group": [group("g", "a"), group("h", "a")]}, "'a' is already in 'g'"),
    ("series", {"group": [group("g", "a", needed=2)]}, r"`group\[g\]`: `needed` \(2\) is above"),
    ("air_defence_ram", {"block.radar.station": "sonar"}, r"`block\[radar\]`.*unknown station 'sonar'"),
    ("air_defence_ram", {"network": "series.toml"}, '`network`.*must have kind = "network"'),
    ("air_defence_design", {"vary.1.block": "sonar"}, "`vary`.*unknown block 'sonar'"),
    ("air_defence_design", {"vary.1.standby": ["stored"]}, r"`vary\[radar\].standby`.*`fitting`"),
    ("air_defence_design", {"vary.1.installed": {"from": 1, "to": 900}}, "`vary`.*limit is 10,000"),
    ("air_defence_design", {"crews": [0, 1]}, r"`crews\[1\]`"),
    ("air_defence_design", {"replications": 10**6}, "`replications`.*limit"),
    ("air_defence_design", {"simulation": "costed.toml"}, "`objective`.*needs `missions_per_hour`"),
]


@pytest.mark.parametrize(("name", "changes", "message"), REFUSALS)
def test_bad_input_is_refused_by_file_and_key(name, changes, message):
    with pytest.raises(ProgramError, match=rf"^{name}\.toml: .*{message}"):
        example(name, **changes)


def observer(failures=10, **keys):
    """A test of 2,200 h with a 20 h repair for each failure, running for half of the time that it is up."""

    def observe(selection):
        hours = (2_200 - 20 * failures) / 2
        repairs = (20.0,) * failures
        return Observations(
            selection,
            0.8,
            2_200,
            hours,
            hours,
            repairs,
            failures,
            {"F1": failures},
            repairs,
            (0.0,) * failures,
            **keys,
        )

    return observe


MEASURED = block(life=exponential("measured"), repair=exponential("measured"), delay=exponential("measured"))


@pytest.mark.parametrize("ages_while_down", [True, False])
def test_measured_inputs_give_back_the_tests_ao_and_keesees_bound(ages_while_down):
    """Keesee's 80 % bound on 10 outages is 1 / (1 + 0.1 · 1.1 · F(0.8; 22, 20)), with F = 1.4585."""
    study = simulation(MEASURED, horizon_hours=20_000, ages_while_down=ages_while_down, replications=300)
    found = run_study({**study, "measured": {"draws": 300}}, observer=observer())
    figure = found.figure("equilibrium_availability")
    assert abs(figure.value - 2_000 / 2_200) < 4 * found["equilibrium_availability_se"]
    assert figure.lower == pytest.approx(0.8617, abs=0.006)
    assert "given how little was tested" in found.summary


def test_many_blocks_with_few_failures_give_about_the_interval_of_their_pooled_failures():
    """Ten blocks with two failures each. Keesee's 80 % bound on 20 outages of 400 h in 2,560 h is 0.797."""
    blocks = [{**MEASURED, "name": f"block {number}"} for number in range(10)]
    study = simulation(*blocks, horizon_hours=5_000, ages_while_down=False, replications=400)
    figure = run_study(study, observer=observer(2)).figure("availability")
    assert figure.value == pytest.approx(2_160 / 2_560, abs=0.005)
    assert 0.76 < figure.lower < 0.81 < figure.value < figure.upper


def test_the_measured_values_themselves_can_be_the_distribution():
    values = law("empirical", values="measured")
    found = run_study(
        simulation(block(life=values, repair=values), horizon_hours=1_000, replications=2),
        observer=observer(life_hours=(40.0, 40.0)),
    )
    assert (found["availability"], found["system_failures"]) == pytest.approx((0.8, 10))


def test_too_little_data_names_the_input():
    with pytest.raises(FleetramError, match=r"`block\.a\.life` cannot be measured.*no failure"):
        run_study(simulation(MEASURED), observer=observer(0))
    with pytest.raises(FleetramError, match=r"`block\.a\.life` cannot take the measured values"):
        run_study(simulation(block(life=law("empirical", values="measured"))), observer=observer())
