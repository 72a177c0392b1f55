-- builds: public view
-- key: period, level, type, asset, equipment, day
-- Worked out when asked for, since a run would otherwise store a row for every asset and day. A stretch enters as
-- a step up at its start and a step down at its end, so a fleet's days cost no more than one asset's.
with units as (
    select subject_id as unit_id, period_key, asset_key from subjects where level = 'asset'
),

shown as not materialized (
    select subject_id, period_key, period, level, type, asset, is_measurable
    from subjects
    where is_shown and level in ('fleet', 'type', 'asset')
),

stretches as not materialized (
    -- With no neutral time to split it, an outage is one stretch.
    select
        unit_id, period_key, greatest(outage_us, served.start_us) as from_us, from_us + down_us as to_us,
        0 as tested, 1 as down
    from outages
    join period_assets as served using (period_key, asset_key)
    join units using (period_key, asset_key)
    anti join neutral_times using (asset_key)
    where equipment_key = 0
    union all
    select unit_id, period_key, start_us, end_us, 0, 1
    from (select * from spell_pieces semi join neutral_times using (asset_key))
    join period_cells using (cell_us)
    join units using (period_key, asset_key)
    where equipment_key = 0
    union all
    select unit_id, period_key, start_us, end_us, 1, 0
    from service_times
    join period_cells using (cell_us)
    join units using (period_key, asset_key)
    where not is_neutral
    union all
    select unit_id, period_key, start_us, end_us, 1, 0 from units join periods using (period_key)
    where asset_key is null
),

steps as not materialized (
    select unit_id, period_key, tested, down, unnest([from_us, to_us]) as at_us, unnest([1, -1]) as step from stretches
),

-- Neutral hours that have no times come evenly out of their cell's other time.
untimed as (
    select asset_key, cell_us, 1 - any_value(total_us) / sum(end_us - start_us) as neutral_share
    from service_times
    join asset_cells using (asset_key, cell_us)
    where not is_neutral and neutral_us > 0
    group by all
    having neutral_share > 0
),

unit_days as not materialized (
    select
        unit_id, day, step * tested as tested_step, step * down as down_step,
        tested_step * (end_us - at_us) as tested_us, down_step * (end_us - at_us) as down_us
    from steps
    join (select *, unnest(range(start_us >> 34, (end_us >> 34) + 1)) as bucket from period_days) as days
        on days.period_key = steps.period_key and bucket = at_us >> 34 and at_us >= start_us and at_us < end_us
    union all
    select
        unit_id, day, 0, 0,
        -(neutral_share * (least(piece.end_us, days.end_us) - greatest(piece.start_us, days.start_us)))::bigint, 0
    from untimed
    join service_times as piece using (asset_key, cell_us)
    join units using (asset_key)
    join period_days as days using (period_key)
    where not is_neutral and piece.start_us < days.end_us and piece.end_us > days.start_us
),

summed as (
    select period_key, period, level, type, asset, is_measurable, day, coalesce(sum(columns('_us$|_step$')), 0)::bigint
    from (
        select shown.*, unit_days.* exclude (unit_id)
        from unit_days
        join subject_members using (unit_id)
        join shown using (subject_id)
        union all by name
        select shown.*, day, end_us - start_us as day_us from shown join period_days using (period_key)
    )
    group by all
),

daily as (
    select
        period_key, period, level, type, asset, is_measurable, day,
        (tested_us + day_us * (sum(tested_step) over so_far - tested_step)) as total_us,
        (down_us + day_us * (sum(down_step) over so_far - down_step)) as lost_us
    from summed
    window so_far as (partition by period, level, type, asset order by day)
),

-- Apart from the last step, because DuckDB 1.4.0 fails on a window inside a macro whose result is used again.
windowed as (
    select
        *,
        count(*) over lately as window_days,
        sum(total_us) over lately as recent_total_us, sum(lost_us) over lately as recent_lost_us,
        sum(total_us) over so_far as all_total_us, sum(lost_us) over so_far as all_lost_us
    from daily
    window so_far as (partition by period, level, type, asset order by day), lately as (so_far rows 29 preceding)
)

select
    period, level, type, asset, null as equipment, day, window_days,
    hours(greatest(recent_total_us, recent_lost_us)) as total_hours,
    hours(recent_lost_us) as down_hours,
    case when is_measurable then 1 - down_hours / nullif(total_hours, 0) end as ao,
    case when is_measurable and all_total_us > 0 then greatest(1 - all_lost_us / all_total_us, 0) end as cumulative_ao
from windowed
order by level, period_key, type, asset, day
