-- One row per tally and outage that it counts.
with members as (
    select tally_id, period_key, asset_key, equipment_key from tallies where level in ('asset', 'equipment')
    union all
    select pool.tally_id, period_key, member.asset_key, 0
    from tallies as pool
    join tallies as member using (period_key)
    where member.level = 'asset' and (pool.level = 'fleet' or (pool.level = 'type' and pool.type = member.type))
        and pool.level in ('fleet', 'type')
)

select tally_id, down_us / 3.6e9 as hours from outages join members using (period_key, asset_key, equipment_key)
