-- builds: table
-- key: row_id
-- One row per record that the board has ruled on: its latest ruling with a score.
select ruling_targets.row_id, ruling_row_id, score, down, charge, repair_hours, delay_hours
from ruling_targets
join rulings_rows on rulings_rows.row_id = ruling_targets.ruling_row_id
where matches = 1 and score is not null
qualify row_number() over (partition by ruling_targets.row_id order by decided_on desc, ruling_row_id desc) = 1
