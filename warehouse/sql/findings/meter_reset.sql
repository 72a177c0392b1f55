select hours(-run_us) as hours, row_id
from operating_spans
where run_us < 0
