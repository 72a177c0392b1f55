-- builds: table
-- key: requirement_key, tally_id
-- One row per requirement and asset, type or fleet that it is judged for. `pool_id` is the tally whose assets
-- count: for a requirement on one type, the fleet's row is that type's.
select
    requirement_key, tallies.tally_id, tallies.level, tallies.period_key,
    if(stated_type is not null and tallies.level = 'fleet', of_type.tally_id, tallies.tally_id) as pool_id
from scopes
cross join tallies
left join (from tallies where level = 'type') as of_type
    on of_type.period_key = tallies.period_key and of_type.type = only_type
where stated_type is null or tallies.level = 'fleet' or tallies.type = only_type
