with covered as (
    select asset_key, life_unit, start_us, end_us from counted_usage where equipment_key = 0
    union all
    select asset_key, life_unit, start_us, end_us from usage_spans where amount < 0 or is_neutral
    union all
    select asset_key, life_unit, start_us, end_us
    from (select distinct asset_key, life_unit from counted_usage where equipment_key = 0)
    join (select asset_key, start_us, end_us from neutral_times union all select asset_key, forever(), forever() from assets)
        using (asset_key)
),

gaps as (
    select
        asset_key, life_unit, start_us as to_us,
        coalesce(max(end_us) over (
            partition by asset_key, life_unit order by start_us rows between unbounded preceding and 1 preceding
        ), -forever()) as from_us
    from covered
    qualify to_us > from_us
),

in_periods as (
    select
        period_key, asset_key, life_unit, greatest(from_us, start_us) as first_us,
        least(to_us, end_us) - first_us as gap_us
    from gaps
    join period_assets using (asset_key)
    semi join counted_usage using (asset_key, life_unit)
    -- A day can be 23 hours long.
    where gap_us >= 23 * hour_us()
)

select
    'life_unit' as wording, life_unit as unit, sum(gap_us) / day_us() as days,
    make_timestamptz(min(first_us))::date as first_day, period_key, asset_key
from in_periods
group by period_key, asset_key, life_unit
