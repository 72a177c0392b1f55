-- builds: table
-- key: row_id
-- One row per row of a log that has starts and ends on separate rows: its role, and a start's end.
-- `stretches` are the parts of a start's time in which the log says why the asset was down.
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

-- Waiting for parts, and the work after it, go on with the fault before them unless they name another.
state_changes as (
    select
        marks.*, down_state,
        row_number() over in_order as position,
        lead(marks.started_at) over in_order as next_at,
        marks.event = 'start' and (lag(marks.event) over in_order = 'start' and (
            lag(state_digest) over in_order = state_digest
            or 'supply' in (down_state, lag(down_state) over in_order) and (
                lag(kind) over in_order <> kind or lag(equipment) over in_order <> equipment
                or lag(code) over in_order <> code or lag(judged_score) over in_order <> judged_score
            ) is not true
        )) is true as is_unchanged
    from marks
    left join (from maintenance_rows where event is not null) using (row_id)
    where layout = 'states'
    window in_order as (partition by thread order by marks.started_at, source_file, row_id)
),

stretches as (
    select
        first_row_id as row_id,
        list(
            {'state': down_state, 'from_us': epoch_us(started_at), 'to_us': coalesce(epoch_us(next_at), forever())}
            order by position
        ) as stretches
    from (
        select
            *,
            last_value(if(is_unchanged, null, row_id) ignore nulls) over (partition by thread order by position)
                as first_row_id
        from state_changes
    )
    where event = 'start' and down_state <> 'repaired'
    group by first_row_id
)

select starts.row_id, 'start' as role, ends.started_at as ended_at, null as stretches
from numbered as starts
left join numbered as ends on ends.thread = starts.thread and ends.nth = starts.nth and ends.event = 'end'
where starts.event = 'start'
union all
select row_id, case when is_orphan then 'orphan' else 'end' end, null, null from flagged where event = 'end'
union all
select row_id, event, lead(started_at) over (partition by thread order by position), stretches
from state_changes
left join stretches using (row_id)
where not is_unchanged
union all
select row_id, 'unchanged', null, null from state_changes where is_unchanged
