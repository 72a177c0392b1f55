import pytest

import fleetram


def test_run_and_sql_return_frames_and_print_nothing(ship, capsys):
    result = fleetram.run(ship.root, direct=True)
    assert result.availability.loc[0, "ao"] == 2593 / 2880
    assert (result.is_changed, result.errors, len(result.rejects)) == (True, (), 0)
    assert fleetram.sql(ship.root, "select count(*) as n from events where is_down")["n"].tolist() == [12]
    assert not fleetram.run(str(ship.root), direct=True).is_changed
    assert capsys.readouterr() == ("", "")


def test_check_stores_nothing(ship):
    ship.edit("inbox/maintenance.csv", "burst,1.5", "burst,soon")
    assert fleetram.check(ship.root).rejects["value"].tolist() == ["soon"]
    with pytest.raises(fleetram.UsageError, match="no results yet"):
        fleetram.sql(ship.root, "from events")


def test_init_drafts_a_program_that_runs(ship, tmp_path):
    assert fleetram.init(tmp_path / "new", ship.root / "inbox" / "maintenance.csv").name == "program.toml"
    assert fleetram.run(tmp_path / "new", direct=True).files["rows_accepted"].tolist() == [35]


def test_model_and_report(evaluated_ship, tmp_path):
    study = {
        "kind": "fleet",
        "size": 20,
        "days": 30,
        "destroy_rate": 0.01,
        "failure_rate": 0.01,
        "repair_rate": 0.1,
    }
    assert fleetram.model(study)["operating_rate"][30] == pytest.approx(0.683759, abs=5e-7)
    (page,) = fleetram.report(evaluated_ship.root, output=tmp_path / "page.html")
    assert "90.03" in page.read_text(encoding="utf-8")


def test_every_public_name_exists():
    assert all(hasattr(fleetram, name) for name in fleetram.__all__)
    assert not hasattr(fleetram, "launch")
