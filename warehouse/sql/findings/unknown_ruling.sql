select record_id, row_id
from rulings_rows
where row_id not in (select ruling_row_id from ruling_targets)
