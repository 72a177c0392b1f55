select decided_by, rulings_rows.row_id
from rulings_rows
join standing_rulings on ruling_row_id = rulings_rows.row_id
join non_members on name = decided_by
