with statuses as (
    select
        load_id, status, count(*) as records, count(ended_at) as ends,
        -- Words that say that a record is open have been told apart already, so a part of a word will do.
        regexp_matches(
            lower(status),
            'clos|clsd|comp|done|finish|fixed|repaired|resolved|cancel|teco|verified|signed|rectified|restored|replaced'
                || '|\bserviceable|cleared|no fault|\b(ok|can|nff)\b|완료|종결|종료|완결|마감|취소|정상|복구$'
        ) as is_closed
    from maintenance_rows
    group by load_id, status
),

-- Where nearly all say that they are closed, another word may mean that the work goes on.
suspects as (
    select
        load_id, status, is_closed,
        2 * sum(ends) over in_file > sum(records) over in_file as has_ends,
        not is_closed and sum(if(is_closed, records, 0)) over in_file >= 0.75 * sum(records) over in_file as is_odd
    from statuses
    window in_file as (partition by load_id)
    qualify ends < records and (has_ends or is_odd)
),

unended as (
    select row_id, asset_key, end_us, suspects.*
    from maintenance_rows as logged
    join suspects on suspects.load_id = logged.load_id and suspects.status is not distinct from logged.status
    join (from scored where is_down and not is_open and not is_instant) using (row_id)
    anti join standing_rulings using (row_id)
    where ended_at is null and event is null
),

-- An asset that fails anew has been working.
failures as (
    select asset_key, logged_us from scored semi join unended using (asset_key) where is_failure
)

select
    if(has_ends, null, 'status') as wording, if(has_ends, null, status) as text, row_id,
    if(is_closed, 0, hours(greatest(coalesce(logged_us, (select max(end_us) from periods)) - end_us, 0)))
        as hours_at_stake
from unended
asof left join failures on failures.asset_key = unended.asset_key and unended.end_us <= logged_us
