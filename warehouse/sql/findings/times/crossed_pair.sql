-- A start that is closed only by rows that name another equipment, or in a paired log another record.
with marks as (
    select
        row_id, role, pairings.ended_at, source, asset_key, started_at, equipment_key,
        case when layout = 'paired' then record_id end as record_id,
        pair_key
    from pairings
    join maintenance_rows using (row_id)
    join loads using (load_id)
    join asset_names on asset_names.name = maintenance_rows.asset
    left join equipment_names on equipment_names.name = maintenance_rows.equipment
),

-- Ids that only number the rows say nothing of which end is whose.
shared_ids as (
    select source, asset_key, record_id from marks where record_id is not null group by all having count(*) > 1
)

-- If every record takes its asset down, the down time is the same however they are paired.
select starts.row_id, if(exists (from scored semi join pairings using (row_id) where not is_down), null, 0) as hours_at_stake
from marks as starts
join marks as ends
    on ends.source = starts.source and ends.asset_key = starts.asset_key and ends.started_at = starts.ended_at
    and ends.pair_key is not distinct from starts.pair_key and ends.role = 'end'
left join shared_ids
    on shared_ids.source = ends.source and shared_ids.asset_key = ends.asset_key
    and shared_ids.record_id = ends.record_id
group by starts.row_id
having bool_and(coalesce(starts.equipment_key <> ends.equipment_key or starts.record_id <> shared_ids.record_id, false))
