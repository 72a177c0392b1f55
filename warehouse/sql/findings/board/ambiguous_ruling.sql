select matches, ruling_row_id as row_id, hours_at_stake, failures_at_stake, record_id as doubt_key
from ruling_targets
join ruling_stakes on ruling_stakes.row_id = ruling_row_id
join rulings_rows on rulings_rows.row_id = ruling_row_id
where matches > 1
