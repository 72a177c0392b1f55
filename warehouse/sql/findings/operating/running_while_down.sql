select hours(down_us) as hours, row_id
from span_totals
where run_us is null and equipment_key = 0 and down_us > 0
