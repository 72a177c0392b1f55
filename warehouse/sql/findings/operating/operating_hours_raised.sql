-- Each row of a file's earlier version is compared with those that came for the same time when it left, or later.
with former as (
    select
        source, source_file, asset_key, coalesce(plain_name(equipment), '') as equipment,
        coalesce(plain_name(unit), '') as unit, started_at, until_run_id, count(*) as row_count,
        fsum(coalesce(hours, hours(epoch_us(ended_at) - epoch_us(started_at)))) as was_hours
    -- `former_rows` has a log's columns only once it has had its rows.
    from (from former_rows union all by name (select unit, equipment from operating_rows limit 0)) as former_rows
    join (from loads where log_table = 'operating') using (load_id)
    join asset_names on asset_names.name = former_rows.asset
    where state = 'operating' and exists (from former_rows)
    group by all
    having was_hours > 0
),

present as (
    select
        source, asset_key, coalesce(plain_name(equipment), '') as equipment, coalesce(plain_name(unit), '') as unit,
        started_at, ended_at, coalesce(first_run_id, run_id) as came_run_id,
        coalesce(hours, hours(epoch_us(ended_at) - epoch_us(started_at))) as run_hours
    from operating_rows
    join loads using (load_id)
    join asset_names on asset_names.name = operating_rows.asset
    left join unchanged_rows using (load_id, row_id)
    anti join (select row_id from repeats where is_repeated) as gone on gone.row_id = operating_rows.row_id
    where state = 'operating' and exists (from former)
),

grown as (
    select
        source, source_file, asset_key, equipment, unit, started_at, until_run_id, was_hours,
        max(ended_at) as ended_at, fsum(run_hours) as now_hours
    from former
    join present using (source, asset_key, equipment, unit, started_at)
    where came_run_id >= until_run_id
    group by source, source_file, asset_key, equipment, unit, started_at, until_run_id, was_hours, row_count
    having count(*) = row_count and now_hours >= 1.5 * was_hours
),

-- The last row may have been a day or a month so far. It is in doubt only along with others.
last_rows as (
    select source, asset_key, equipment, unit, came_run_id, max(started_at) as last_at
    from (
        select source, asset_key, equipment, unit, came_run_id, started_at from present where run_hours > 0
        union all
        select source, asset_key, equipment, unit, until_run_id - 1, started_at from former
    )
    group by all
),

suspect as (
    select distinct source, asset_key, equipment, unit, until_run_id
    from grown
    join last_rows using (source, asset_key, equipment, unit)
    where came_run_id < until_run_id and last_at > started_at
),

excesses as (
    select
        asset_key, epoch_us(started_at) as from_us, epoch_us(max(ended_at)) as to_us, min(source_file) as source_file,
        max(now_hours - was_hours) as excess
    from grown
    semi join suspect using (source, asset_key, equipment, unit, until_run_id)
    group by source, asset_key, equipment, unit, started_at
)

select fsum(excess) as hours, source_file, period_key, asset_key, fsum(excess) as usage_at_stake
from excesses
join periods on from_us < end_us and to_us > start_us
group by source_file, period_key, asset_key
