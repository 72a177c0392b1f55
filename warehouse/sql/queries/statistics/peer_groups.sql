-- One row per asset or equipment. An asset's peers are those of its type; an equipment's are the same equipment on
-- those assets; and, pooled over the fleet, all other equipment.
select
    subject_id,
    dense_rank() over (order by period_key, level, type, if(level = 'equipment', equipment_key, 0)) as peer_group,
    dense_rank() over (order by period_key, level) as family
from subjects
where level in ('asset', 'equipment', 'fleet_equipment')
order by subject_id
