-- builds: table
-- key: source_file, source, run_id
-- One row per load: what became of its rows.
with repeated as (
    select load_of(row_id) as load_id, count(*) as rows_repeated from repeats where is_repeated group by all
),

-- Counted from the rows themselves, so that the three counts adding up is a real check.
kept as (
    select load_id, count(*) as rows_accepted
    from log_rows
    anti join (
        select row_id from repeats where is_repeated
        union all
        select row_id from pairings where role = 'orphan'
    ) using (row_id)
    where asset_key is not null
    group by all
    union all
    select load_id, count(*) from rulings_rows group by all
),

-- A wide row gives several records under one number, so only the reader can count those that it refused.
rejected as (
    select load_id, count(*) as rows_rejected
    from rejects
    where code in ('unknown_asset', 'end_without_start')
    group by all
)

select
    source_file, source, sha256, run_id, rows_read,
    coalesce(rows_accepted, 0) as rows_accepted,
    coalesce(rows_repeated, 0) as rows_repeated,
    loads.rows_rejected + coalesce(rejected.rows_rejected, 0) as rows_rejected
from loads
left join kept using (load_id)
left join repeated using (load_id)
left join rejected using (load_id)
order by source_file, source, run_id
