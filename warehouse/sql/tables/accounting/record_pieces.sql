-- One row per record and piece of its asset's time that it starts in or reaches.
with bucketed as not materialized (
    select
        scored.*,
        unnest(range(greatest(logged_us >> 41, first_bucket), least(end_us >> 41, last_bucket) + 1)) as bucket
    from scored
    cross join horizon
    where score <> 'no_test'
)

select
    bucketed.* exclude (bucket),
    cell_us,
    logged_us >= piece.start_us as is_start,
    case when is_neutral then 0
        else greatest(0, least(bucketed.end_us, piece.end_us) - greatest(bucketed.start_us, piece.start_us))
    end as counted_us
from bucketed
join service_times as piece using (asset_key, bucket)
where logged_us < piece.end_us and bucketed.end_us >= piece.start_us
