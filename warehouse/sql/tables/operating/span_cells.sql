-- builds: table
-- key: row_id, life_unit, equipment_key, cell_us
-- One row per span of hours or of another life unit, and cell: the test time and the down time that they share.
with any_spans as not materialized (
    select row_id, 'hours' as life_unit, asset_key, equipment_key, start_us, end_us from running_spans
    union all
    select row_id, life_unit, asset_key, equipment_key, start_us, end_us from counted_usage
),

pieces as (
    select
        row_id, life_unit, asset_key, equipment_key, bucket, cell_us,
        greatest(spans.start_us, piece.start_us) as from_us,
        least(spans.end_us, piece.end_us) as to_us
    from (select *, unnest(range(bucket_of(start_us), bucket_of(end_us - 1) + 1)) as bucket from any_spans) as spans
    join service_times as piece using (asset_key, bucket)
    where not piece.is_neutral and to_us > from_us
),

spells_in_buckets as (
    select
        asset_key, equipment_key, start_us, end_us,
        unnest(range(greatest(bucket_of(start_us), first_bucket), least(bucket_of(end_us - 1), last_bucket) + 1)) as bucket
    from spells
    semi join (select distinct asset_key, equipment_key from any_spans) using (asset_key, equipment_key)
    cross join horizon
),

parts as (
    select row_id, life_unit, asset_key, equipment_key, cell_us, to_us - from_us as test_us, 0 as down_us from pieces
    union all
    select row_id, life_unit, asset_key, equipment_key, cell_us, 0, least(to_us, end_us) - greatest(from_us, start_us)
    from pieces
    join spells_in_buckets using (asset_key, equipment_key, bucket)
    where start_us < to_us and end_us > from_us
)

select
    row_id, life_unit, asset_key, equipment_key, cell_us,
    sum(test_us - down_us)::bigint as up_us,
    sum(down_us)::bigint as down_us
from parts
group by all
