-- name: assigned_modes
-- One row per record that the board gave a mode: that of its latest ruling with one. The rules' are added.
select ruling_targets.row_id, arg_max(failure_mode, (decided_on, ruling_row_id)) as failure_mode
from ruling_targets
join rulings_rows on rulings_rows.row_id = ruling_row_id
where matches = 1 and failure_mode is not null
group by all

-- name: spellings
-- The most used first.
select failure_mode
from (select failure_mode from maintenance_rows union all select failure_mode from assigned_modes)
where failure_mode is not null
group by all
order by count(*) desc, failure_mode

-- name: record_modes
select row_id, mode_key
from (
    from assigned_modes
    union all
    select row_id, failure_mode from maintenance_rows anti join assigned_modes using (row_id) where failure_mode is not null
)
join mode_names using (failure_mode)
