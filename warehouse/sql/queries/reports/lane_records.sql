-- One row per stretch that the timeline draws for a record, cut to its asset's time in the period. It is
-- on the asset's own lane (equipment key 0) while it keeps the asset down, and on its equipment's throughout.
with stretches as (
    select row_id, asset_key, 0 as equipment_key, true as is_down, is_instant, score, start_us, work_us, end_us
    from scored
    where is_down
    union all
    select row_id, asset_key, 0, true, false, score, start_us, work_us, end_us from exhaustions
    union all
    select row_id, asset_key, equipment_key, is_down, is_instant, score, start_us, work_us, end_us
    from scored
    where $has_equipment_lanes and equipment_key > 0 and score <> 'no_test'
)

select
    row_id, asset_key, equipment_key, is_down, score,
    greatest(stretches.start_us, lane.start_us) as from_us,
    least(greatest(work_us, lane.start_us), lane.end_us) as working_us,
    least(stretches.end_us, lane.end_us) as to_us
from stretches
join lane_assets as lane using (asset_key)
where stretches.start_us < lane.end_us and (stretches.end_us > lane.start_us or stretches.start_us >= lane.start_us)
order by equipment_key > 0, to_us - from_us desc, row_id, from_us
limit $most_stretches
