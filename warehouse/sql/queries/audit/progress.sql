-- name: requirement_count
select count(*) from requirement_limits

-- name: periods
select period from periods

-- name: assets
select asset from assets

-- name: requirements
select requirements.*
from stored.main.requirements
join periods using (period)
where if($asset is null, level = 'fleet', asset = $asset) and coalesce(period = $period, true)
order by period_key, measure
