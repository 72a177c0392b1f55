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


def test_every_public_name_exists():
    assert all(hasattr(fleetram, name) for name in fleetram.__all__)
    assert not hasattr(fleetram, "launch")
