"""What a run refuses to take as given: hours yet to come, and files too large to read."""

import time
from datetime import date

import pytest

from fleetram.evaluation.inbox.intake import as_of_notice, plan_run
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas import limits
from tests.programs import make_program

LOG = "asset,started_at,repair_hours\nA,2024-01-01 08:00,2"


def plan(root, as_of=None):
    (root / "work").mkdir(exist_ok=True)
    return plan_run(Folder.at(root), root / "work", as_of)


def test_an_as_of_time_in_the_future_is_cut_back_to_now(tmp_path):
    make_program(tmp_path, LOG, end="2999-01-01")
    before = time.time()
    future, past = plan(tmp_path, date(2998, 1, 1)), plan(tmp_path, date(2024, 6, 30))
    assert before - 1 <= future.entry.as_of_us / 1e6 <= time.time()
    assert "cut back to now" in as_of_notice(future, date(2998, 1, 1))
    assert as_of_notice(past, date(2024, 6, 30)) is None


@pytest.mark.parametrize("start", [b"asset,started_at\n", b'[{"asset": "A"'])
def test_an_oversized_file_is_refused_before_it_is_copied(tmp_path, monkeypatch, start):
    make_program(tmp_path, LOG)
    is_json = start.startswith(b"[")
    if not is_json:  # Not every file system can hold 8 GiB of nothing for free.
        monkeypatch.setattr("fleetram.evaluation.inbox.copying.MAX_FILE_BYTES", limits.MIB)
    with (tmp_path / "inbox/maintenance-large").open("wb") as file:
        file.write(start)
        file.truncate((limits.MAX_JSON_BYTES if is_json else limits.MIB) + 1)
    planned = plan(tmp_path)
    assert [(each.code, each.sha256) for each in planned.entry.refused] == [("over_limit", None)]
    assert [each.path for each in planned.entry.loaded] == ["inbox/maintenance.csv"]
    assert sum(path.stat().st_size for path in planned.staging.iterdir()) < 1000
