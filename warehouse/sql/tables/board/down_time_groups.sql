-- builds: view
-- key: level, period_key, asset_key, grouped_by, equipment, function, cause
-- One row per period, fleet or asset, and equipment, function or cause that kept an asset down.
with grouped as (
    select
        level, period_key, asset_key, equipment, function, cause,
        case when grouping(equipment) = 0 then 'equipment' when grouping(cause) = 0 then 'cause' else 'function' end
            as grouped_by,
        sum(columns('^(records|down_us|corrective_us|preventive_us|delay_us)$'))
    from effect_sums
    join equipment using (equipment_key)
    where down_us > 0
    group by level, period_key, asset_key, grouping sets ((equipment, function), (function), (cause))
)

select
    grouped.level, grouped.period_key, grouped.asset_key, period, grouped_by, equipment, function, cause, records,
    hours(down_us) as down_hours, hours(corrective_us) as corrective_hours, hours(preventive_us) as preventive_hours,
    hours(delay_us) as delay_hours, down_us / all_down_us as down_share, down_us / total_us as ao_loss
from grouped
join asset_and_fleet_hours as whole
    on whole.level = grouped.level and whole.period_key = grouped.period_key
    and whole.asset_key is not distinct from grouped.asset_key
