"""Studies on measured inputs, and within a program's run."""

import json
import math
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context

import pytest

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.studies.effectiveness import study as effectiveness
from fleetram.evaluation.studies.last_run import observe_program
from fleetram.evaluation.studies.running import run_study
from fleetram.flows.steps import Runner, run_steps
from fleetram.schemas.errors import FleetramError, ProgramError
from fleetram.schemas.studies.observations import Selection
from tests.programs import ALL_FAILURES, copy_ship, make_program

pytestmark = pytest.mark.usefixtures("no_reports")

EXAMPLES = files("fleetram.examples")
PATROL, FLOTILLA = (str(EXAMPLES / "ship" / "studies" / name) for name in ("patrol.toml", "flotilla.toml"))
SHIP_AO, SHIP_AO_LOWER = 0.900347, 0.855321

MEASURED = {"kind": "effectiveness", "mtbf_hours": "measured", "mdt_hours": "measured"}
MEASURED |= {"allowed_hours": 1, "task_rates": []}
GIVEN_TEXT = 'kind = "effectiveness"\nmtbf_hours = 90\nmdt_hours = 10\nallowed_hours = 1\ntask_rates = []'
MEASURED_TEXT = GIVEN_TEXT.replace("90", '"measured"').replace("10", '"measured"')
LOG = "record_id,asset,started_at,repair_hours\n1,A,2024-01-01 02:00,4"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    program = copy_ship(tmp_path_factory.mktemp("demo"))
    shutil.copytree(str(EXAMPLES / "ship" / "studies"), program.root / "studies")
    return program.run()


@pytest.fixture(scope="module")
def squadron(tmp_path_factory):
    """Ten days of three assets. A has overlapping failures and preventive work, and C has no record."""
    log = """
    asset,started_at,equipment,unit,kind,repair_hours,delay_hours
    A,2024-01-02 00:00,pump,1,corrective,4,2
    A,2024-01-02 03:00,pump,2,corrective,5,
    A,2024-01-04 00:00,pump,1,corrective,1,1
    A,2024-01-06 00:00,pump,1,preventive,10,
    B,2024-01-03 00:00,radar,,corrective,30,
    A,2024-02-02 00:00,radar,,corrective,7,
    """
    extra = """
    [[period]]
    id = "Q"
    start = 2024-02-01
    end = 2024-02-10
    [[equipment]]
    id = "pump"
    aliases = ["펌프"]
    installed = 2
    [[equipment]]
    id = "radar"
    """
    extra += "".join(
        f'[[asset]]\nid = "{a}"\ntype = "{t}"\n' for a, t in [("A", "old"), ("B", "new"), ("C", "new")]
    )
    rules = ALL_FAILURES + '[[rule]]\nid = "pm"\nwhen = "true"\nscore = "non_failure"\ndown = true\n'
    root = tmp_path_factory.mktemp("squadron")
    return make_program(root, log, end="2024-01-10", assets=(), rules=rules, extra=extra).run()


def figure(program, study, name):
    return program.one(f"from study_results where study = '{study}' and figure = '{name}'")


def run_ids(program):
    return {row["study"]: row["run_id"] for row in program.rows("from studies")}


@pytest.mark.parametrize(("study", "name"), [("patrol", "readiness"), ("flotilla", "final_operating_rate")])
def test_identities_with_the_ships_ao(demo, study, name):
    found, ship = figure(demo, study, name), demo.one()
    assert found["value"] == pytest.approx(SHIP_AO, abs=5e-7)
    assert found["value"] == pytest.approx(ship["ao"], abs=1e-12)
    assert found["lower"] == pytest.approx(SHIP_AO_LOWER, abs=2e-3)
    assert (found["period"], found["evaluation_id"]) == ("OT-1", 1)


@pytest.mark.parametrize("changes", [{"time": "continuous"}, {"crews": 11, "measured.draws": 20, "days": 40}])
def test_other_chains_settle_at_the_ships_ao(demo, changes):
    result = run_study(FLOTILLA, program=demo.root, changes=changes)
    assert result["final_operating_rate"] == pytest.approx(SHIP_AO, abs=5e-7)


@pytest.mark.parametrize(("scores", "reliability"), [(["F1"], 0.967), (["F1", "F2"], 0.819)])
def test_mission_reliability_takes_the_chosen_scores(demo, scores, reliability):
    result = run_study(PATROL, program=demo.root, changes={"measured.scores": scores})
    assert result["reliability"] == pytest.approx(reliability, abs=5e-4)


def test_required_size_allows_for_how_little_was_tested(demo):
    def smallest(p_up):
        def chance(n):
            return sum(math.comb(n, k) * p_up**k * (1 - p_up) ** (n - k) for k in range(10, n + 1))

        return next(n for n in range(10, 30) if chance(n) >= 0.9)

    size = figure(demo, "flotilla", "required_size")
    assert (size["value"], size["upper"]) == (smallest(SHIP_AO), smallest(SHIP_AO_LOWER)) == (13, 14)
    summary = demo.one("from studies where study = 'flotilla'")["summary"]
    assert "13 ships, and up to 14 given how little was tested" in summary


def test_more_confidence_widens_the_interval(demo):
    wide = run_study(PATROL, program=demo.root, changes={"measured.confidence": 0.95}).figure("effectiveness")
    usual = figure(demo, "patrol", "effectiveness")
    assert wide.lower < usual["lower"] < usual["value"] < usual["upper"] < wide.upper


def test_draws_give_the_same_on_other_processes(demo):
    options = {"program": demo.root, "changes": {"crews": 3, "days": 10, "measured.draws": 20}}
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert (
            run_study(FLOTILLA, executor=pool.map, **options).figures
            == run_study(FLOTILLA, **options).figures
        )


def test_inputs_curves_and_tables_are_in_sql(demo):
    inputs = {row["input"]: row for row in demo.rows("from study_inputs where study = 'flotilla'")}
    mixed = 1 - math.exp(-24 * (12 / 2593 + 12 / 287))
    assert inputs["failure_rate"]["value"] == pytest.approx(287 / 2880 * mixed)
    assert inputs["repair_rate.outage_hours"]["value"] == pytest.approx(287 / 12)
    assert (inputs["repair_rate"]["is_measured"], inputs["repair_rate"]["events"]) == (True, 12)
    assert (inputs["size"]["value"], inputs["law"]["text_value"]) == (12, "independent")
    day = demo.one("from study_curves where curve = 'by_day' and measure = 'operating_rate' and x = 1")
    assert day["lower"] < day["value"] == pytest.approx(1 - 287 / 2880 * mixed)
    cells = (
        "from study_tables where study = 'flotilla' and table_name = 'sensitivity' and column_name = 'input'"
    )
    assert {row["text_value"] for row in demo.rows(cells)} == {"failure_rate", "repair_rate"}
    stored = json.loads(demo.one("from studies where study = 'patrol'")["result_json"])
    assert stored == run_study(PATROL, program=demo.root).as_json()


def test_outages_merge_and_include_preventive_work(squadron):
    seen = observe_program(squadron.root, Selection("P", asset="a"))
    assert (seen.outage_hours, seen.failures, seen.up_hours) == ((2, 8, 10), 3, 220)
    assert (seen.repair_hours, seen.delay_hours, seen.preventive_hours) == ((1, 4, 5), (1, 2, 0), (10,))
    assert seen.selection.asset == "A"


def test_an_equipments_lives_are_those_of_one_unit(squadron):
    seen = observe_program(squadron.root, Selection("P", equipment="펌프"))
    assert (seen.selection.equipment, seen.installed, seen.total_hours) == ("pump", 2, 720)
    # Unit 1 of A went 42 h between failures, and the pumps ran for 670 of their 700 h up.
    assert seen.life_hours == pytest.approx([42 * 670 / 700])


@pytest.mark.parametrize(
    ("source", "ao"),
    [
        ({"period": "P"}, 1 - 50 / 720),
        ({"period": "P", "type": "new"}, 1 - 30 / 480),
        ({"period": "Q"}, 1 - 7 / 720),
    ],
)
def test_availability_is_the_ao_of_the_selection(squadron, source, ao):
    assert run_study(MEASURED | {"measured": source}, program=squadron.root)["availability"] == pytest.approx(
        ao
    )


def test_each_type_can_be_measured_on_its_own_assets(squadron):
    study = {
        "kind": "fleet",
        "size": 2,
        "days": 60,
        "measured": {"period": "P", "draws": 20},
        "destroy_rate": 0,
    }
    study |= {"failure_rate": "measured", "repair_rate": "measured"}
    study |= {"type": [{"name": name, "asset_type": name} for name in ("old", "new")]}
    table = run_study(study, program=squadron.root).table("types")
    assert table["final_operating_rate"] == pytest.approx([220 / 240, 450 / 480])


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ({}, ProgramError, "several periods: add `measured.period`, one of P, Q"),
        ({"period": "R"}, ProgramError, "no period 'R'. It has P, Q"),
        ({"period": "P", "type": "neu"}, ProgramError, "Did you mean 'new'"),
        (
            {"period": "P", "asset": "C"},
            FleetramError,
            "`mtbf_hours` cannot be measured.*240.0 h with no outage",
        ),
        ({"period": "P", "scores": ["F2"]}, FleetramError, "`mission_mtbf_hours` cannot be .* no F2 failure"),
    ],
)
def test_what_cannot_be_measured_is_named(squadron, source, error, message):
    with pytest.raises(error, match=message):
        run_study(MEASURED | {"measured": source}, program=squadron.root)


def test_unscored_failures_count_against_the_mission(tmp_path):
    result = run_study(MEASURED, program=make_program(tmp_path, LOG, rules="").run().root)
    assert result["reliability"] == pytest.approx(math.exp(-1 / 20))
    assert "provisional" in result.notes[0]


def test_failures_with_no_duration_give_no_availability(tmp_path):
    program = make_program(tmp_path, LOG).write(
        "inbox/maintenance2.csv", "asset,started_at\nA,2024-01-01 20:00"
    )
    with pytest.raises(FleetramError, match="down time is unknown"):
        run_study(MEASURED, program=program.run().root)


def test_a_study_runs_again_only_when_its_inputs_change(tmp_path):
    program = make_program(tmp_path, LOG, assets=("A", "B")).write("studies/given.toml", GIVEN_TEXT)
    program.write("studies/all.toml", MEASURED_TEXT).write(
        "studies/by/a.toml", MEASURED_TEXT + '\n[measured]\nasset = "A"'
    )
    program.run().append("inbox/maintenance.csv", "2,B,2024-01-01 02:00,8").run()
    assert run_ids(program) == {"given": 1, "by/a": 1, "all": 2}
    assert figure(program, "all", "availability")["value"] == pytest.approx(36 / 48)
    assert [figure(program, name, "availability")["evaluation_id"] for name in ("given", "by/a", "all")] == [
        None,
        2,
        2,
    ]
    (program.root / "studies/all.toml").unlink()
    program.edit("studies/given.toml", "90", "40").run()
    assert run_ids(program) == {"given": 3, "by/a": 1}
    assert figure(program, "given", "availability")["value"] == pytest.approx(0.8)
    before = program.rows("from study_results order by all")
    run_steps(Folder.at(program.root), None, Runner(), is_rebuild=True)
    assert program.rows("from study_results order by all") == before


def test_a_study_runs_again_when_a_study_that_it_names_changes(tmp_path):
    network = 'kind = "network"\nmissions_in_system = 1\nservers = { a = 1 }\n'
    network += '[[mission]]\nname = "m"\nshare = 1\nseconds = { a = 60 }'
    simulation = (
        'kind = "simulation"\nnetwork = "../net.toml"\nhorizon_hours = 100\nreplications = 2\ncrews = 1\n'
    )
    simulation += '[cost]\nfixed = 6000\n[[block]]\nname = "a"\n'
    simulation += (
        'life = { distribution = "fixed", mean = 500 }\nrepair = { distribution = "fixed", mean = 1 }'
    )
    program = (
        make_program(tmp_path, LOG)
        .write("studies/net.toml", network)
        .write("studies/ram/sim.toml", simulation)
    )
    assert figure(program.run(), "ram/sim", "cost_per_mission")["value"] == pytest.approx(1)
    assert run_ids(program.append("inbox/maintenance.csv", "2,A,2024-01-01 12:00,1").run())["ram/sim"] == 1
    program.edit("studies/net.toml", "60", "120").run()
    assert figure(program, "ram/sim", "cost_per_mission")["value"] == pytest.approx(2)
    (program.root / "studies/net.toml").rename(program.root / "net.toml")
    (message,) = program.edit("studies/ram/sim.toml", "../net", "../../net").run().summary.failed_studies
    assert "only the .toml files within studies/" in message


def test_a_broken_study_fails_alone(tmp_path, cli):
    program = make_program(tmp_path, LOG, evaluation="required_ao = 0.5").write(
        "studies/good.toml", GIVEN_TEXT
    )
    program.write("studies/it's bad.toml", "kind = ").write("studies/typo.toml", GIVEN_TEXT + "\ntargt = 1")
    # The second run has nothing new to do.
    for command in (["check"], ["run", "--direct"], ["run", "--direct"]):
        outcome = cli(*command, program.root)
        assert outcome.code == 1
        assert "studies/it's bad.toml is not valid TOML" in outcome.out + outcome.err
        assert "studies/typo.toml: unknown key `targt`" in outcome.out + outcome.err
    assert program.one()["verdict"] == "met"
    assert program.column("select status from studies order by study") == ["done", "failed", "failed"]
    (program.root / "studies/it's bad.toml").unlink()
    assert cli("run", program.edit("studies/typo.toml", "targt", "target").root, "--direct").code == 0


def test_a_fault_in_a_model_still_lets_the_verdict_out(tmp_path, monkeypatch):
    monkeypatch.setattr(effectiveness, "run", lambda *_: 1 / 0)
    program = make_program(tmp_path, LOG).write("studies/a.toml", GIVEN_TEXT).run()
    assert program.summary.failed_studies[0].startswith("studies/a.toml: ZeroDivisionError")
    assert program.one()["ao"] == pytest.approx(20 / 24)


def test_a_program_with_no_study_imports_no_model(tmp_path):
    script = (
        "import sys; from fleetram.evaluation.program.folder import Folder; from fleetram.flows import steps;"
        "steps.run_steps(Folder.at(sys.argv[1]), None, steps.Runner());"
        "print([name for name in sys.modules if name.startswith('fleetram.evaluation.studies.')])"
    )
    program = make_program(tmp_path, LOG)
    done = subprocess.run(
        [sys.executable, "-c", script, program.root], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "[]"
    assert program.rows("from studies") == program.rows("from study_curves") == []
