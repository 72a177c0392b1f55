import duckdb
import pytest

from fleetram.schemas.views.catalog import VIEWS


@pytest.fixture(scope="module")
def client(evaluated_ship):
    """A plain SQL client, which knows nothing of fleetram's settings."""
    with duckdb.connect(evaluated_ship.root / "warehouse.duckdb", read_only=True) as connection:
        yield connection


def test_the_warehouse_shows_just_the_public_views(client):
    assert {name for (name,) in client.execute("show tables").fetchall()} == {view.name for view in VIEWS}


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: view.name)
def test_a_view_answers_and_every_column_is_commented(client, view):
    assert tuple(client.execute(f"from {view.name}").df().columns) == view.names
    comments = client.execute(
        "select comment from duckdb_columns() where schema_name = 'main' and table_name = ?"
        " order by column_index",
        [view.name],
    ).fetchall()
    assert [comment for (comment,) in comments] == [field.description for field in view.fields]
