-- One row per outage of a unit of one level.
select subject_id as unit_id, hours(down_us) as hours
from outages
join subjects using (period_key, asset_key, equipment_key)
where level = $level and down_us > 0 and (outages.equipment_key = 0) = ($level = 'asset')
