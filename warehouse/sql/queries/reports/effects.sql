-- name: down_time_by
select *, count(*) over () as total
from down_time_groups
where level = 'fleet' and period_key = $period_key and grouped_by = $column
order by down_hours desc, equipment, cause
limit $most

-- name: capability
from capabilities where level = 'fleet' and period_key = $period_key

-- name: functions
from function_hours where level = 'fleet' and period_key = $period_key and function is not null order by ao, function

-- name: ao_gains
-- One row per equipment whose down time took a different part of Ao in two periods, the largest change first.
select equipment, sum(if(period_key = $later, -1, 1) * sums.down_us / fleet.total_us) as ao_gain, count(*) over () as total
from effect_sums as sums
join (from tallies where level = 'fleet' and total_us > 0) as fleet using (period_key)
join equipment on equipment.equipment_key = sums.equipment_key
where period_key in ($earlier, $later)
group by equipment
having abs(ao_gain) > 1e-12
order by abs(ao_gain) desc, equipment
limit $most
