import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from fleetram.models.arrays import rising_order


@given(st.lists(st.floats(allow_nan=False)))
@example([1 + 2e-16, 1.0, 1 + 5e-16, -1.0, -2.0])
def test_rising_order_sorts(values):
    order = rising_order(np.array(values, dtype=float))
    assert sorted(order) == list(range(len(values)))
    assert [values[at] for at in order] == sorted(values)
