-- builds: table
-- key: pool_id, asset_key
-- One row per tally of an asset, a type or the fleet, and asset in it.
with members as (
    select tally_id, period_key, asset_key, type from tallies where level = 'asset'
)

select tally_id as pool_id, period_key, asset_key from members
union all
select pool.tally_id, period_key, members.asset_key
from members
join (from tallies where level = 'type') as pool using (period_key, type)
union all
select pool.tally_id, period_key, members.asset_key
from members
join (from tallies where level = 'fleet') as pool using (period_key)
