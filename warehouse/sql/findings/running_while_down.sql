select down_us / 3.6e9 as hours, row_id
from span_totals
where run_us is null and equipment_key = 0 and down_us > 0
