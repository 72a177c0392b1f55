-- A log of states that opens with a repair has lost that outage's start, which may lie any time before.
with marks as (
    select row_id, role, source, asset_key, pair_key, epoch_us(started_at) as at_us
    from log_rows
    join pairings using (row_id)
    where log_table = 'maintenance' and layout = 'states'
),

opening as (
    select row_id, asset_key, at_us
    from marks
    window thread as (partition by source, asset_key, pair_key)
    qualify at_us = min(at_us) over thread and at_us < coalesce(min(if(role = 'end', null, at_us)) over thread, forever())
)

select
    row_id, asset_key, period_key, start_us as from_us, least(at_us, end_us) as to_us,
    hours(to_us - from_us) as hours_at_stake, 1 as failures_at_stake
from opening
semi join (from maintenance_rows where down_state = 'repaired' and event = 'end') using (row_id)
join periods on start_us < least(at_us, end_us)
