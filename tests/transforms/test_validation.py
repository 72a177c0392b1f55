"""Pandera sees every row, and runs each check once."""

import numpy as np
import pandera.pandas as pandera
import pytest

from fleetram.transforms.records import spans

ROWS = 500


def log(last_hours):
    rows = ["A,2025-03-01 08:00,2"] * (ROWS - 1) + [f"A,2025-03-01 08:00,{last_hours}"]
    return "\n".join(["asset,started_at,repair_hours", *rows])


@pytest.mark.parametrize(("last_hours", "accepted"), [(2, ROWS), (-2, ROWS - 1)])
def test_every_accepted_row_is_validated_and_no_check_runs_twice(read, monkeypatch, last_hours, accepted):
    validated, checked = [], []
    validate, check = pandera.DataFrameSchema.validate, pandera.Check.__call__

    def noting_rows(schema, frame, **keys):
        validated.append(len(frame))
        return validate(schema, frame, **keys)

    def noting_check(each, values, *others):
        checked.append((each.error, len(values)))
        return check(each, values, *others)

    monkeypatch.setattr(pandera.DataFrameSchema, "validate", noting_rows)
    monkeypatch.setattr(pandera.Check, "__call__", noting_check)
    assert len(read(log(last_hours)).rows) == accepted
    assert validated == [accepted]
    assert len(checked) == len(set(checked)) > 1
    assert {rows for _, rows in checked} == {ROWS}


def test_a_parser_that_gives_the_wrong_type_stops_the_reading(read, monkeypatch):
    monkeypatch.setattr(spans, "add_up", lambda parts: np.ones(len(parts[0]), np.float32))
    with pytest.raises(pandera.errors.SchemaError, match="float64"):
        read("asset,started_at,fix_hours\nA,2025-03-01,1\n")
