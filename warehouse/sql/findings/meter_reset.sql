select -run_us / 3.6e9 as hours, row_id
from operating_spans
where run_us < 0
