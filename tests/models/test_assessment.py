import numpy as np
import pytest

from fleetram.models.assessment import Item, predict_ao, update_ao
from fleetram.schemas.assessment import Assessment
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.toml_files import validate


def test_items_in_series():
    prediction = predict_ao([Item(100, 10, 1), Item(400, 40, 0.5)])
    assert prediction.ao == pytest.approx(1 / 1.15)
    assert prediction.mdt_hours == pytest.approx(0.15 / (1 / 100 + 1 / 800))


def test_a_redundant_pair_is_down_when_both_are():
    prediction = predict_ao([Item(90, 10, 1, installed=2, needed=1)])
    assert (prediction.ao, prediction.mdt_hours) == pytest.approx((0.99, 5))


def test_two_needed_units_are_two_in_series():
    assert predict_ao([Item(90, 10, 1, installed=2, needed=2)]).ao == pytest.approx(90 / 110)


def test_the_posterior_agrees_with_sampling_both_rates():
    posterior = update_ao(
        prior_ao=0.92, prior_mdt_hours=20, weight_outages=5, up_hours=2593, down_hours=287, outages=12
    )
    generator = np.random.default_rng(0)
    failure, repair = (generator.gamma(17, 1 / hours, 200_000) for hours in (1150 + 2593, 100 + 287))
    ao = repair / (failure + repair)
    assert [posterior.median_ao, posterior.lower_ao(0.8)] == pytest.approx(
        np.quantile(ao, [0.5, 0.2]), abs=5e-4
    )
    assert posterior.chance_of(0.9) == pytest.approx(np.mean(ao >= 0.9), abs=5e-3)


SIMILAR = {"name": "older class", "ao": 0.88}
PUMP = {"id": "pump", "mtbf_hours": 9, "mttr_hours": 1}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"similar": SIMILAR | {"factor": [{"name": "spares", "value": 1.2}]}}, "1.056"),
        ({"prior": {"source": "prediction", "weight_outages": 3}}, r"no \[assessment.prediction\]"),
        ({"similar": SIMILAR, "prior": {"source": "similar", "weight_outages": 3}}, "similar.mdt_hours"),
        ({"prediction": {"equipment": [PUMP, PUMP | {"id": "Pump"}]}}, "twice"),
    ],
)
def test_an_impossible_assessment_is_refused(table, message):
    with pytest.raises(ProgramError, match=message):
        validate(Assessment, table, "program.toml")
