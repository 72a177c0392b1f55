-- name: sums
select
    tally_id, period_key, hours(total_us) as total_hours, usage, events::double as events,
    hours(value_us) as value_hours, squared_hours
from requirement_sums
join requirement_pools using (requirement_key, tally_id)
where requirement_key = ?
order by tally_id

-- name: values
select tally_id, hours(value_us) as hours
from requirement_values
join pool_assets using (period_key, asset_key)
join requirement_pools using (requirement_key, pool_id)
where requirement_key = ? and value_us is not null
