"""The board and the audit through the Python API, on the ship, whose M-008 turns 90.03 % into 89.83 %."""

import numpy as np
import pytest

import fleetram


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    root = tmp_path_factory.mktemp("api") / "ship"
    assert "is_holding" in fleetram.demo(root, direct=True).doubts
    return root


def test_a_board_from_agenda_to_pack(ship, tmp_path):
    assert "M-008" in set(fleetram.board(ship).close_calls["record_id"])
    assert fleetram.read_agenda(ship).rulings_added == 0
    assert fleetram.explain(ship, "M-008").record["score"] == "F3"
    assert fleetram.explain(ship).verdict == "met"
    assert round(fleetram.what_if(ship, rescore={"M-008": "F2"}).periods["new_ao"][0], 4) == 0.8983

    ruled = fleetram.rule(ship, "M-008", "F2", by="Chair", reason="=It stopped the ship", down=True)
    assert round(ruled.result.fleet_availability["ao"][0], 4) == 0.8983
    assert (
        fleetram.rule(ship, "M-008", "F2", by="Chair", reason="=It stopped the ship", down=True).rulings_added
        == 0
    )
    with pytest.raises(fleetram.UsageError, match="later ruling"):
        fleetram.rule(ship, "M-008", "F3", by="Chair", reason="Earlier", decided_on="2012-09-01")
    assert list(fleetram.diff(ship).parts["record_id"]) == ["M-008"]
    assert fleetram.improve(ship)["OT-1"].levers["replayed_gain"].max() > 0

    assert list(fleetram.freeze(ship, by="Chair").freezes["period"]) == ["OT-1"]
    signed = fleetram.sign_off(ship, "OT-1", by="Chair")
    assert signed.is_signed_off
    again = fleetram.reproduce(fleetram.pack(ship, np.int64(signed.evaluation_id), output=tmp_path))
    assert (again.is_reproduced, again.signed_by) == (True, ["Chair"])
    assert fleetram.export(ship, tmp_path, views="rulings") == {tmp_path / "rulings.csv": 1}


@pytest.mark.parametrize(
    ("record", "score", "more", "complaint"),
    [
        ("M-999", "F2", {}, "no record 'M-999'"),
        ("M-001", "F9", {}, "F9"),
        ("M-001", "F2", {"reason": " "}, "reason"),
        ("M-001", "F2", {"reason": float("nan")}, "reason"),
        ("M-001", "F2", {"by": ["Kim", "Lee"]}, "takes one value"),
        ("M-001", "F2", {"decided_on": "2162-01-01"}, "in the future"),
        ("M-001", "F2", {"record_version": "0"}, "has changed"),
    ],
)
def test_a_bad_ruling_is_refused_and_writes_nothing(ship, record, score, more, complaint):
    before = {path.name: path.read_bytes() for path in ship.glob("*.csv")}
    with pytest.raises(fleetram.UsageError, match=complaint):
        fleetram.rule(ship, record, score, **{"by": "Chair", "reason": "Why", **more})
    assert {path.name: path.read_bytes() for path in ship.glob("*.csv")} == before
