import json
import math

import pytest

from fleetram.evaluation.studies.running import run_study
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.studies.key_paths import flattened, with_value
from fleetram.schemas.studies.results import StudyResult
from fleetram.schemas.studies.sweeps import sweep_values

PLAIN = {
    "kind": "effectiveness",
    "mtbf_hours": 100,
    "mdt_hours": 25,
    "allowed_hours": 2,
    "task_rates": [1.0],
    "factor": [{"name": "sea no. 1", "share": [1.0], "performance": [1.0]}],
}


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ([3, 1.5], [3, 1.5]),
        ({"from": 0.1, "to": 0.3, "step": 0.1}, [0.1, 0.2, 0.3]),
        ({"from": 9, "to": 2, "step": -3}, [9, 6, 3]),
        ({"from": 0, "to": 1, "points": 4}, [0, 1 / 3, 2 / 3, 1]),
    ],
)
def test_forms_of_a_range(given, values):
    assert sweep_values({"a": {"b": given}}, "s.toml") == {"a.b": values}


def test_a_grid_over_a_key_and_an_item_of_a_named_table():
    sweep = {"mdt_hours": [0, 100], "factor.sea no. 1.performance.1": [0.5, 1]}
    table = run_study(PLAIN | {"sweep": sweep}).table("sweep")
    assert table["availability"] == [1, 1, 0.5, 0.5]
    assert table["capability"] == pytest.approx([1 - math.exp(-1), 1 - math.exp(-2)] * 2)
    assert table.chart.y == ("effectiveness",)


def test_a_key_left_at_its_default_can_be_swept():
    assert run_study(PLAIN, sweep={"standby_share": [0, 0.5]}).table("sweep")["readiness"] == [0.8, 0.9]


def test_every_listed_path_can_be_set():
    for path, _ in flattened(PLAIN):
        if not path.endswith("name"):
            assert dict(flattened(with_value(PLAIN, path, 7))) == dict(flattened(PLAIN)) | {path: 7}


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({"mtbf_hour": [1]}, "did you mean `mtbf_hours`"),
        ({"factor.see no. 1.share.1": [1]}, "choices are sea no. 1"),
        ({"task_rates.2": [1]}, "there is no `2`"),
        ({"mdt_hours.x": [1]}, "single value"),
        ({"standby_share": [0.5, 2]}, "sweep sets standby_share = 2"),
        ({"mdt_hours": []}, "`sweep.mdt_hours`: write a list"),
        ({"mdt_hours": ["a"]}, "`sweep.mdt_hours`"),
        ({"mdt_hours": [math.inf]}, "`sweep.mdt_hours`"),
        ({"mdt_hours": {"from": 1, "to": 5, "step": -1}}, "does not lead from 1 to 5"),
        ({"mdt_hours": {"from": 1, "to": 1e9, "step": 1}}, "limit of 2,000"),
        ({"mdt_hours": list(range(50)), "allowed_hours": list(range(1, 51))}, "2,500 points"),
    ],
)
def test_bad_sweeps(sweep, message):
    with pytest.raises(ProgramError, match=message):
        run_study(PLAIN | {"sweep": sweep})


@pytest.mark.parametrize(
    ("kind", "message"), [(None, "is missing"), ("flet", "Did you mean 'fleet'"), ([1], "cannot be")]
)
def test_bad_kinds(kind, message):
    with pytest.raises(ProgramError, match=f"`kind`.*{message}"):
        run_study({"kind": kind})


def test_a_stored_result_comes_back_the_same():
    rates = {"destroy_rate": 0, "failure_rate": 0.1, "repair_rate": 0.5}
    result = run_study({"kind": "fleet", "size": 3, "days": 5, **rates}, sweep={"size": [1, 2]})
    restored = StudyResult.restored(json.loads(json.dumps(result.stored())))
    assert (restored.figures, restored.tables) == (result.figures, result.tables)
    assert restored.as_json() == result.as_json()
