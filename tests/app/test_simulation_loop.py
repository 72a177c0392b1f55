"""The loop from a simulation to logs, through the pipeline, and back to a simulation."""

import json
import tomllib

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.evaluation.studies.simulation.text import study_text
from tests.conftest import ROOT
from tests.models.simulation.systems import block, exponential, fixed, study
from tests.programs import Program, copy_ship, make_program

pytestmark = pytest.mark.usefixtures("no_reports")

SERVICE = {"every_hours": 300, "duration": fixed(3)}
SYSTEMS = {
    "series": study(
        block("a", 500), block("b", 300, 30, delay=exponential(10)), block("c", 200, duty_cycle=0.25)
    ),
    "redundant": study(
        block("=pump", 150, installed=3, needed=2, preventive=SERVICE),
        block("발전기", 120, installed=2, standby="cold"),
        block("radar", 400, preventive=SERVICE),
        crews=1,
        ages_while_down=False,
    ),
    "nested and stored": study(
        block("a", installed=2, standby="stored", fitting=exponential(3)),
        block("b", 60, preventive=SERVICE),
        block("c", 70, purchase_hours=500),
        group=[{"name": "either", "members": ["b", "c"], "arrangement": "parallel"}],
        crews=2,
    ),
}


def logged(cli, tmp_path, system, assets):
    """Return the simulated program after a run, and the simulator's own availability of each asset."""
    (tmp_path / "study.toml").write_text(study_text(system), encoding="utf-8")
    done = cli("simulation", "log", tmp_path / "study.toml", tmp_path / "fleet", "--assets", assets)
    assert done.code == 0, done.err
    return Program(tmp_path / "fleet").run(), [float(line.split()[1]) for line in done.out.splitlines()[2:]]


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_pipeline_gives_back_the_simulators_availability(cli, tmp_path, name):
    program, own = logged(cli, tmp_path, SYSTEMS[name], 6)
    assert program.column("select ao from availability order by asset") == pytest.approx(own, abs=2e-6)
    simulated = run_study(tmp_path / "study.toml", changes={"replications": 6})["availability"]
    assert program.one("from fleet_availability")["ao"] == pytest.approx(simulated, abs=1e-6)
    assert not program.rows("from rejects")
    assert not program.codes() & {"hours_mismatch", "unlisted_equipment", "unscored_record"}


def test_the_pipelines_bounds_cover_the_true_rates(cli, tmp_path):
    """Of 200 assets, 80 % should have a lower bound below the truth: 160, with a standard error of 5.7."""
    program, _ = logged(cli, tmp_path, SYSTEMS["series"], 200)
    for equipment, life in {"a": 500, "b": 300, "c": 200}.items():
        bounds = program.column(
            f"select mtbf_lower_hours from equipment_availability where equipment = '{equipment}'"
        )
        # A bound on a count is a little cautious.
        assert 143 <= sum(bound <= life for bound in bounds) <= 186
    assert "hours_capped" not in program.codes()
    ao = 500 / 520 * 300 / 340 * 800 / 820
    assert 143 <= sum(bound <= ao for bound in program.column("select ao_lower from availability")) < 200

    draft = tmp_path / "fleet/studies/draft.toml"
    assert cli("simulation", "draft", program.root, "--output", draft).code == 0
    changes = {"ages_while_down": True, "measured.confidence": 0.999, "measured.draws": 100}
    found = run_study(draft, program=program.root, changes=changes)
    truth = {
        "a.life": 500,
        "b.life": 300,
        "c.life": 200,
        "a.repair": 20,
        "b.repair": 30,
        "b.delay": 10,
        "c.repair": 20,
    }
    measured = {each.key.removeprefix("block."): each for each in found.measured}
    assert set(measured) == set(truth)
    assert all(measured[key].lower < hours < measured[key].upper for key, hours in truth.items())
    assert (
        found.figure("equilibrium_availability").lower < ao < found.figure("equilibrium_availability").upper
    )


def test_a_draft_of_redundant_equipment_fails_as_often_as_the_log(cli, tmp_path):
    system = study(block("pump", 100, 40, installed=3, needed=2), block("radar", 400), ages_while_down=False)
    program, own = logged(cli, tmp_path, system, 40)
    found = run_study(tomllib.loads(cli("simulation", "draft", program.root).out), program=program.root)
    failures = program.one("select count(*) / 40 as each from events where equipment = 'pump'")["each"]
    assert found["blocks"]["pump"]["failures"] == pytest.approx(failures, rel=0.03)
    assert found["availability"] == pytest.approx(sum(own) / 40, abs=0.01)


def test_the_ships_draft_and_the_examples_run_in_the_flow(cli, tmp_path):
    ship = (
        copy_ship(tmp_path / "ship")
        .append("program.toml", '[[equipment]]\nid = "sonar"\nfunction = "detection"')
        .run()
    )
    text = cli("simulation", "draft", ship.root).out
    blocks = {each["name"]: each for each in tomllib.loads(text)["block"]}
    assert (len(blocks), blocks["diesel engine"]["installed"]) == (11, 2)
    assert "galley oven" in text
    # With no failure in 719.8 h, the 80 % bound is 719.8 / ln 5.
    assert blocks["sonar"]["life"]["mean"] == 447.2
    ship.write("studies/drafted.toml", text.replace("[measured]", "[measured]\ndraws = 20"))
    for name in ("air_defence", "air_defence_ram"):
        ship.write(
            f"studies/{name}.toml", (ROOT / f"examples/studies/{name}.toml").read_text(encoding="utf-8")
        )
    ship.write(
        "studies/search.toml",
        'kind = "design"\nsimulation = "air_defence_ram.toml"\ncrews = [1, 2]\nreplications = 40',
    )
    rows = {(row["study"], row["figure"]): row for row in ship.run().rows("from study_results")}
    alone = json.loads(cli("model", ship.root / "studies/drafted.toml", "--format", "json").out)
    drafted = rows["drafted", "availability"]
    assert drafted["lower"] < drafted["value"] == alone["availability"] < drafted["upper"]
    assert rows["air_defence", "missions_per_hour"]["value"] == pytest.approx(67.55, abs=0.005)
    assert rows["air_defence_ram", "cost.capital"]["value"] == 28_500
    assert rows["search", "designs"]["value"] == 2


def test_nothing_is_overwritten_and_the_wrong_study_is_refused(cli, tmp_path, evaluated_ship):
    (tmp_path / "kept").write_text("mine")
    for arguments, message in [
        (("log", "--example", "series", tmp_path), "not an empty folder"),
        (("log", "--example", "air_defence", tmp_path / "new"), "Only a simulation"),
        (("log", "--example", "series", tmp_path / "new", "--assets", 0), "--assets"),
        (("log", "--example", "series", tmp_path / "new", "--set", "horizon_hours=1e8"), "`horizon_hours`"),
        (("draft", evaluated_ship.root, "--output", tmp_path / "kept"), "exists"),
        (("draft", evaluated_ship.root, "--asset", "SHIP-2"), "no asset 'SHIP-2'"),
    ]:
        done = cli("simulation", *arguments)
        assert (done.code, message in done.err) == (2, True), done.err
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]


def test_a_program_with_no_equipment_list_cannot_be_drafted(cli, tmp_path):
    program = make_program(tmp_path, "asset,started_at,repair_hours\nA,2024-01-01 03:00,2").run()
    assert "lists no equipment" in cli("simulation", "draft", program.root).err
