select format('No current record has the id "{}", so this ruling has no effect.', record_id) as message, row_id
from rulings_rows
where row_id not in (select ruling_row_id from ruling_targets)
