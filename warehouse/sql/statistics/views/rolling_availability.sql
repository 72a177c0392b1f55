-- Worked out when asked for, since a run would otherwise store a row for every asset and day.
with day_buckets as not materialized (
    select *, unnest(range(start_us >> 37, ((end_us - 1) >> 37) + 1)) as day_bucket from internal.period_days
),

stretches as not materialized (
    select asset_key, cell_us, start_us, end_us, false as is_down from internal.service_times where not is_neutral
    union all
    select asset_key, cell_us, start_us, end_us, true from internal.spell_pieces where equipment_key = 0
),

in_days as (
    select
        period_key, asset_key, cell_us, day,
        sum(if(is_down, -1, 1) * (least(piece.end_us, days.end_us) - greatest(piece.start_us, days.start_us)))::bigint
            as clock_up_us,
        sum(if(is_down, 1, 0) * (least(piece.end_us, days.end_us) - greatest(piece.start_us, days.start_us)))::bigint
            as down_us
    from (select *, unnest(range(start_us >> 37, ((end_us - 1) >> 37) + 1)) as day_bucket from stretches) as piece
    join day_buckets as days using (day_bucket)
    where piece.start_us < days.end_us and piece.end_us > days.start_us
        and day_bucket = greatest(piece.start_us, days.start_us) >> 37
    group by all
),

-- Neutral hours that have no times come evenly out of their cell's up time.
cell_shares as (
    select
        period_key, asset_key, cell_us, any_value(instants) as instants,
        coalesce(any_value(total_us - cells.down_us) / nullif(sum(clock_up_us), 0), 0) as kept_share
    from in_days
    join internal.asset_cells as cells using (asset_key, cell_us)
    group by all
),

by_asset as (
    select period_key, asset_key, day, (clock_up_us * kept_share)::bigint as up_us, down_us, instants
    from in_days
    join cell_shares using (period_key, asset_key, cell_us)
),

by_subject as not materialized (
    select 'asset' as level, period_key, asset_key, type, day, up_us, down_us, instants
    from by_asset
    join internal.assets using (asset_key)
    union all
    select 'type', period_key, null, type, day, up_us, down_us, instants
    from by_asset
    join internal.assets using (asset_key)
    where type is not null
    union all
    select 'fleet', period_key, null, null, day, up_us, down_us, instants from by_asset
    union all
    select 'fleet', period_key, null, null, day, unseen::hugeint * (end_us - start_us), 0, 0
    from internal.period_days
    cross join internal.unseen_assets
),

daily as (
    select level, period_key, asset_key, type, day, sum(columns('_us$|instants')) from by_subject group by all
),

rolled as (
    select
        level, period_key, asset_key, type, day,
        least(day - min(day) over so_far + 1, 30) as window_days,
        sum(up_us + down_us) over lately / 3.6e9 as total_hours,
        sum(down_us) over lately / 3.6e9 as down_hours,
        case when sum(instants) over lately = 0 then 1 - down_hours / nullif(total_hours, 0) end as ao,
        case when sum(instants) over so_far = 0
            then sum(up_us) over so_far / nullif(sum(up_us + down_us) over so_far, 0)
        end as cumulative_ao
    from daily
    window
        so_far as (partition by level, period_key, asset_key, type order by day),
        lately as (so_far range interval 29 days preceding)
)

select rolled.*, period, asset, null as equipment
from rolled
join internal.periods using (period_key)
left join internal.assets using (asset_key)
order by level, period_key, rolled.type, asset_key, day
