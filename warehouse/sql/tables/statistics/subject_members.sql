-- builds: table
-- key: subject_id, unit_id
-- One row per subject and unit in it. A unit is an asset, or one equipment on one asset.
select subject_id, subject_id as unit_id, level from subjects where level in ('asset', 'equipment')
union all
select pool.subject_id, unit.subject_id, pool.level
from subjects as pool
join subjects as unit using (period_key)
where pool.level = 'fleet' and unit.level = 'asset'
union all
select pool.subject_id, unit.subject_id, pool.level
from subjects as pool
join subjects as unit using (period_key, type)
where pool.level = 'type' and unit.level = 'asset'
union all
select pool.subject_id, unit.subject_id, pool.level
from subjects as pool
join subjects as unit using (period_key, equipment_key)
where pool.level = 'fleet_equipment' and unit.level = 'equipment'
