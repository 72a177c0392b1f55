import duckdb
import pytest

from fleetram.warehouse.store import holding_open, open_store


def test_duckdb_takes_the_settings(tmp_path):
    """It has been known to accept one and ignore it."""
    expected = {
        "autoinstall_known_extensions": "false",
        "autoload_known_extensions": "false",
        "storage_compatibility_version": "v1.2.0",
        "disabled_compression_methods": "fsst",
    }
    with open_store(tmp_path / "draft.duckdb") as store:
        found = {name: store.value(f"select lower(current_setting('{name}')::varchar)") for name in expected}
    assert found == expected


def test_a_held_store_stays_sealed_and_ends_as_one_whole_file(tmp_path):
    path, note = tmp_path / "draft.duckdb", tmp_path / "note.txt"
    note.write_text("private")
    with holding_open(path):
        with open_store(path) as store:
            store.run("create table kept as select 7")
            store.seal()
        with open_store(path) as store, pytest.raises(duckdb.PermissionException):
            store.run(f"from read_text('{note}')")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["draft.duckdb", "note.txt"]
    with open_store(path) as store:
        assert store.value("from kept") == 7
