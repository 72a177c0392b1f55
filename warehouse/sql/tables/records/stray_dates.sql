-- builds: table
-- key: row_id
-- One row per record or operating row that stands far from the others of its file, with the span of those others.
-- Files of one or two rows are taken together, by source.
with dated as (
    select row_id, load_id, source, if(rows_read > 2, source_file, '') as file, logged_us
    from (select row_id, logged_us from scored union all select row_id, start_us from operating_spans)
    join loads on load_id = load_of(row_id)
),

days as (
    select source, file, floor(logged_us / day_us()) as day, count(*) as records from dated group by all
),

-- Dates that lie within 120 days of one another make a group.
grouped as (
    select *, count_if(gap > 120) over in_order as group_key
    from (select *, coalesce(day - lag(day) over (partition by source, file order by day), 0) as gap from days)
    window in_order as (partition by source, file order by day)
),

groups as (
    select source, file, min(day) as first_day, max(day) as last_day, count(*) as days, sum(records) as records
    from grouped
    group by source, file, group_key
),

sized as (
    select
        *,
        -- Outside every period, even a large part of a file may be a slip that was copied down.
        records < max(records) over in_file
            and (records <= greatest(0.2 * sum(records) over in_file, 1) or (not is_tested and bool_or(is_tested) over in_file))
            as is_small
    from (
        select *, exists (from periods where first_day * day_us() < planned_end_us and (last_day + 1) * day_us() > start_us) as is_tested
        from groups
    )
    window in_file as (partition by source, file)
),

-- In a sparse log a long gap is usual, so a stray must also be three usual gaps away.
strays as (
    select
        small.source, small.file, small.first_day, small.last_day,
        min(main.first_day) * day_us() as others_from_us, (max(main.last_day) + 1) * day_us() as others_to_us
    from sized as small
    join sized as main on main.source = small.source and main.file = small.file and not main.is_small
    where small.is_small
    group by small.source, small.file, small.first_day, small.last_day
    having min(greatest(main.first_day - small.last_day, small.first_day - main.last_day))
        > 3 * (max(main.last_day) - min(main.first_day)) / greatest(sum(main.days) - 1, 1)
)

select row_id, logged_us, others_from_us::bigint as others_from_us, others_to_us::bigint as others_to_us
from dated
join strays using (source, file)
where floor(logged_us / day_us()) between first_day and last_day
