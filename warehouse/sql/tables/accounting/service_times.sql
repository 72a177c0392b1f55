-- builds: table
-- key: asset_key, start_us
-- One row per piece of an asset's time in service. A piece is wholly neutral or not, and lies in one cell
-- and one bucket.
with logged as (
    select asset_key, min(start_us) as start_us, max(end_us) as end_us
    from (select asset_key, start_us, end_us from operating_spans union all select asset_key, start_us, end_us from usage_spans)
    group by all
),

-- An operating total may reach beyond the periods, and is spread over all of its span.
of_interest as (
    select
        asset_key,
        greatest(assets.start_us, least(logged.start_us, (select min(start_us) from periods))) as start_us,
        least(assets.end_us, greatest(logged.end_us, (select max(end_us) from periods))) as end_us
    from assets
    left join logged using (asset_key)
),

stretches as (
    select asset_key, start_us, end_us, true as is_neutral from neutral_times
    union all
    select
        asset_key, lag(end_us, 1, -forever()) over (partition by asset_key order by start_us), start_us, false
    from neutral_times
    union all
    select asset_key, coalesce(max(neutral_times.end_us), -forever()), forever(), false
    from assets
    left join neutral_times using (asset_key)
    group by asset_key
),

in_service as (
    select
        asset_key, is_neutral,
        greatest(stretches.start_us, of_interest.start_us) as from_us,
        least(stretches.end_us, of_interest.end_us) as to_us
    from stretches
    join of_interest using (asset_key)
    where to_us > from_us
),

in_cells as (
    select asset_key, is_neutral, cell_us, greatest(from_us, cell_us) as first_us, least(to_us, end_us) as last_us
    from in_service
    join cells on from_us < cells.end_us and to_us > cell_us
)

select
    asset_key, bucket, cell_us, is_neutral,
    greatest(first_us, bucket_start(bucket)) as start_us,
    least(last_us, bucket_start(bucket + 1)) as end_us
from (select *, unnest(range(bucket_of(first_us), bucket_of(last_us - 1) + 1)) as bucket from in_cells)
