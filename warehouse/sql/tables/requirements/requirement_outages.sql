-- builds: view
-- key: requirement_key, period_key, asset_key, outage
-- One row per requirement on a share of time, period and stretch that counts against it. Overlaps count once.
with counted as (
    from requirement_records where form = 'share' and is_counted and is_within
),

intervals as (
    -- All of an equipment's maintenance is its own down time, as in `equipment_availability`.
    select requirement_key, asset_key, start_us, end_us
    from counted
    where end_us > start_us
        and if(measure = 'ao', is_down or only_equipment_key is not null, is_incapable(score, is_down))
    union all
    select requirement_key, exhaustions.asset_key, exhaustions.start_us, exhaustions.end_us
    from counted
    join exhaustions using (row_id)
),

marked as (
    select
        *,
        (start_us <= max(end_us) over (
            partition by requirement_key, asset_key order by start_us rows between unbounded preceding and 1 preceding
        )) is not true as is_first
    from intervals
),

merged as (
    select requirement_key, asset_key, outage, min(start_us) as from_us, max(end_us) as to_us
    from (select *, count_if(is_first) over (partition by requirement_key, asset_key order by start_us) as outage from marked)
    group by all
),

bucketed as (
    select
        merged.*,
        unnest(range(greatest(bucket_of(from_us), first_bucket), least(bucket_of(to_us - 1), last_bucket) + 1)) as bucket
    from merged
    cross join horizon
)

select requirement_key, period_key, asset_key, outage, sum(least(to_us, end_us) - greatest(from_us, start_us)) as lost_us
from bucketed
join service_times using (asset_key, bucket)
join period_cells using (cell_us)
where not is_neutral and from_us < end_us and to_us > start_us
group by all
