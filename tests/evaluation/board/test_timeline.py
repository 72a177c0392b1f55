import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fleetram.evaluation.calculation.timeline import Timeline

intervals = st.lists(st.tuples(st.integers(0, 3), st.integers(-20, 20), st.integers(0, 12)), max_size=12)


# The larger unit and lane numbers are too much for one sort key.
@given(intervals, st.sampled_from([1, 1 << 54]))
def test_shares_add_up_to_the_covered_time_exactly(rows, unit):
    lanes, starts, lengths = np.array(rows, np.int64).reshape(-1, 3).T
    line = Timeline(lanes * 1000, starts * unit, (starts + lengths) * unit)
    shares = line.shares(line.lengths_us, line.spans(0, 1))
    for lane in set(lanes):
        covered = {at for own, start, length in rows if own == lane for at in range(start, start + length)}
        assert shares[lanes == lane].sum() == len(covered) * unit
