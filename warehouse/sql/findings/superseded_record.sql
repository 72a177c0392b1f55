-- A later run's version stands, though it may be a stale copy, or another record under a reused id.
with pairs as (
    select row_id, kept_row_id from repeats where is_different and not is_same_run
),

versions as (
    select row_id, source_file, started_at, length_hours
    from log_rows
    semi join (select row_id from pairs union select kept_row_id from pairs) using (row_id)
    where log_table = 'maintenance' and layout = 'records'
)

select distinct
    earlier.source_file as file,
    case
        when abs(epoch(later.started_at) - epoch(earlier.started_at)) >= 86400 then 'another_day'
        when later.length_hours is null then 'closed'
    end as wording,
    later.row_id
from pairs
join versions as earlier using (row_id)
join versions as later on later.row_id = pairs.kept_row_id
where abs(epoch(later.started_at) - epoch(earlier.started_at)) >= 86400
    or earlier.length_hours > coalesce(later.length_hours, -1)
