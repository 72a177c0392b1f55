-- builds: table
-- key: row_id
-- One row per record or operating row that stands far from the others of its file, with the span of those others.
-- Files of one or two rows are taken together, by source. The file '*' is all of a source's files.
with dated as (
    select row_id, asset_key, source, if(rows_read > 2, source_file, '') as file, logged_us
    from (select row_id, asset_key, logged_us from scored union all select row_id, null, start_us from operating_spans)
    join loads on load_id = load_of(row_id)
),

days as (
    select source, unnest([file, '*']) as file, day, records
    from (select source, file, floor(logged_us / day_us()) as day, count(*) as records from dated group by all)
),

-- Dates that lie within 120 days of one another make a group.
grouped as (
    select *, count_if(gap > 120) over in_order as group_key
    from (
        select source, file, day, sum(records) as records,
            coalesce(day - lag(day) over (partition by source, file order by day), 0) as gap
        from days
        group by source, file, day
    )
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
        small.source, small.file, small.first_day, small.last_day, small.is_tested,
        min(main.first_day) * day_us() as others_from_us, (max(main.last_day) + 1) * day_us() as others_to_us
    from sized as small
    join sized as main on main.source = small.source and main.file = small.file and not main.is_small
    where small.is_small
    group by small.source, small.file, small.first_day, small.last_day, small.is_tested
    having min(greatest(main.first_day - small.last_day, small.first_day - main.last_day))
        > 3 * (max(main.last_day) - min(main.first_day)) / greatest(sum(main.days) - 1, 1)
),

-- Whole files of another year are history, unless in some year they fill a hole in their assets' records.
apart as (
    select row_id, asset_key, source, logged_us, first_day, last_day, others_from_us, others_to_us
    from dated
    join (
        select files.file, strays.* exclude (file)
        from (select source, file, min(day) as from_day, max(day) as to_day from days group by all) as files
        join strays using (source)
        where strays.file = '*' and not is_tested and from_day >= first_day and to_day <= last_day
    ) using (source, file)
    where asset_key is not null
),

holes as (
    select source, first_day
    from (
        select distinct
            source, first_day, asset_key, period_key,
            ceil((start_us / day_us() - first_day - 1) / 365.25) * 365.25 as shift,
            (first_day + shift) * day_us() as from_us, (last_day + 1 + shift) * day_us() as to_us
        from apart, periods
        where from_us < end_us
    ) as moved
    left join (select source, asset_key, logged_us from dated) as filed using (source, asset_key)
    group by source, first_day, period_key
    having count(*) filter (logged_us >= from_us and logged_us < to_us) = 0
)

select row_id, logged_us, others_from_us::bigint as others_from_us, others_to_us::bigint as others_to_us
from (
    select row_id, logged_us, others_from_us, others_to_us, 1 as rank
    from dated
    join strays using (source, file)
    where floor(logged_us / day_us()) between first_day and last_day
    union all
    select row_id, logged_us, others_from_us, others_to_us, 2 from apart semi join holes using (source, first_day)
)
qualify rank = min(rank) over (partition by row_id)
