"""What users stored with a released format must open, whole, for ever.

`fixtures/format-1.zip` is the ship without its record ids, stored by format 1 and never to be regenerated.
Its criteria are frozen, evaluation 1 is signed, and then a ruling makes one 6 h record an F2.

`fixtures/format-2.zip` is the ship with a listed requirement and a stray file. The board has accepted that
doubt, and signed evaluation 2.
"""

import zipfile
from pathlib import Path

import duckdb
import pytest

from tests.programs import Program

HISTORY = [(1, 287, "met"), (2, 293, "not_met")]


@pytest.fixture
def stored(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "fixtures" / "format-1.zip") as archive:
        archive.extractall(tmp_path)
    return Program(tmp_path)


def history(program):
    rows = program.rows("select evaluation_id, down_hours, verdict from evaluations order by all")
    return [tuple(row.values()) for row in rows]


def test_it_can_be_queried_reproduced_and_carried_on(stored, cli):
    assert history(stored) == HISTORY
    assert cli("reproduce", stored.root, "1").code == 0
    late = "asset,started_at,equipment,repair_hours\nSHIP-1,2012-08-12 08:00,main gun,2"
    stored.write("inbox/maintenance-late.csv", late).run()
    assert history(stored) == [*HISTORY, (3, 295, "not_met")]
    assert stored.one("select has_changed_criteria, frozen_ao = ao as is_same from availability") == {
        "has_changed_criteria": False,
        "is_same": True,
    }
    assert stored.column("select evaluation_id from sign_offs") == [1]


def test_the_board_can_work_on_it_before_any_run(stored, cli):
    for command in (["board"], ["explain"], ["diff"], ["what-if", "--down", "F1"], ["report"]):
        assert cli(command[0], stored.root, *command[1:]).code == 0, command
    assert (stored.root / "agenda.xlsx").is_file()
    assert history(stored) == HISTORY


def test_its_archive_still_gives_the_ids_that_its_ruling_names(stored, cli):
    assert cli("rebuild", stored.root).code == 0
    assert history(stored) == HISTORY
    assert stored.column("select description from events where rule = 'ruling'") == ["Pump bearing noisy"]


def view_columns(path):
    with duckdb.connect(path, read_only=True) as client:
        return dict(
            client.execute(
                "select table_name, list([column_name, data_type] order by column_index)"
                " from duckdb_columns() where schema_name = 'main' and not internal group by table_name"
            ).fetchall()
        )


def test_released_columns_keep_their_places_and_types(stored, evaluated_ship):
    released = view_columns(stored.root / ".fleetram" / "store.duckdb")
    today = view_columns(evaluated_ship.root / "warehouse.duckdb")
    assert len(released) == 51
    assert {view: today[view][: len(columns)] for view, columns in released.items()} == released


def test_format_2_keeps_its_acceptance_and_its_signature(tmp_path, cli):
    with zipfile.ZipFile(Path(__file__).parent / "fixtures" / "format-2.zip") as archive:
        archive.extractall(tmp_path)
    program = Program(tmp_path)
    assert cli("reproduce", tmp_path, "2").code == 0
    assert cli("rebuild", tmp_path).code == 0
    assert program.column("select is_provisional from evaluations order by evaluation_id") == [True, False]
    assert program.column("select accepted_by from doubts") == ["Board chair"]
    assert program.column("select evaluation_id from sign_offs where is_current") == [2]
    mtbf = "select verdict from requirements where requirement = 'mtbf' and level = 'fleet'"
    assert program.column(mtbf) == ["demonstrated"]
