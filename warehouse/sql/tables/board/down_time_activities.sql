-- builds: view
-- key: level, period_key, asset_key, activity
-- One row per period, fleet or asset, and kind of work or delay.
-- A record's share of the delay is split among the places in the proportions that it states.
with sums as (
    select
        if(grouping(asset_key) = 0, 'asset', 'fleet') as level, period_key, asset_key,
        sum(corrective_us) as corrective, sum(preventive_us) as preventive,
        coalesce(sum(round(delay_us * (onboard_us / greatest(placed_us, waiting_us)))::bigint), 0) as onboard_delay,
        coalesce(sum(round(delay_us * (shipyard_us / greatest(placed_us, waiting_us)))::bigint), 0) as shipyard_delay,
        coalesce(sum(round(delay_us * (vendor_us / greatest(placed_us, waiting_us)))::bigint), 0) as vendor_delay,
        sum(round(delay_us * (1 - coalesce(placed_us, 0) / greatest(placed_us, waiting_us, 1)))::bigint) as other_delay
    from record_effects
    left join delay_places using (row_id)
    where down_us > 0
    group by period_key, rollup (asset_key)
),

parts as (
    from sums
    unpivot (part_us for activity in (corrective, preventive, onboard_delay, shipyard_delay, vendor_delay, other_delay))
)

select
    parts.level, parts.period_key, parts.asset_key, period, activity, hours(part_us) as down_hours,
    part_us / all_down_us as down_share, part_us / total_us as ao_loss
from parts
join asset_and_fleet_hours as whole
    on whole.level = parts.level and whole.period_key = parts.period_key
    and whole.asset_key is not distinct from parts.asset_key
where part_us > 0
