with spans as (
    select asset_key, start_us, end_us, run_us from running_spans where equipment_key = 0 and not is_neutral
),

-- A log of intervals says that the asset stood by between them; totals say nothing of a gap.
covered as (
    select asset_key, start_us, end_us from spans where run_us is not null
    union all
    select asset_key, min(start_us), max(end_us) from spans where run_us is null group by asset_key
    union all
    select * from neutral_times semi join spans using (asset_key)
    union all
    select distinct asset_key, forever(), forever() from spans
),

gaps as (
    select
        asset_key, start_us as to_us,
        coalesce(max(end_us) over (
            partition by asset_key order by start_us rows between unbounded preceding and 1 preceding
        ), -forever()) as from_us
    from covered
    qualify to_us > from_us
),

in_periods as (
    select period_key, asset_key, greatest(from_us, start_us) as first_us, least(to_us, end_us) - first_us as gap_us
    from gaps
    join period_assets using (asset_key)
    -- A day can be 23 hours long.
    where gap_us >= 23 * hour_us()
)

select sum(gap_us) / day_us() as days, make_timestamptz(min(first_us))::date as first_day, period_key, asset_key
from in_periods
group by period_key, asset_key
