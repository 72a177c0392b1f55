"""The board's work outlasts a lost file, and a freeze and a ruling notice what changes after them."""

import json
from datetime import UTC, datetime

import pytest

from fleetram.evaluation.board.signatures import freeze
from fleetram.evaluation.inbox.rulings_file import restore_rulings, withdrawn_rulings
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError
from tests.evidence.made_up import copy_case, deliver
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

RULINGS = "record_id,score,decided_by,decided_on,reason"


def test_a_lost_rulings_file_withdraws_nothing_and_a_deleted_row_does(tmp_path):
    program = copy_case("rulings-file-gone", tmp_path).run()
    (tmp_path / "rulings.csv").unlink()
    assert program.run().one()["down_hours"] == 424
    assert "rulings_file_lost" in program.codes()
    restore_rulings(Folder.at(tmp_path), "UTC")
    program.edit("rulings.csv", "M7,F1,Chair,2025-07-05,Mission lost", "M1,F1,Chair,2025-07-05,Agreed").run()
    assert program.one()["down_hours"] == 24
    assert program.codes() & {"rulings_file_lost", "ruling_withdrawn"} == {"ruling_withdrawn"}
    last = json.loads(max((tmp_path / ".fleetram/archive/journal").iterdir()).read_bytes())
    assert [each["record_id"] for each in last["withdrawn_rulings"]] == ["M7"]


@pytest.mark.parametrize(
    ("before", "after", "withdrawn"),
    [("12", None, None), ("1", "", None), ("12", RULINGS, None), ("1", RULINGS, ["1"]), ("", "", [])],
)
def test_what_an_empty_rulings_file_is(tmp_path, before, after, withdrawn):
    old, new = tmp_path / "old", tmp_path / "new"
    old.write_text(
        "\n".join([RULINGS, *(f"{at},F1,Chair,2024-02-01,Why" for at in before)]), encoding="utf-8"
    )
    if after is not None:
        new.write_text(f"{after}\r\n", encoding="utf-8-sig")
    found = withdrawn_rulings(old, new, "UTC")
    assert (None if found is None else [each.record_id for each in found]) == withdrawn


def test_a_freeze_covers_the_register(tmp_path):
    program, folder = copy_case("freeze-misses-register", tmp_path), Folder.at(tmp_path)
    freeze(folder)
    program.edit("inbox/register.csv", "2020-01-01", "2019-01-01")
    assert not program.run().one()["has_changed_criteria"]
    result = deliver(program, "second").run().one()
    assert (result["has_changed_criteria"], result["frozen_verdict"]) == (True, "not_met")
    assert result["frozen_ao"] == pytest.approx(1 - 424 / 4344)
    with pytest.raises(UsageError, match="reason"):
        freeze(folder)
    freeze(folder, reason="She was retired")
    assert not program.run().one()["has_changed_criteria"]


def ruling(*ids):
    return "\n".join([RULINGS, *(f"{each},F2,Chair,{datetime.now(UTC):%Y-%m-%d},Why" for each in ids)])


def changed(program):
    return program.column("select record_id from rulings where has_changed_record order by all")


def test_a_ruled_record_whose_end_row_changes(tmp_path):
    rows = ["1,A,2024-01-01 01:00,start", "1,A,2024-01-01 02:00,end"]
    rows += ["2,A,2024-01-01 05:00,start", "2,A,2024-01-01 06:00,end"]
    log = "\n".join(["record_id,asset,started_at,event", *rows])
    program = make_program(tmp_path, log, source='layout = "paired"').write("rulings.csv", ruling(1, 2)).run()
    assert changed(program) == []
    assert changed(program.edit("inbox/maintenance.csv", "06:00", "09:00").run()) == ["2"]


def test_a_ruled_record_whose_older_version_comes_back(tmp_path, cli):
    head = "record_id,asset,started_at,repair_hours\n"
    program = make_program(tmp_path, f"{head}1,A,2024-01-01 01:00,5\n2,A,2024-01-01 09:00,1").run()
    program.write("inbox/maintenance-2.csv", f"{head}1,A,2024-01-01 01:00,6").write(
        "rulings.csv", ruling(1, 2)
    )
    assert changed(program.run()) == []
    cli("withdraw", tmp_path, "maintenance-2.csv")
    assert changed(program) == ["1"]
    cli("withdraw", tmp_path, "maintenance-2.csv", "--undo")
    assert changed(program) == []
