-- builds: view
-- key: row_id, cell_us, piece_us
-- since: logged_us
-- One row per record and piece of its asset's time that it starts in or reaches.
with bucketed as not materialized (
    select
        scored.*,
        unnest(range(greatest(bucket_of(logged_us), first_bucket), least(bucket_of(end_us), last_bucket) + 1)) as bucket
    from scored
    cross join horizon
    where score <> 'no_test'
)

select
    bucketed.* exclude (bucket),
    cell_us,
    piece.start_us as piece_us,
    logged_us >= piece.start_us as is_start,
    case when is_neutral then 0
        else greatest(0, least(bucketed.end_us, piece.end_us) - greatest(bucketed.start_us, piece.start_us))
    end as counted_us
from bucketed
join service_times as piece using (asset_key, bucket)
where logged_us < piece.end_us and bucketed.end_us >= piece.start_us
