select record_id, row_id, hours_at_stake, failures_at_stake, record_id as doubt_key
from rulings_rows
join ruling_stakes using (row_id)
where row_id not in (select ruling_row_id from ruling_targets)
