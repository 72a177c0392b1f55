"""What a study takes for granted, and that it says so."""

from importlib.resources import files

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.studies.simulation import Block
from tests.programs import make_program

EXAMPLES = files("fleetram.examples") / "studies"
HOUR = {"distribution": "fixed", "mean": 1}
MEASURED = {"distribution": "exponential", "mean": "measured"}
MISSION = {"mtbf_hours": "measured", "mdt_hours": "measured"}


def example(name, changes=None, **options):
    return run_study(str(EXAMPLES / f"{name}.toml"), changes=changes, **options)


@pytest.mark.parametrize(
    ("keys", "needed"),
    [
        ({"installed": 3}, 3),
        ({"installed": 3, "needed": 1}, 1),
        ({"installed": 3, "standby": "hot"}, 2),
        ({"installed": 2, "standby": "cold"}, 1),
        ({"installed": 2, "spare": {"price": 1}}, 1),
        ({"standby": "cold"}, 1),
    ],
)
def test_a_block_has_no_spare_that_its_keys_do_not_ask_for(keys, needed):
    assert Block(name="a", life=HOUR, repair=HOUR, **keys).needed == needed


def test_a_sweep_keeps_the_notes_of_its_points():
    result = example("costed", {"crews": 2}, sweep={"block.radar.installed": [1, 2]})
    # Both units fail together, and are repaired together.
    assert result.table("sweep")["availability"] == pytest.approx([0.91, 0.91])
    assert result.notes == (
        "Where the sweep sets block.radar.installed = 2: radar gives no `needed`, so 2 of 2 must work.",
    )


def test_a_long_sweep_counts_its_further_notes():
    notes = example("costed", sweep={"block.radar.installed": list(range(2, 10))}).notes
    assert notes[5:] == ("The sweep has more notes, 8 in all.",)


def test_keys_without_effect_are_noted():
    assert "[measured] has no effect" in example("replenishment", {"measured.period": "x"}).notes[0]
    spare = {"block.radar.installed": 2, "block.radar.needed": 1, "block.radar.fitting": HOUR}
    assert "`fitting` of radar is not counted" in example("costed", spare).notes[0]


def test_scores_may_stand_at_the_top(evaluated_ship):
    changes = {**MISSION, "scores": ["F1", "F2"]}
    result = example("replenishment", changes, program=evaluated_ship.root)
    assert result["reliability"] == pytest.approx(0.819, abs=5e-4)
    with pytest.raises(ProgramError, match="`scores` once"):
        example("replenishment", {**changes, "measured.scores": ["F1"]})


@pytest.fixture(scope="module")
def one_pump_failed(tmp_path_factory):
    """Three boats and a plane, for a day. Only boat A's log names a pump: 3 h of delay, 1 h of work."""
    types = {"A": "boat", "B": "boat", "C": "boat", "D": "plane"}
    return make_program(
        tmp_path_factory.mktemp("pump"),
        "record_id,asset,started_at,equipment,repair_hours,delay_hours\n1,A,2024-01-01 06:00,pump,1,3",
        assets=(),
        extra="".join(f'[[asset]]\nid = "{name}"\ntype = "{kind}"\n' for name, kind in types.items()),
    ).run()


def test_unlisted_equipment_is_pooled_over_every_asset_of_its_type(one_pump_failed):
    row = one_pump_failed.one("from reliability where level = 'fleet_equipment' and basis = 'failures'")
    assert row["mean_hours"] == 3 * 24 - 4
    peer = one_pump_failed.one("from peer_comparisons where level = 'equipment'")
    assert peer["p_value"] == pytest.approx(20 / 68)


def test_a_fleet_size_adds_its_assets_to_the_pool(tmp_path):
    log = "record_id,asset,started_at,equipment,repair_hours\n1,A,2024-01-01 06:00,pump,4"
    program = make_program(tmp_path, log, assets=(), about="fleet_size = 5").run()
    row = program.one("from reliability where level = 'fleet_equipment' and basis = 'failures'")
    assert row["mean_hours"] == 5 * 24 - 4


def test_a_measured_block_has_the_pool_and_notes_an_omitted_delay(one_pump_failed):
    changes = {"block.radar.equipment": "pump", "block.radar.life": MEASURED, "block.radar.repair": MEASURED}
    result = example("costed", changes, program=one_pump_failed.root)
    assert [each.value for each in result.measured] == pytest.approx([68, 1])
    assert "its repairs waited 3.0 h" in result.notes[0]
