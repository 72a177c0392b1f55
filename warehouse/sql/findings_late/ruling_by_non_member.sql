select
    format('"{}" is not among `board.members`. The ruling still applies: have a member confirm it.', decided_by) as message,
    rulings_rows.row_id
from rulings_rows
join standing_rulings on ruling_row_id = rulings_rows.row_id
join non_members on name = decided_by
