"""Programs whose figure cannot be known from their records. Each result must say so."""

import pytest

from tests.evidence.made_up import copy_case

pytestmark = pytest.mark.usefixtures("no_reports")


@pytest.mark.parametrize(
    ("case", "code", "least_hours"),
    [
        # As many hours as the ship that reported, as the half that was logged, and 1,440 less 24.
        ("silent-ship", "silence", 260),
        ("log-stops-half-way", "silence", 120),
        ("end-column-unread", "column_not_read", 1416),
        ("header-only-log", "empty_source", None),
    ],
)
def test_it_is_provisional_and_not_demonstrated(tmp_path, case, code, least_hours):
    program = copy_case(case, tmp_path).run()
    fleet = program.one("from fleet_availability")
    doubt = program.one(f"from doubts where code = '{code}'")
    assert (fleet["verdict"], fleet["is_provisional"], doubt["is_holding"]) == ("met", True, True)
    assert "demonstrated" not in program.column("select verdict from requirements")
    if least_hours is None:
        assert (doubt["hours_at_stake"], fleet["ao_at_worst"]) == (None, None)
    else:
        assert doubt["hours_at_stake"] >= least_hours
        assert fleet["ao_at_worst"] < fleet["required_ao"]
