-- name: groups
from down_time_groups
where level = $level and period_key = $period_key and asset_key is not distinct from $asset_key and grouped_by = $grouped_by
order by down_hours desc, equipment, function, cause

-- name: activities
select activity, down_hours, down_share, ao_loss
from down_time_activities
where level = $level and period_key = $period_key and asset_key is not distinct from $asset_key
order by down_hours desc, activity
