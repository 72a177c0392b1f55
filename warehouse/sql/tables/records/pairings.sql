-- builds: table
-- key: row_id
-- One row per row of a log that has starts and ends on separate rows: its role, and a start's end.
with marks as (
    select
        row_id, layout, event, state_digest, started_at, source_file, source_row,
        struct_pack(source, asset_key, pair_key) as thread
    from log_rows
    anti join (select row_id from repeats where is_repeated) using (row_id)
    where layout <> 'records' and event is not null and asset_key is not null
),

balances as (
    select
        *,
        row_number() over in_order as position,
        sum(case event when 'start' then 1 else -1 end) over in_order as balance
    from marks
    where layout = 'paired'
    window in_order as (partition by thread order by started_at, event desc, row_id rows unbounded preceding)
),

-- An end that takes the balance to a new low below zero has no open start.
flagged as (
    select
        *,
        balance < least(0, min(balance) over (
            partition by thread order by position rows between unbounded preceding and 1 preceding
        )) as is_orphan
    from balances
),

numbered as (
    select *, row_number() over (partition by thread, event order by position) as nth
    from flagged
    where not is_orphan
),

state_changes as (
    select
        *,
        row_number() over in_order as position,
        event = 'start' and (lag(event) over in_order = 'start' and lag(state_digest) over in_order = state_digest)
            is true as is_unchanged
    from marks
    where layout = 'states'
    window in_order as (partition by thread order by started_at, source_file, row_id)
)

select starts.row_id, 'start' as role, ends.started_at as ended_at
from numbered as starts
left join numbered as ends on ends.thread = starts.thread and ends.nth = starts.nth and ends.event = 'end'
where starts.event = 'start'
union all
select row_id, case when is_orphan then 'orphan' else 'end' end, null from flagged where event = 'end'
union all
select row_id, event, lead(started_at) over (partition by thread order by position)
from state_changes
where not is_unchanged
union all
select row_id, 'unchanged', null from state_changes where is_unchanged
