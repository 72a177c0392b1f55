-- builds: view
-- key: asset_key, equipment_key, start_us
-- since: outage_us
-- One row per part of a spell that lies in one piece of test time: in service and not neutral.
with bucketed as not materialized (
    select
        spells.*,
        unnest(range(greatest(bucket_of(start_us), first_bucket), least(bucket_of(end_us - 1), last_bucket) + 1)) as bucket
    from spells
    cross join horizon
)

select
    asset_key, equipment_key, outage_us, bucket, cell_us,
    greatest(bucketed.start_us, piece.start_us) as start_us,
    least(greatest(work_us, piece.start_us), piece.end_us) as work_us,
    least(greatest(preventive_us, piece.start_us), piece.end_us) as preventive_us,
    least(bucketed.end_us, piece.end_us) as end_us
from bucketed
join service_times as piece using (asset_key, bucket)
where not piece.is_neutral and bucketed.start_us < piece.end_us and bucketed.end_us > piece.start_us
